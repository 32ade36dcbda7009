// Measures the size of an instance, and lists the single steps that make it smaller. Larger steps come first.

import type { Edit, Outline } from '../../instance/moves.js';
import { ascending, spanOf, totalOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { type Random, randomInteger } from '../../support/random.js';
import { numbersOf, type OutlineField, renumbering, rewriting, valuesOf, within } from '../extremes/cells.js';

/** `redrawing` draws from 1 up to at least this value, even if the field's own values are all smaller. */
const MIN_REDRAW_BOUND = 9;
/** The probability that `redrawing` changes each positive value. */
const REDRAW_PROBABILITY = 0.5;
/** A negative number adds this much more to the magnitude than its absolute value, so that 3 is simpler than -3. */
const NEGATIVE_PENALTY = 0.1;
/** Magnitudes that differ by less than this count as equal, so that a rounding error is not taken for progress. */
const MAGNITUDE_TOLERANCE = 1e-12;
/** `rescalings` divides all values of a field by each of these in turn. */
const RESCALING_DIVISORS = [10, 2];
/** A real number is cut to each of these numbers of decimal places in turn. */
const DECIMAL_PLACES = [1, 2, 3];

/** The size of an instance. `parts` is compared first, and `magnitude` breaks ties. */
export interface Size {
  /** The number of members in all entities, plus the number of cells in all fields. */
  readonly parts: number;
  /** The sum of 1 + log(1 + |value|) over all numbers, with penalties for fractions and for negative numbers. */
  readonly magnitude: number;
}

export function sizeOf({ entities, fields }: Outline): Size {
  const numbers = fields.flatMap((field) => valuesOf(field).flat()).filter((value) => !Number.isNaN(value));
  return {
    parts: totalOf(entities.map(({ size }) => size)) + totalOf(fields.map(({ cells }) => cells.length)),
    // Each number counts at least 1, so that removing the member 0 from a set makes the instance smaller.
    magnitude: totalOf(
      numbers.map(
        (value) => 1 + Math.log1p(Math.abs(value)) + fractionPenalty(value) + (value < 0 ? NEGATIVE_PENALTY : 0),
      ),
    ),
  };
}

export function isSmaller(one: Size, other: Size): boolean {
  return (
    one.parts < other.parts || (one.parts === other.parts && one.magnitude < other.magnitude - MAGNITUDE_TOLERANCE)
  );
}

function fractionPenalty(value: number): number {
  return Number.isInteger(value) ? 0 : String(Math.abs(value)).length;
}

/** Lists the lengths of the runs to try in a list: all of it, half of it, and so on. For 10 they are 10, 5, 3, 2, 1. */
export function runLengths(length: number): number[] {
  return length <= 1 ? upTo(length, 1) : [length, ...runLengths(Math.ceil(length / 2))];
}

/**
 * Yields steps that lower all values of a field, and never reverse their order or break a tie. The first replaces
 * values by their ranks, so that [50, 7, 50] becomes [2, 1, 2]. The others divide them.
 */
export function* rescalings(field: OutlineField): Generator<Edit | undefined> {
  if (field.refersTo.length > 0 || field.cells.length < 2) return;
  const levels = ascending([...new Set([0, ...numbersOf(field).map(Math.abs)])]);
  const ranks = new Map(levels.map((level, rank) => [level, Math.min(level, rank)]));
  yield renumbering(field, (value) => Math.sign(value) * (ranks.get(Math.abs(value)) ?? 0));
  for (const divisor of RESCALING_DIVISORS)
    yield renumbering(field, (value) => Math.sign(value) * Math.ceil(Math.abs(value) / divisor));
}

/** Yields steps that give a run of cells the simplest values: an empty set, 0 or 1. */
export function* clearings(field: OutlineField, start: number, length: number): Generator<Edit | undefined> {
  const isInRun = (position: number) => position >= start && position < start + length;
  yield rewriting(field, (value, position) => (isInRun(position) && typeof value !== 'number' ? [] : value));
  for (const simplest of [0, 1])
    yield renumbering(field, (value, position) => (isInRun(position) && Math.abs(value) > simplest ? simplest : value));
}

/** Yields steps that simplify one cell. A number first moves together with its equals, in case the tie matters. */
export function* lowerings(field: OutlineField, position: number): Generator<Edit | undefined> {
  const old = valuesOf(field)[position];
  if (typeof old !== 'number') {
    for (const at of (old ?? []).keys())
      yield rewriting(field, (value, own) => (own === position ? old.toSpliced(at, 1) : value));
    return;
  }
  const isFirst = valuesOf(field).indexOf(old) === position;
  for (const lower of new Set(simplerNumbers(old).map((value) => within(field, value)))) {
    if (isFirst) yield renumbering(field, (value) => (value === old ? lower : value));
    yield renumbering(field, (value, own) => (own === position ? lower : value));
  }
}

/** Draws about half of the positive amounts of a field again. Zeros and negative values stay. */
export function redrawing(field: OutlineField, random: Random): Edit | undefined {
  if (field.base === 'bool' || field.refersTo.length > 0) return undefined;
  const most = Math.max(MIN_REDRAW_BOUND, spanOf(numbersOf(field))[1]);
  return renumbering(field, (value) =>
    value > 0 && random() < REDRAW_PROBABILITY ? randomInteger(random, 1, most) : value,
  );
}

/**
 * Lists simpler numbers to try: 0 and 1, then rounder ones, and then ones that come ever closer to the value. For 25
 * they are 0, 1, 20, 12, 18, 21, 23, 24.
 */
function simplerNumbers(value: number): number[] {
  if (value < 0) return [-value, ...simplerNumbers(-value).map((one) => 0 - one)];
  const whole = Math.floor(value);
  const rounder = upTo(String(whole).length - 1, 1)
    .reverse()
    .map((zeros) => whole - (whole % 10 ** zeros));
  const closer = runLengths(Math.ceil(whole / 2)).map((gap) => whole - gap);
  const shorter = DECIMAL_PLACES.map((decimals) => Math.floor(value * 10 ** decimals) / 10 ** decimals);
  return [0, 1, ...rounder, ...closer, whole, ...shorter].filter((one) => one < value);
}
