// The edits by which fuzzing gives an instance what real data rarely has, such as zeros, ties and empty sets. The
// weights and probabilities here are our own choices.

import type { Edit, Outline } from '../../instance/moves.js';
import { spanOf, totalOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, shuffled } from '../../support/random.js';
import { numbersOf, type OutlineField, renumbering, rewriting, type Value, valuesOf, within } from './cells.js';

/**
 * A field that is drawn again gets a range whose size is picked from this list. Small ranges give ties and exact fits
 * by chance.
 */
const SMALL_RANGE_SIZES = [3, 9, 9, 20, 50];
/** The probability that a field is drawn around zero, if its declared domain has negative values. */
const SIGNED_SHARE = 0.7;
/** Values that are drawn around zero are at most this far from it. */
const MAX_SIGNED_MAGNITUDE = 4;
/** These bounds stand in for any that a domain lacks. Larger values would mostly test the width of integers. */
const DEFAULT_BOUNDS = { low: -3, high: 1000 };
/**
 * An edit changes one cell, and each other cell with a probability that is picked from this list. Most entries are
 * small, because an extreme value does most harm among ordinary ones.
 */
const OTHER_CELL_SHARES = [0, 0, 0, 0, 0, 0, 0.1, 0.1, 0.1, 0.1, 0.3, 0.3, 0.3, 1];
/** A set that an edit fills has at most this many members. */
const MAX_SET_MEMBERS = 12;
/** The probability that `zeroMember` puts zeros into each of the member's arrays. */
const ZEROED_SHARE = 0.6;
/** A field is chosen in proportion to its number of cells, up to this many. So arrays are preferred to scalars. */
const MAX_FIELD_WEIGHT = 3;
/** When `exactFit` fits a random subset of the values, each value is in it with this probability. */
const SUBSET_PROBABILITY = 0.5;
/** The probability that `exactFit` gives a limit one less than is needed. */
const ONE_SHORT_PROBABILITY = 0.2;
/** The members of a set without a declared upper bound reach this far above the lower bound. */
const DEFAULT_SET_SPAN = 4;
/** A set that is drawn again holds each possible member with this probability. */
const MEMBER_PROBABILITY = 0.4;

/** Builds an extreme edit for a field, or returns undefined if this kind of edit does not suit the field. */
type Extreme = (field: OutlineField, outline: Outline, random: Random) => Edit | undefined;

/** The kinds of extreme edit, each with the weight by which it is chosen. */
const EXTREMES: readonly (readonly [Extreme, number])[] = [
  [(field, _, random) => setSomeCells(field, 0, random), 12],
  [(field, _, random) => setSomeCells(field, 1, random), 2],
  [(field, _, random) => setSomeCells(field, field.low ?? randomInteger(random, DEFAULT_BOUNDS.low, -1), random), 1],
  [(field, _, random) => setSomeCells(field, field.high ?? DEFAULT_BOUNDS.high, random), 2],
  [ties, 3],
  [equalRows, 2],
  [zeroMember, 4],
  [exactFit, 6],
  [extremeSets, 8],
  [(field, _, random) => smallValues(field, random), 1],
];

/** Chooses an extreme edit at random. Returns undefined if it finds none that changes the instance. */
export function extremeEdit(outline: Outline, random: Random): Edit | undefined {
  const fields = outline.fields.flatMap((field) =>
    Array<OutlineField>(Math.min(MAX_FIELD_WEIGHT, field.cells.length)).fill(field),
  );
  const extremes = EXTREMES.flatMap(([extreme, weight]) => Array<Extreme>(weight).fill(extreme));
  for (const extreme of fields.length > 0 ? shuffled(random, extremes) : []) {
    const edit = extreme(pick(random, fields), outline, random);
    if (edit) return edit;
  }
  return undefined;
}

/**
 * Draws every number of a field again. Amounts are small, and lie on both sides of zero in most instances if the field
 * is declared to take negative values. References may be to any member.
 */
export function smallValues(field: OutlineField, random: Random): Edit | undefined {
  if (field.base === 'bool' || field.refersTo.length > 0)
    return renumbering(field, () => randomInteger(random, field.low ?? 1, field.high ?? 1));
  const span = pick(random, SMALL_RANGE_SIZES);
  const isSigned = (field.low ?? 0) < 0 && random() < SIGNED_SHARE;
  const low = within(field, isSigned ? -Math.min(span, MAX_SIGNED_MAGNITUDE) : 1);
  const high = within(field, isSigned ? Math.min(span, MAX_SIGNED_MAGNITUDE) : low + span - 1);
  return renumbering(field, () => randomInteger(random, low, high));
}

