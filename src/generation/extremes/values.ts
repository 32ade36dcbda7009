// Edits that give an instance what real data rarely has.
import type { Edit, Outline } from '../../instance/moves.js';
import { spanOf, totalOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, shuffled } from '../../support/random.js';
import { numbersOf, type OutlineField, renumbering, rewriting, type Value, valuesOf, within } from './cells.js';

/** Small values give ties and exact fits by chance. A field that is drawn again goes up to one of these. */
const SMALL_LIMITS = [3, 9, 9, 20, 50];
/** How often a field that is declared to take negative values is drawn around zero, and how far from it at most. */
const [SIGNED_SHARE, MOST_SIGNED] = [0.7, 4];
/** The ends of a domain that is declared without any. Larger values would mostly test the width of integers. */
const OPEN_ENDS = { low: -3, high: 1000 };
/** An extreme value does most harm among ordinary ones, so it rarely fills a whole field. */
const OTHER_CELL_SHARES = [0, 0, 0, 0, 0, 0, 0.1, 0.1, 0.1, 0.1, 0.3, 0.3, 0.3, 1];
const MOST_SET_MEMBERS = 12;
/** The chance that each array of a member gets a zero, when that member is given several. */
const ZEROED_SHARE = 0.6;

/** Gives an edit of one field, or nothing if it has none to offer for that field. */
type Extreme = (field: OutlineField, outline: Outline, random: Random) => Edit | undefined;

/** Each with its weight. */
const EXTREMES: readonly (readonly [Extreme, number])[] = [
  [(field, _, random) => sprinkled(field, 0, random), 12],
  [(field, _, random) => sprinkled(field, 1, random), 2],
  [(field, _, random) => sprinkled(field, field.low ?? randomInteger(random, OPEN_ENDS.low, -1), random), 1],
  [(field, _, random) => sprinkled(field, field.high ?? OPEN_ENDS.high, random), 2],
  [ties, 3],
  [equalRows, 2],
  [zeroMember, 4],
  [exactFit, 6],
  [extremeSets, 8],
  [(field, _, random) => smallValues(field, random), 1],
];

/** Nothing if the instance has no values to change. */
export function extremeEdit(outline: Outline, random: Random): Edit | undefined {
  // An array is chosen more often than a single number.
  const fields = outline.fields.flatMap((field) => Array<OutlineField>(Math.min(3, field.cells.length)).fill(field));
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
  const span = pick(random, SMALL_LIMITS);
  const isSigned = (field.low ?? 0) < 0 && random() < SIGNED_SHARE;
  const low = within(field, isSigned ? -Math.min(span, MOST_SIGNED) : 1);
  const high = within(field, isSigned ? Math.min(span, MOST_SIGNED) : low + span - 1);
  return renumbering(field, () => randomInteger(random, low, high));
}

/** Chooses one cell, and each of the others with a chance that is mostly small. */
function someCells({ cells }: OutlineField, random: Random): (position: number) => boolean {
  const [first, share] = [randomInteger(random, 0, cells.length - 1), pick(random, OTHER_CELL_SHARES)];
  return (position) => position === first || random() < share;
}

function sprinkled(field: OutlineField, extreme: number, random: Random): Edit | undefined {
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

/** Gives one member a zero in about half of its arrays. Some faults need a task with neither a duration nor a demand. */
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

/** Joins an edit of each array whose rows are the members of an entity. `width` is the number of cells in a row. */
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

/** Gives a capacity, a deadline or the like just what some other values need, or one less. */
function exactFit(field: OutlineField, outline: Outline, random: Random): Edit | undefined {
  const isAmount = (one: OutlineField) => one.base !== 'bool' && one.refersTo.length === 0 && numbersOf(one).length > 0;
  const others = outline.fields.filter((one) => one !== field && isAmount(one));
  const shorter = others.filter(({ cells }) => cells.length < field.cells.length);
  const limits = shorter.length > 0 ? shorter : others;
  if (!isAmount(field) || field.cells.length < 2 || limits.length === 0) return undefined;
  const numbers = numbersOf(field);
  const need = pick(random, [totalOf(numbers), spanOf(numbers)[1], totalOf(numbers.filter(() => random() < 0.5))]);
  return sprinkled(pick(random, limits), need - Number(random() < 0.2), random);
}

/** Makes some sets empty, or full, or leaves them one member, or draws them again. */
function extremeSets(field: OutlineField, _: Outline, random: Random): Edit | undefined {
  if (typeof field.cells[0] === 'number') return undefined;
  const low = field.low ?? 0;
  const all = upTo(Math.min(MOST_SET_MEMBERS, (field.high ?? low + 4) - low + 1), low);
  const draw = pick<() => Value>(random, [
    () => [],
    () => [],
    () => all,
    () => shuffled(random, all).slice(0, 1),
    () => all.filter(() => random() < 0.4),
  ]);
  const isChosen = someCells(field, random);
  return rewriting(field, (value, position) => (isChosen(position) ? draw() : value));
}
