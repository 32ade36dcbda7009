// Which members of its entities the indices of an array stand for, and how to take members out of an instance.
import { OPEN } from '../essence/value.js';
import { mix } from '../support/hash.js';
import type { Tabulated } from './instance.js';
import {
  type Cell,
  type Entity,
  entitiesIn,
  type Field,
  gather,
  type Space,
  soleEntity,
  type Tables,
  upTo,
} from './structure/fields.js';

/** The positions of some members of each entity, counting from 0. */
export type Selection = ReadonlyMap<Entity, ReadonlySet<number>>;

export interface Layout {
  /** For each index of a space, what tells it from the other indices of the same members. */
  readonly bases: Int32Array;
  /** For each entity of each block, its member at each index from `start` on. */
  readonly runs: readonly { readonly entity: Entity; readonly start: number; readonly members: Int32Array }[];
}

export function layOut(space: Space, tables: Tables): Layout {
  const bases = new Int32Array(tables.size(space));
  const runs: Layout['runs'][number][] = [];
  let start = 0;
  for (const [number, block] of space.blocks.entries()) {
    let stride = tables.blockSize(block);
    const length = Math.min(stride, bases.length - start);
    for (let at = 0; at < length; at++) bases[start + at] = mix(number, at % block.copies);
    for (const entity of length > 0 ? block.entities : []) {
      const size = tables.scalar(entity.size);
      stride /= size;
      runs.push({ entity, start, members: new Int32Array(length).map((_, at) => Math.floor(at / stride) % size) });
    }
    start += length;
  }
  return { bases, runs };
}

/** The indices of a space, counting from 0, that stand for none of the selected members. */
export function indicesOutside(space: Space, tables: Tables, selection: Selection): number[] {
  const isSelected = new Uint8Array(tables.size(space));
  for (const { entity, start, members } of layOut(space, tables).runs) {
    for (const [at, member] of members.entries()) if (selection.get(entity)?.has(member)) isSelected[start + at] = 1;
  }
  return upTo(isSelected.length).filter((at) => !isSelected[at]);
}

/**
 * Takes members out of every array, and renumbers the references to the others. A set or a list loses a member that is
 * gone. A single reference to one becomes `OPEN`, unless `redirects` sends it to the member before.
 */
export function withoutMembers({ structure, tables }: Tabulated, dropped: Selection, redirects: boolean): Tables {
  const smaller = tables.copy();
  const gone = new Map(dropped);
  for (const [{ size }, members] of dropped) smaller.set(size, [tables.scalar(size) - members.size]);
  // An entity whose size follows from others loses its last members.
  for (const entity of structure.entities) {
    if (entity.formula === undefined) continue;
    const size = Math.max(0, smaller.value(entity.formula));
    gone.set(entity, new Set(upTo(tables.scalar(entity.size) - size, size)));
    smaller.set(entity.size, [size]);
  }
  const staying = (space: Space): number[] => indicesOutside(space, tables, gone).slice(0, smaller.size(space));
  for (const field of structure.fields) {
    if (field.axes.length === 0 && !field.target) continue;
    const cells = gather(tables.cells(field), tables.sizes(field), field.axes.map(staying));
    if (!field.target) {
      smaller.set(field, cells);
      continue;
    }
    const [before, after] = [tables.targetOf(field), smaller.targetOf(field)];
    const places = new Map(staying(field.target).map((old, at) => [before.first + old, after.first + at]));
    const isMember = (value: number): boolean => value >= before.first && value < before.first + before.size;
    const renumbered = (value: number): number => (isMember(value) ? (places.get(value) ?? OPEN) : value);
    const redirected = (value: number): number =>
      value < before.first ? after.first : (places.get(value) ?? redirected(value - 1));
    const convert = (cell: Cell): Cell => {
      if (typeof cell !== 'number') return (cell as number[]).map(renumbered).filter((member) => member !== OPEN);
      return redirects && isMember(cell) ? redirected(cell) : renumbered(cell);
    };
    smaller.set(field, cells.map(convert));
  }
  return smaller;
}

/** Adds the rows that only connect members, as edges do, and that refer to a selected one. */
export function withLinks({ structure, tables }: Tabulated, selection: Selection): Selection {
  const { entities, fields } = structure;
  const referred = new Set(entitiesIn(...fields.map(({ target }) => target)));
  const all = new Map(selection);
  for (const entity of entities.filter((one) => !referred.has(one) && !one.fixed && one.formula === undefined)) {
    const isEnd = ({ kind, axes, target }: Field) =>
      kind === 'number' && target && axes.length === 1 && soleEntity(axes[0]) === entity;
    const ends = fields.filter(isEnd);
    if (ends.length < 2) continue;
    const rows = new Set(all.get(entity));
    for (const field of ends) {
      const { first, size } = tables.targetOf(field);
      const staying = new Set(indicesOutside(field.target as Space, tables, selection));
      for (const [row, value] of tables.numbers(field).entries())
        if (value >= first && value < first + size && !staying.has(value - first)) rows.add(row);
    }
    if (rows.size > 0) all.set(entity, rows);
  }
  return all;
}
