// The moves that every source offers, and what their names and positions mean in an instance.

import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { CellShape } from './data.js';
import type { Tabulated } from './instance.js';
import { indicesOutside, type Selection } from './members.js';
import { type Cell, type Entity, entitiesIn, type Field, gather, type Tables, upTo } from './structure/fields.js';
import { labelOf } from './structure/structure.js';

/** Some members of an entity, by their positions from 0. */
export interface Members {
  readonly entity: string;
  readonly positions: readonly number[];
}

/** The cells that lie in these fields and belong to these members. What is left out is no restriction. */
export interface Part {
  readonly fields?: readonly string[];
  readonly members?: Members;
}

/** A value for one cell, whose position counts from 0 in row-major order. A set is the list of its members. */
export interface Setting {
  readonly field: string;
  readonly position: number;
  readonly value: number | readonly number[];
}

/** A move that says exactly where it acts. Names and positions are those of the instance's `Outline`. */
export type Edit =
  | { readonly kind: 'change'; readonly part: Part }
  | { readonly kind: 'drop'; readonly members: Members }
  | { readonly kind: 'set'; readonly settings: readonly Setting[] };

/** An instance as plain data, from which a caller chooses its next edit. */
export interface Outline {
  readonly entities: readonly { readonly name: string; readonly size: number }[];
  readonly fields: readonly {
    readonly name: string;
    /** The entities that its cells belong to, and those that its values refer to. */
    readonly over: readonly string[];
    readonly refersTo: readonly string[];
    readonly cells: readonly Cell[];
    /** Of its dimensions. */
    readonly sizes: readonly number[];
    readonly base: CellShape['base'];
    /** The ends of its declared domain, or else of the members that it refers to. An open end is absent. */
    readonly low?: number;
    readonly high?: number;
  }[];
}

/** For each field, the positions of some of its cells. */
export type Cells = ReadonlyMap<Field, readonly number[]>;

export function outlineOf({ structure, tables }: Tabulated): Outline {
  const nameOf = ({ size }: Entity): string => labelOf(structure, size);
  return {
    entities: structure.entities.map((entity) => ({ name: nameOf(entity), size: tables.scalar(entity.size) })),
    fields: shownFields({ structure, tables }).map((field) => ({
      name: field.name,
      over: entitiesIn(...field.axes).map(nameOf),
      refersTo: entitiesIn(field.target).map(nameOf),
      cells: tables.cells(field),
      sizes: tables.sizes(field),
      base: field.shape.base,
      ...endsOf(field, tables),
    })),
  };
}

function endsOf(field: Field, tables: Tables): { low?: number; high?: number } {
  const { base, domain } = field.shape;
  if (base === 'bool' && !field.indicator) return { low: 0, high: 1 };
  const { first, size } = tables.targetOf(field);
  const declared = [domain.low, domain.high].map((end) =>
    tables.value(field.indicator ? Number.NaN : (end ?? Number.NaN)),
  );
  const referred = field.target ? [first, first + size - 1] : [];
  const [low, high] = declared.map((end, at) => (Number.isFinite(end) ? end : referred.at(at)));
  return { low, high };
}

/** The fields that hold numbers of the data and count no entity. A size changes only when members are dropped. */
export function shownFields({ structure: { fields, entities } }: Tabulated): Field[] {
  return fields.filter(
    (field) => !field.hidden && field.kind !== 'other' && !entities.some(({ size }) => size === field),
  );
}

export function selectionOf({ structure, tables }: Tabulated, { entity: name, positions }: Members): Selection {
  const entity = named('entity', name, structure.entities, ({ size }) => labelOf(structure, size));
  for (const position of positions) assertWithin(position, tables.scalar(entity.size), name);
  return new Map([[entity, new Set(positions)]]);
}

export function cellsOfPart(instance: Tabulated, { fields, members }: Part): Cells {
  const { tables } = instance;
  const shown = shownFields(instance);
  const selection = members && selectionOf(instance, members);
  const positionsIn = (field: Field): number[] => {
    const all = upTo(tables.cells(field).length);
    if (!selection) return all;
    const others = field.axes.map((axis) => indicesOutside(axis, tables, selection));
    const outside = new Set(gather(all, tables.sizes(field), others));
    return all.filter((position) => !outside.has(position));
  };
  const chosen = fields?.map((name) => named('field', name, shown, (field) => field.name)) ?? shown;
  return new Map(chosen.map((field) => [field, positionsIn(field)] as const).filter(([, { length }]) => length > 0));
}

/** The cells that some settings name, and the tables with those values in them. */
export function withSettings(instance: Tabulated, settings: readonly Setting[]): { cells: Cells; tables: Tables } {
  const shown = shownFields(instance);
  const changed = new Map<Field, { positions: number[]; values: Cell[] }>();
  for (const { field: name, position, value } of settings) {
    const field = named('field', name, shown, (one) => one.name);
    const own = changed.get(field) ?? { positions: [], values: [...instance.tables.cells(field)] };
    changed.set(field, own);
    assertWithin(position, own.values.length, name);
    if ((field.kind === 'number') !== (typeof value === 'number'))
      throw new InputError(`each cell of "${name}" is a ${field.kind}`);
    own.positions.push(position);
    own.values[position] = field.kind === 'set' ? [...new Set(value as number[])].sort((a, b) => a - b) : value;
  }
  const tables = instance.tables.copy();
  for (const [field, { values }] of changed) tables.set(field, values);
  return { cells: new Map([...changed].map(([field, { positions }]) => [field, positions])), tables };
}

/** A copy of the tables in which some cells have the values that `cellAt` gives. */
export function withCells(tables: Tables, cells: Cells, cellAt: (field: Field, position: number) => Cell): Tables {
  const copy = tables.copy();
  for (const [field, positions] of cells) {
    const own = [...tables.cells(field)];
    for (const position of positions) own[position] = cellAt(field, position);
    copy.set(field, own);
  }
  return copy;
}

function named<Thing>(kind: string, name: string, things: readonly Thing[], nameOf: (thing: Thing) => string): Thing {
  const found = things.find((thing) => nameOf(thing) === name);
  if (found) return found;
  throw new InputError(`the instance has no ${kind} "${name}".${didYouMean(name, things.map(nameOf))}`);
}

function assertWithin(position: number, size: number, name: string): void {
  if (!(Number.isInteger(position) && position >= 0 && position < size))
    throw new InputError(`"${name}" has no position ${position}: it has ${size}, counting from 0`);
}
