// Describes the numbers that a field holds: their range and grid, and any markers or levels. This decides how they may
// be mixed. The thresholds here are our own heuristics.

import { ascending, clamp, groupBy, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { type Field, isQuantity, linesOf, type Tables } from '../../instance/structure/fields.js';
import type { Evidence } from './rule.js';
import { isUnlikely, logChoose } from './significance.js';

/** The grid of a field of real numbers has at most this many decimal places. */
const MOST_DECIMALS = 6;
/** The largest value is a marker for infinity if it is more than this many times the next largest. */
const INFINITY_RATIO = 20;
/** This smaller ratio is enough if the largest value occurs more than once, as a marker usually does. */
const REPEATED_INFINITY_RATIO = 3;
/** Zero is a marker for an empty cell only if it occurs at least this many times. */
const LEAST_MARKER_ZEROS = 2;
/** The zeros must also be this share of the cells, since a rare zero is probably an ordinary amount. */
const LEAST_MARKER_ZERO_SHARE = 0.15;
/**
 * A grid, such as multiples of 5, is inferred only from this many cells, since fewer could share a divisor by chance.
 */
const LEAST_CELLS_FOR_GRID = 8;
/** A grid also needs this many different values, since any two lie on a grid whose step is their difference. */
const LEAST_VALUES_FOR_GRID = 3;
/** A field with only one or two ordinary values is categorical if it has at least this many cells. */
const LEAST_CELLS_FOR_TWO_CODES = 6;
/** A field with more different values than this is not categorical. */
const MOST_CODES = 12;
/** A categorical field has at least this many cells for each of its values, since codes recur. */
const LEAST_CELLS_PER_CODE = 4;
/** A field with more different values than this has no levels. */
const MOST_LEVELS = 12;
/** If a larger share of the values than this occurs only once, further samples would bring further values. */
const MOST_SINGLETON_SHARE = 0.06;
/** The range must have this many grid points for each level. Values that fill their range are just a small range. */
const LEAST_GRID_POINTS_PER_LEVEL = 1.5;
/** Levels must occur this many times each on average. */
const LEAST_CELLS_PER_LEVEL = 3;
/** A scaled value counts as whole if it is this close to an integer, which allows for floating-point error. */
const WHOLE_NUMBER_TOLERANCE = 1e-6;
/** A value that is within this share of a step from a grid point is on it, and is not rounded up or down. */
const GRID_TOLERANCE = 1e-9;

export interface Profile {
  /**
   * `min`, `max` and `step` describe the values that are not markers. Each of those is `min` plus a multiple of `step`.
   */
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** Values that mean something else than an amount, such as -1 for none. */
  readonly markers: ReadonlySet<number>;
  /** The marker that fills up the rows of a table at one end, if the samples make that plain. */
  readonly padding?: number;
  /** The values are a few codes, and nothing between two of them has a meaning. */
  readonly categorical: boolean;
  /** The only values that a new instance may have, if there are only a few. */
  readonly levels?: readonly number[];
  /** The range that the user has set, which no value may leave. */
  readonly bounds?: readonly [min: number, max: number];
}

export function profileOf(field: Field, samples: readonly Tables[]): Profile {
  const counts = new Map<number, number>();
  let cells = 0;
  for (const sample of samples) {
    for (const value of sample.numbers(field))
      if (Number.isFinite(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
    cells += sample.cells(field).length;
  }
  const distinct = ascending(counts.keys());
  const markers = new Set<number>();
  const [top, next] = [distinct.at(-1) ?? 0, distinct.at(-2) ?? 0];
  // A marker is the only negative value, a frequent zero, or a largest value far above the rest.
  if (distinct.length > 2 && distinct[0] < 0 && distinct[1] >= 0) markers.add(distinct[0]);
  if (distinct.length > 2 && (counts.get(0) ?? 0) >= Math.max(LEAST_MARKER_ZEROS, LEAST_MARKER_ZERO_SHARE * cells))
    markers.add(0);
  if (
    distinct.length > 2 &&
    next > 0 &&
    top > ((counts.get(top) ?? 0) > 1 ? REPEATED_INFINITY_RATIO : INFINITY_RATIO) * next
  )
    markers.add(top);
  const padding = paddingOf(field, samples, [distinct[0], top]);
  if (padding !== undefined && distinct.length > 2) markers.add(padding);
  const ordinary = distinct.filter((value) => !markers.has(value));
  const [min, max] = [ordinary[0] ?? 0, ordinary.at(-1) ?? 0];
  const step = stepOf(ordinary, cells >= LEAST_CELLS_FOR_GRID && ordinary.length >= LEAST_VALUES_FOR_GRID);
  const few =
    ordinary.length <= 2
      ? cells >= LEAST_CELLS_FOR_TWO_CODES
      : ordinary.length <= Math.min(MOST_CODES, cells / LEAST_CELLS_PER_CODE) &&
        ordinary.length < (max - min) / step / 2;
  return {
    min,
    max,
    step,
    markers,
    padding: markers.has(padding as number) ? padding : undefined,
    levels: hasLevels(field, samples, ordinary, step) ? distinct : undefined,
    categorical: few || field.shape.base === 'bool' || field.shape.domain.enum !== undefined,
  };
}

/**
 * Whether a field takes only a few values, which recur and have gaps between them. If n cells each chose one of g grid
 * points at random, they would use only k different ones with probability at most `choose(g, k) * (k / g)^n`. That
 * union bound must be significant.
 */
function hasLevels(field: Field, samples: readonly Tables[], values: readonly number[], step: number): boolean {
  const grid = Math.round(((values.at(-1) ?? 0) - values[0]) / step) + 1;
  if (
    !isQuantity(field) ||
    values.length < 2 ||
    values.length > MOST_LEVELS ||
    grid < LEAST_GRID_POINTS_PER_LEVEL * values.length
  )
    return false;
  const gaps = values.slice(1).filter((value, at) => value - values[at] !== 1);
  if (2 * gaps.length < values.length) return false;
  // A constant array is no evidence, and an array that several samples share counts once.
  const own = new Set(values);
  const arrays = samples.map((sample) => sample.numbers(field).filter((value) => own.has(value))).filter(varies);
  const chosen = [...new Map(arrays.map((array) => [String(array), array])).values()];
  const counts = groupBy(chosen.flat(), (value) => value);
  const draws = totalOf(chosen.map(({ length }) => length));
  const singletons = values.filter((value) => (counts.get(value)?.length ?? 0) < 2).length;
  // Half of the levels must occur in several samples. Levels that each sample has to itself depend on something else.
  const shared = values.filter((value) => chosen.filter((array) => array.includes(value)).length > 1);
  return (
    draws >= LEAST_CELLS_PER_LEVEL * values.length &&
    singletons <= MOST_SINGLETON_SHARE * draws &&
    (chosen.length === 1 || 2 * shared.length >= values.length) &&
    isUnlikely(logChoose(grid, values.length) + draws * Math.log(values.length / grid))
  );
}

/**
 * Finds the candidate value that pads the rows of a table, which means that it occurs only in a run at the same end of
 * each row. Sorted rows do not count. A row of n cells with k such values looks padded by chance with probability
 * `1 / choose(n, k)`, and the product over the rows must be significant.
 */
function paddingOf(field: Field, samples: readonly Tables[], candidates: readonly number[]): number | undefined {
  if (field.kind !== 'number' || field.axes.length < 2) return undefined;
  const rows = samples.flatMap((sample) => {
    const cells = sample.numbers(field);
    return linesOf(sample.sizes(field), field.axes.length - 1).map((line) => line.map((at) => cells[at]));
  });
  const isSorted = [1, -1].some((sign) =>
    rows.every((row) => row.every((value, at) => !(sign * (value - row[at - 1]) < 0))),
  );
  return candidates.find((padding) => {
    const runs = (isAtFront: boolean) => rows.every((row) => isPadded(row, (value) => value === padding, isAtFront));
    if (isSorted || !(runs(false) || runs(true))) return false;
    const counts = rows.map((row) => row.filter((value) => value === padding).length);
    const [least, most] = spanOf(counts);
    return (
      least < most && most > 1 && isUnlikely(-totalOf(rows.map(({ length }, at) => logChoose(length, counts[at]))))
    );
  });
}

/** Whether the blanks of a line form one run at its front, or else at its end. */
export function isPadded(values: readonly number[], isBlank: (value: number) => boolean, isAtFront: boolean): boolean {
  return values.every(
    (value, at) => at === 0 || isBlank(value) === isBlank(values[at - 1]) || isBlank(value) !== isAtFront,
  );
}

/**
 * The step of the grid that the values lie on. With enough data, it is the greatest common divisor of their
 * differences. Otherwise it is the unit of their last decimal place.
 */
function stepOf(values: readonly number[], hasEnoughData: boolean): number {
  let scale = 1;
  const isWhole = (value: number) => Math.abs(value * scale - Math.round(value * scale)) < WHOLE_NUMBER_TOLERANCE;
  while (scale < 10 ** MOST_DECIMALS && !values.every(isWhole)) scale *= 10;
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  return (
    (hasEnoughData
      ? values.reduce((found, value) => divisor(found, Math.round((value - values[0]) * scale)), 0) || 1
      : 1) / scale
  );
}

/** The value that stands for no value, if the samples have one. */
export function blankOf(field: Field, { samples, profile }: Evidence): number | undefined {
  for (const sample of samples) {
    const { first, size } = sample.targetOf(field);
    const members = field.target ? sample.members(field.target) : [];
    const isBlank = (value: number): boolean => {
      if (Number.isNaN(value)) return true;
      return field.target
        ? !(value >= first && value < first + size && members[value - first]) && value <= first
        : value <= 0 && profile(field).markers.has(value);
    };
    const found = sample.numbers(field).find(isBlank);
    if (found !== undefined) return found;
  }
  return field.target ? undefined : profile(field).padding;
}

export function isOrdinary({ markers }: Profile, value: number): boolean {
  return Number.isFinite(value) && !markers.has(value);
}

/** Rounds a value to the field's grid. It goes to the nearest point, unless `round` is `Math.ceil` or `Math.floor`. */
export function snap({ min, step }: Profile, value: number, round: (steps: number) => number = Math.round): number {
  const steps = (value - min) / step;
  const snapped =
    min + step * (Math.abs(steps - Math.round(steps)) < GRID_TOLERANCE ? Math.round(steps) : round(steps));
  return (Number.isInteger(snapped) ? snapped : Number(snapped.toFixed(MOST_DECIMALS))) + 0;
}

/** Clamps a value to the constant bounds that the model declares for a field. */
export function declaredClamp({ shape: { domain } }: Field, value: number): number {
  const [low, high] = [domain.low, domain.high];
  return clamp(value, typeof low === 'number' ? low : -Infinity, typeof high === 'number' ? high : Infinity);
}
