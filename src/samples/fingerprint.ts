// A hash of an instance that no renumbering of members changes: colour refinement, as in the Weisfeiler-Leman test.
import { sha256 } from '../support/files.js';
import type { Analysis } from './analysis.js';
import { type Cell, type Entity, type Field, type Instance, type Space, upTo } from './structure/fields.js';

const ROUNDS = 3;

function mix(a: number, b: number): number {
  let hash = Math.imul(a ^ Math.imul(b ^ (b >>> 15), 0x2c1b3c6d), 0x9e3779b1) + 0x7f4a7c15;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

function hashOf(cell: Cell): number {
  if (typeof cell === 'number' && (cell | 0) === cell) return cell;
  const text = typeof cell === 'object' ? JSON.stringify(cell) : String(cell);
  let hash = text.length;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

/** Instances that differ can share one if they are very regular. That loses a candidate, and never lets a repeat through. */
export function fingerprintOf({ free, entities, rules }: Analysis, instance: Instance): string {
  const names = new Set(rules.flatMap(({ fields }) => fields).filter(({ kind }) => kind === 'other'));
  const fields = free.filter((field) => !names.has(field));
  const layouts = new Map<string, Layout>();
  const layoutOf = (space: Space): Layout =>
    layouts.get(space.key) ?? (layouts.set(space.key, layOut(space, instance)).get(space.key) as Layout);
  let colours = new Map(entities.map((entity) => [entity, new Int32Array(Math.max(0, instance.scalar(entity.size)))]));
  let sums: number[][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const paints = new Map<string, { own: Int32Array; seen: Int32Array; layout: Layout }>();
    const paintOf = (space: Space) => {
      const layout = layoutOf(space);
      const paint = paints.get(space.key) ?? {
        layout,
        own: Int32Array.from(layout, ({ base, members }) =>
          members.reduce((hash, [entity, at]) => mix(hash, colours.get(entity)?.[at] ?? 0), base),
        ),
        seen: new Int32Array(layout.length),
      };
      paints.set(space.key, paint);
      return paint;
    };
    sums = fields.map((field) =>
      refine(field, instance, field.axes.map(paintOf), field.target && paintOf(field.target)),
    );
    const next = new Map([...colours].map(([entity, own]) => [entity, own.map((colour) => mix(colour, round))]));
    for (const { layout, seen } of paints.values()) {
      for (const [position, { base, members }] of layout.entries()) {
        for (const [entity, at] of members) (next.get(entity) as Int32Array)[at] += mix(seen[position], base);
      }
    }
    colours = next;
  }
  return sha256(JSON.stringify([sums, entities.map(({ size }) => instance.scalar(size))])).slice(0, 24);
}

/** For each index of a space: what tells it from the other indices of the same members, and those members. */
type Layout = readonly { readonly base: number; readonly members: readonly (readonly [Entity, number])[] }[];

function layOut(space: Space, instance: Instance): Layout {
  const layout = space.blocks.flatMap(({ entities, copies }, block) =>
    entities
      .reduce<(readonly [Entity, number])[][]>(
        (all, entity) =>
          all.flatMap((members) => upTo(instance.scalar(entity.size)).map((at) => [...members, [entity, at] as const])),
        [[]],
      )
      .flatMap((members) => upTo(copies).map((copy) => ({ base: mix(block, copy), members }))),
  );
  return layout.slice(0, instance.size(space));
}

interface Paint {
  readonly own: Int32Array;
  /** What each index has seen of the fields in this round. */
  readonly seen: Int32Array;
}

/** Shows each cell to the indices that it stands at and refers to. Gives two sums over the cells. */
function refine(field: Field, instance: Instance, axes: readonly Paint[], target: Paint | undefined): number[] {
  const { first, size } = instance.targetOf(field);
  const index = new Int32Array(axes.length);
  let [one, other] = [0, 0];
  for (const cell of instance.cells(field)) {
    let place = field.id;
    for (let axis = 0; axis < axes.length; axis++) place = mix(place, axes[axis].own[index[axis]]);
    let value = 0;
    if (!target) value = hashOf(cell);
    else {
      for (const [rank, member] of (field.kind === 'number' ? [cell as number] : (cell as number[])).entries()) {
        const isMember = member >= first && member < first + size;
        const own = mix(
          isMember ? target.own[member - first] : hashOf(member),
          field.kind === 'list'
            ? rank
            : Number(isMember) + 2 * Number(member - first === index[0] && field.axes[0]?.key === field.target?.key),
        );
        value = (value + own) | 0;
      }
    }
    const hash = mix(place, value);
    if (target)
      for (const member of field.kind === 'number' ? [cell as number] : (cell as number[]))
        target.seen[member - first] += mix(hash, -1);
    for (let axis = 0; axis < axes.length; axis++) axes[axis].seen[index[axis]] += mix(hash, axis);
    one = (one + hash) | 0;
    other = (other + mix(hash, value)) | 0;
    for (let axis = axes.length - 1; axis >= 0 && ++index[axis] === axes[axis].own.length; axis--) index[axis] = 0;
  }
  return [one, other];
}
