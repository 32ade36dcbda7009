// The changes that climbing makes to one data item of an instance. None needs to know what the item means.
import type { Edit, Outline } from '../instance/moves.js';
import { upTo } from '../instance/structure/fields.js';
import type { Move } from '../racing/tuner.js';
import { pick, type Random, randomInteger, shuffled } from '../support/random.js';
import { numbersOf, type OutlineField, rewriting, type Value, valuesOf, within } from './extremes/cells.js';

interface Choice {
  readonly field: OutlineField;
  readonly values: readonly Value[];
  /** The positions of the cells to change, in ascending order. */
  readonly positions: readonly number[];
  readonly share: number;
  readonly outline: Outline;
  readonly random: Random;
}

/** Gives the new values of the chosen cells. Apart from a single number's, they are values that the item has already. */
type Change = (choice: Choice) => readonly Value[];

const CHANGES: Readonly<Record<string, Change>> = {
  raise: (choice) => shifted(choice, 1),
  lower: (choice) => shifted(choice, -1),
  /** One cell's value goes to all of them, which multiplies whatever is special about it. */
  copy({ values, positions, random }) {
    const value = pick(random, values);
    return positions.map(() => value);
  },
  /** Each cell ties with the one before it. */
  repeat: ({ values, positions }) => positions.map((position) => values[Math.max(0, position - 1)]),
  sort: (choice) => arranged(choice, (position) => position),
  reverse: (choice) => arranged(choice, (position) => -position),
  /** Each cell takes another item's value at its position, if this item has that value somewhere. */
  match(choice) {
    // As plain text, a number and the set of that one number would be the same.
    const keyOf = (value: Value): string => JSON.stringify(value);
    const [own, other] = [new Set(choice.values.map(keyOf)), cellsOfAnother(choice)];
    return choice.positions.map(
      (position) => (other && own.has(keyOf(other[position])) ? other : choice.values)[position],
    );
  },
  /** The values are put in the order of another item's, or in the opposite order, so that the two become correlated. */
  align: (choice) => arranged(choice, ranksOfAnother(choice, 1)),
  oppose: (choice) => arranged(choice, ranksOfAnother(choice, -1)),
};

/** `redraw` has the source choose the values, so it alone can bring in new ones. */
export const MOVE_KINDS = ['redraw', ...Object.keys(CHANGES)];

/** The items that a move can change. One whose only value the configuration decides has nothing to gain from it. */
export function movableItems({ fields }: Outline, fixed: readonly string[]): string[] {
  return fields.filter(({ name, cells }) => cells.length > 0 && !fixed.includes(name)).map(({ name }) => name);
}

/** The item that a move names, or else one of `items` that has not been tried, or else any. */
export function itemFor({ item, tried = [] }: Move, items: readonly string[], random: Random): string | undefined {
  const untried = items.filter((name) => !tried.includes(name));
  return item ?? pick(random, untried.length > 0 ? untried : items);
}

/** Nothing if these cells and values happen to change nothing. */
export function editFor({ kind, item, share }: Move, outline: Outline, random: Random): Edit | undefined {
  const field = outline.fields.find(({ name }) => name === item);
  if (!field) return undefined;
  if (kind === 'redraw') {
    const entity = outline.entities.find(({ name }) => name === field.over[0]);
    const members = entity && { entity: entity.name, positions: someOf(entity.size, share, random) };
    return { kind: 'change', part: { fields: [field.name], members } };
  }
  const values = valuesOf(field);
  const positions = someOf(values.length, share, random);
  const changed = CHANGES[kind]({ field, values, positions, share, outline, random });
  const byPosition = new Map(positions.map((position, at) => [position, changed[at]]));
  return rewriting(field, (old, position) => byPosition.get(position) ?? old);
}

/** A share of the positions, and at least two if there are two. Half of the time they stand next to each other. */
function someOf(size: number, share: number, random: Random): number[] {
  const count = Math.min(size, Math.max(2, Math.round(share * size)));
  if (random() < 0.5) return upTo(count, randomInteger(random, 0, size - count));
  return shuffled(random, upTo(size))
    .slice(0, count)
    .sort((a, b) => a - b);
}

/** A set counts as large as it has members. */
function sizeOf(value: Value): number {
  return typeof value === 'number' ? value : value.length;
}

/** Each cell takes the value of a cell that lies further in the direction. A single number moves by the share of itself. */
function shifted({ field, values, positions, share, random }: Choice, direction: 1 | -1): Value[] {
  const [only] = numbersOf(field);
  if (values.length === 1 && only !== undefined) {
    const step = Math.abs(only) * share;
    return [within(field, only + direction * (Number.isInteger(only) ? Math.ceil(step) || 1 : step))];
  }
  const ordered = values.toSorted((a, b) => direction * (sizeOf(a) - sizeOf(b)));
  const lastAt = new Map(ordered.map((value, at) => [sizeOf(value), at]));
  return positions.map((position) => {
    const beyond = (lastAt.get(sizeOf(values[position])) ?? 0) + 1;
    // The greater of two draws favours the far end, so that few moves are needed to get there.
    const at = beyond + Math.floor(Math.max(random(), random()) * (ordered.length - beyond));
    return ordered[at] ?? values[position];
  });
}

/** The chosen cells exchange their values, so that a cell with a greater rank has a greater value. */
function arranged({ values, positions }: Choice, rankOf: (position: number) => number): Value[] {
  const ascending = positions.map((position) => values[position]).sort((a, b) => sizeOf(a) - sizeOf(b));
  const byRank = positions.toSorted((a, b) => rankOf(a) - rankOf(b));
  const valueAt = new Map(byRank.map((position, at) => [position, ascending[at]]));
  return positions.map((position) => valueAt.get(position) ?? values[position]);
}

/** Those of an item with as many cells, if there is one. */
function cellsOfAnother({ field, outline, random }: Choice): readonly Value[] | undefined {
  const others = outline.fields.filter((other) => other !== field && other.cells.length === field.cells.length);
  return others.length > 0 ? valuesOf(pick(random, others)) : undefined;
}

/** Without another item, the order is random. */
function ranksOfAnother(choice: Choice, direction: 1 | -1): (position: number) => number {
  const ranks = cellsOfAnother(choice)?.map(sizeOf) ?? choice.values.map(() => choice.random());
  return (position) => direction * ranks[position];
}
