// The single steps that make an instance smaller, the boldest first.
import type { Edit, Outline } from '../../instance/moves.js';
import { ascending, spanOf, totalOf } from '../../instance/numbers.js';
import { upTo } from '../../instance/structure/fields.js';
import { type Random, randomInteger } from '../../support/random.js';
import { numbersOf, type OutlineField, renumbering, rewriting, valuesOf, within } from '../extremes/cells.js';

const LEAST_SPAN = 9;

/** How large an instance is. Members count first, and the values decide between instances with as many. */
export interface Size {
  /** The members of all entities and the cells of all fields. */
  readonly parts: number;
  readonly magnitude: number;
}

export function sizeOf({ entities, fields }: Outline): Size {
  const numbers = fields.flatMap((field) => valuesOf(field).flat()).filter((value) => !Number.isNaN(value));
  return {
    parts: totalOf(entities.map(({ size }) => size)) + totalOf(fields.map(({ cells }) => cells.length)),
    // Each number counts for something, so that a set is smaller without a member that is 0.
    magnitude: totalOf(
      numbers.map((value) => 1 + Math.log1p(Math.abs(value)) + decimalsOf(value) + (value < 0 ? 0.1 : 0)),
    ),
  };
}

export function isSmaller(one: Size, other: Size): boolean {
  return one.parts < other.parts || (one.parts === other.parts && one.magnitude < other.magnitude - 1e-12);
}

function decimalsOf(value: number): number {
  return Number.isInteger(value) ? 0 : String(Math.abs(value)).length;
}

/** The lengths of the runs that are tried in a list of some length: all of it, half of it, and so on down to 1. */
export function runLengths(length: number): number[] {
  return length <= 1 ? upTo(length, 1) : [length, ...runLengths(Math.ceil(length / 2))];
}

/** Steps on all the values of a field that keep their order and their ties. */
export function* rescalings(field: OutlineField): Generator<Edit | undefined> {
  if (field.refersTo.length > 0 || field.cells.length < 2) return;
  const levels = ascending([...new Set([0, ...numbersOf(field).map(Math.abs)])]);
  const ranks = new Map(levels.map((level, rank) => [level, Math.min(level, rank)]));
  yield renumbering(field, (value) => Math.sign(value) * (ranks.get(Math.abs(value)) ?? 0));
  for (const divisor of [10, 2])
    yield renumbering(field, (value) => Math.sign(value) * Math.ceil(Math.abs(value) / divisor));
}

/** Gives a run of cells the simplest values: an empty set, 0 or 1. */
export function* clearings(field: OutlineField, start: number, length: number): Generator<Edit | undefined> {
  const isInRun = (position: number) => position >= start && position < start + length;
  yield rewriting(field, (value, position) => (isInRun(position) && typeof value !== 'number' ? [] : value));
  for (const simplest of [0, 1])
    yield renumbering(field, (value, position) => (isInRun(position) && Math.abs(value) > simplest ? simplest : value));
}

/** Steps on one cell. A number first moves together with those that equal it, in case the tie matters. */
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

/** Draws about half of the ordinary amounts of a field again, within their span. Zeros and negative values stay. */
export function redrawing(field: OutlineField, random: Random): Edit | undefined {
  if (field.base === 'bool' || field.refersTo.length > 0) return undefined;
  const most = Math.max(LEAST_SPAN, spanOf(numbersOf(field))[1]);
  return renumbering(field, (value) => (value > 0 && random() < 0.5 ? randomInteger(random, 1, most) : value));
}

/** 0 and 1, then rounder numbers, and then ones that come ever closer to the value itself. */
function simplerNumbers(value: number): number[] {
  if (value < 0) return [-value, ...simplerNumbers(-value).map((one) => 0 - one)];
  const whole = Math.floor(value);
  const rounder = upTo(String(whole).length - 1, 1)
    .reverse()
    .map((zeros) => whole - (whole % 10 ** zeros));
  const closer = runLengths(Math.ceil(whole / 2)).map((gap) => whole - gap);
  const shorter = [1, 2, 3].map((decimals) => Math.floor(value * 10 ** decimals) / 10 ** decimals);
  return [0, 1, ...rounder, ...closer, whole, ...shorter].filter((one) => one < value);
}