/** Chooses one cell for certain, and each of the others with a probability from `OTHER_CELL_SHARES`. */
function someCells({ cells }: OutlineField, random: Random): (position: number) => boolean {
  const [first, share] = [randomInteger(random, 0, cells.length - 1), pick(random, OTHER_CELL_SHARES)];
  return (position) => position === first || random() < share;
}

function setSomeCells(field: OutlineField, extreme: number, random: Random): Edit | undefined {
  const isChosen = someCells(field, random);
  return renumbering(field, (value, position) => (isChosen(position) ? extreme : value));
}

function ties(field: OutlineField, _: Outline, random: Random): Edit | undefined {
  const [copied, isChosen] = [pick(random, valuesOf(field)), someCells(field, random)];
  return rewriting(field, (value, position) => (isChosen(position) ? copied : value));
}

/** Makes one member a copy of another, in every array whose rows are those members. */
function equalRows({ over: [entity] }: OutlineField, outline: Outline, random: Random): Edit | undefined {
  const size = outline.entities.find(({ name }) => name === entity)?.size ?? 0;
  if (size < 2) return undefined;
  const [from, to] = shuffled(random, upTo(size));
  return inRowsOf(entity, size, outline, (field, width) =>
    rewriting(field, (value, at) =>
      Math.floor(at / width) === to ? valuesOf(field)[from * width + (at % width)] : value,
    ),
  );
}

/**
 * Gives one member a zero in about half of its arrays. For example, some faults need a task that has neither a duration
 * nor a demand.
 */
function zeroMember({ over: [entity] }: OutlineField, outline: Outline, random: Random): Edit | undefined {
  const size = outline.entities.find(({ name }) => name === entity)?.size ?? 0;
  if (size < 1) return undefined;
  const member = randomInteger(random, 0, size - 1);
  return inRowsOf(entity, size, outline, (field, width) =>
    field.refersTo.length === 0 && random() < ZEROED_SHARE
      ? renumbering(field, (value, at) => (Math.floor(at / width) === member ? 0 : value))
      : undefined,
  );
}

/** Merges one edit for each array whose rows are the entity's members. `width` is the number of cells in a row. */
function inRowsOf(
  entity: string,
  size: number,
  { fields }: Outline,
  editOf: (field: OutlineField, width: number) => Edit | undefined,
): Edit | undefined {
  const settings = fields
    .filter(({ over, sizes }) => over[0] === entity && sizes[0] === size)
    .map((field) => editOf(field, field.cells.length / size))
    .flatMap((edit) => (edit?.kind === 'set' ? edit.settings : []));
  return settings.length > 0 ? { kind: 'set', settings } : undefined;
}

/**
 * Makes a limit tight. It sets another field, such as a capacity, to this field's total, its maximum or the total of a
 * random subset, or to one less than that.
 */
function exactFit(field: OutlineField, outline: Outline, random: Random): Edit | undefined {
  const isAmount = (one: OutlineField) => one.base !== 'bool' && one.refersTo.length === 0 && numbersOf(one).length > 0;
  const others = outline.fields.filter((one) => one !== field && isAmount(one));
  const shorter = others.filter(({ cells }) => cells.length < field.cells.length);
  const limits = shorter.length > 0 ? shorter : others;
  if (!isAmount(field) || field.cells.length < 2 || limits.length === 0) return undefined;
  const numbers = numbersOf(field);
  const need = pick(random, [
    totalOf(numbers),
    spanOf(numbers)[1],
    totalOf(numbers.filter(() => random() < SUBSET_PROBABILITY)),
  ]);
  return setSomeCells(pick(random, limits), need - Number(random() < ONE_SHORT_PROBABILITY), random);
}

/** Makes some sets empty, or full, or leaves them one member, or draws them again. */
function extremeSets(field: OutlineField, _: Outline, random: Random): Edit | undefined {
  if (typeof field.cells[0] === 'number') return undefined;
  const low = field.low ?? 0;
  const all = upTo(Math.min(MAX_SET_MEMBERS, (field.high ?? low + DEFAULT_SET_SPAN) - low + 1), low);
  const draw = pick<() => Value>(random, [
    () => [],
    () => [],
    () => all,
    () => shuffled(random, all).slice(0, 1),
    () => all.filter(() => random() < MEMBER_PROBABILITY),
  ]);
  const isChosen = someCells(field, random);
  return rewriting(field, (value, position) => (isChosen(position) ? draw() : value));
}
