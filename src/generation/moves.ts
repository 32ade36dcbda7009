// The moves of the hill climber. Each changes some cells of one data item, such as an array of weights, without needing
// to know what the item means.

import type { Edit, Outline } from '../instance/moves.js';
import { upTo } from '../instance/structure/fields.js';
import type { Move } from '../racing/tuner.js';
import { pick, type Random, randomInteger, shuffled } from '../support/random.js';
import { numbersOf, type OutlineField, rewriting, type Value, valuesOf, within } from './extremes/cells.js';

/** A move takes at least this many cells or members, because sorting or reversing a single one changes nothing. */
const MIN_POSITIONS = 2;
/** The probability that a move takes consecutive positions. Otherwise they are scattered. */
const CONSECUTIVE_PROBABILITY = 0.5;

interface ChosenCells {
  readonly field: OutlineField;
  readonly values: readonly Value[];
  /** The positions of the cells to change, in ascending order. */
  readonly positions: readonly number[];
  readonly share: number;
  readonly outline: Outline;
  readonly random: Random;
}

/** Gives new values for the chosen cells. Unless the item is a single number, they are values that it already has. */
type Change = (choice: ChosenCells) => readonly Value[];

const CHANGES: Readonly<Record<string, Change>> = {
  raise: (choice) => shifted(choice, 1),
  lower: (choice) => shifted(choice, -1),
  /** Copies one random cell's value into all chosen cells, which multiplies whatever is special about that value. */
  copy({ values, positions, random }) {
    const value = pick(random, values);
    return positions.map(() => value);
  },
  /** Gives each chosen cell the value of the cell before it, which creates ties. */
  repeat: ({ values, positions }) => positions.map((position) => values[Math.max(0, position - 1)]),
  sort: (choice) => arranged(choice, (position) => position),
  reverse: (choice) => arranged(choice, (position) => -position),
  /** Copies another item's value at the same position, provided that this item already has that value somewhere. */
  match(choice) {
    // JSON tells the number 3 from the set [3], which `String` would not.
    const keyOf = (value: Value): string => JSON.stringify(value);
    const [own, other] = [new Set(choice.values.map(keyOf)), cellsOfOtherItem(choice)];
    return choice.positions.map(
      (position) => (other && own.has(keyOf(other[position])) ? other : choice.values)[position],
    );
  },
  /** `align` orders the values like another item's, and `oppose` the other way round. Both correlate the two items. */
  align: (choice) => arranged(choice, ranksByOtherItem(choice, 1)),
  oppose: (choice) => arranged(choice, ranksByOtherItem(choice, -1)),
};

/** The names of all moves. `redraw` lets the source choose the values, so only it can bring new ones into an array. */
export const MOVE_KINDS = ['redraw', ...Object.keys(CHANGES)];

/**
 * Lists the items that a move can change. It leaves out empty items, and the `fixed` ones, whose value the
 * configuration decides.
 */
export function movableItems({ fields }: Outline, fixed: readonly string[]): string[] {
  return fields.filter(({ name, cells }) => cells.length > 0 && !fixed.includes(name)).map(({ name }) => name);
}

/** Chooses the item to change: the one that the move names, or else an untried one, or else any. */
export function itemFor({ item, tried = [] }: Move, items: readonly string[], random: Random): string | undefined {
  const untried = items.filter((name) => !tried.includes(name));
  return item ?? pick(random, untried.length > 0 ? untried : items);
}

/** Turns a move into an edit. Returns undefined if the item is unknown or the move happens to change nothing. */
export function editFor({ kind, item, share }: Move, outline: Outline, random: Random): Edit | undefined {
  const field = outline.fields.find(({ name }) => name === item);
  if (!field) return undefined;
  if (kind === 'redraw') {
    const entity = outline.entities.find(({ name }) => name === field.over[0]);
    const members = entity && { entity: entity.name, positions: randomPositions(entity.size, share, random) };
    return { kind: 'change', part: { fields: [field.name], members } };
  }
  const values = valuesOf(field);
  const positions = randomPositions(values.length, share, random);
  const changed = CHANGES[kind]({ field, values, positions, share, outline, random });
  const byPosition = new Map(positions.map((position, at) => [position, changed[at]]));
  return rewriting(field, (old, position) => byPosition.get(position) ?? old);
}

/** Chooses a share of the positions below `size` at random, and returns them in ascending order. */
function randomPositions(size: number, share: number, random: Random): number[] {
  const count = Math.min(size, Math.max(MIN_POSITIONS, Math.round(share * size)));
  if (random() < CONSECUTIVE_PROBABILITY) return upTo(count, randomInteger(random, 0, size - count));
  return shuffled(random, upTo(size))
    .slice(0, count)
    .sort((a, b) => a - b);
}

/** Gives the number by which values are ordered. For a set, that is its cardinality. */
function magnitudeOf(value: Value): number {
  return typeof value === 'number' ? value : value.length;
}

/**
 * Gives each chosen cell a larger (`direction` 1) or smaller (-1) value from elsewhere in the item. An item that is a
 * single number changes by `share` of its value instead.
 */
function shifted({ field, values, positions, share, random }: ChosenCells, direction: 1 | -1): Value[] {
  const [only] = numbersOf(field);
  if (values.length === 1 && only !== undefined) {
    const step = Math.abs(only) * share;
    return [within(field, only + direction * (Number.isInteger(only) ? Math.ceil(step) || 1 : step))];
  }
  const ordered = values.toSorted((a, b) => direction * (magnitudeOf(a) - magnitudeOf(b)));
  const lastAt = new Map(ordered.map((value, at) => [magnitudeOf(value), at]));
  return positions.map((position) => {
    const beyond = (lastAt.get(magnitudeOf(values[position])) ?? 0) + 1;
    // The greater of two draws favours the far end, so that few moves are needed to get there.
    const at = beyond + Math.floor(Math.max(random(), random()) * (ordered.length - beyond));
    return ordered[at] ?? values[position];
  });
}

/** Permutes the values of the chosen cells, so that a cell with a greater rank has a greater value. */
function arranged({ values, positions }: ChosenCells, rankOf: (position: number) => number): Value[] {
  const ascending = positions.map((position) => values[position]).sort((a, b) => magnitudeOf(a) - magnitudeOf(b));
  const byRank = positions.toSorted((a, b) => rankOf(a) - rankOf(b));
  const valueAt = new Map(byRank.map((position, at) => [position, ascending[at]]));
  return positions.map((position) => valueAt.get(position) ?? values[position]);
}

/** Gives the cells of a random other item that has as many cells, if there is one. */
function cellsOfOtherItem({ field, outline, random }: ChosenCells): readonly Value[] | undefined {
  const others = outline.fields.filter((other) => other !== field && other.cells.length === field.cells.length);
  return others.length > 0 ? valuesOf(pick(random, others)) : undefined;
}

/** Ranks the positions by the values of another item, or at random if there is no suitable item. */
function ranksByOtherItem(choice: ChosenCells, direction: 1 | -1): (position: number) => number {
  const ranks = cellsOfOtherItem(choice)?.map(magnitudeOf) ?? choice.values.map(() => choice.random());
  return (position) => direction * ranks[position];
}
