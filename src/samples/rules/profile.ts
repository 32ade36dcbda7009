// What kind of numbers a field holds, which decides how they may be mixed.
import { ascending, clamp, groupBy, spanOf, totalOf, varies } from '../../instance/numbers.js';
import { type Field, isQuantity, linesOf, type Tables } from '../../instance/structure/fields.js';
import { isUnlikely, logChoose } from './grounds.js';
import type { Evidence } from './rule.js';

const MOST_DECIMALS = 6;
/** A value this many times the next largest stands for infinity. */
const INFINITE = 20;
const MOST_LEVELS = 12;
/** If a larger share of the values than this occurs only once, further samples would bring further values. */
const MOST_SINGLETONS = 0.06;

export interface Profile {
  /** These three describe the ordinary values, which are all `min` plus a multiple of `step`. */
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
  if (distinct.length > 2 && distinct[0] < 0 && distinct[1] >= 0) markers.add(distinct[0]);
  if (distinct.length > 2 && (counts.get(0) ?? 0) >= Math.max(2, 0.15 * cells)) markers.add(0);
  if (distinct.length > 2 && next > 0 && top > ((counts.get(top) ?? 0) > 1 ? 3 : INFINITE) * next) markers.add(top);
  const padding = paddingOf(field, samples, [distinct[0], top]);
  if (padding !== undefined && distinct.length > 2) markers.add(padding);
  const ordinary = distinct.filter((value) => !markers.has(value));
  const [min, max] = [ordinary[0] ?? 0, ordinary.at(-1) ?? 0];
  const step = stepOf(ordinary, cells >= 8 && ordinary.length >= 3);
  const few =
    ordinary.length <= 2
      ? cells >= 6
      : ordinary.length <= Math.min(12, cells / 4) && ordinary.length < (max - min) / step / 2;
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

/** Whether a few values with wide gaps between them come up again and again. A small range has no such gaps. */
function hasLevels(field: Field, samples: readonly Tables[], values: readonly number[], step: number): boolean {
  const grid = Math.round(((values.at(-1) ?? 0) - values[0]) / step) + 1;
  if (!isQuantity(field) || values.length < 2 || values.length > MOST_LEVELS || grid < 1.5 * values.length)
    return false;
  const gaps = values.slice(1).filter((value, at) => value - values[at] !== 1);
  if (2 * gaps.length < values.length) return false;
  // An array that is the same all along, or the same in several samples, was chosen only once.
  const own = new Set(values);
  const arrays = samples.map((sample) => sample.numbers(field).filter((value) => own.has(value))).filter(varies);
  const chosen = [...new Map(arrays.map((array) => [String(array), array])).values()];
  const counts = groupBy(chosen.flat(), (value) => value);
  const draws = totalOf(chosen.map(({ length }) => length));
  const singletons = values.filter((value) => (counts.get(value)?.length ?? 0) < 2).length;
  // Where each sample has levels of its own, they follow something else.
  const shared = values.filter((value) => chosen.filter((array) => array.includes(value)).length > 1);
  return (
    draws >= 3 * values.length &&
    singletons <= MOST_SINGLETONS * draws &&
    (chosen.length === 1 || 2 * shared.length >= values.length) &&
    isUnlikely(logChoose(grid, values.length) + draws * Math.log(values.length / grid))
  );
}

/** The candidate that stands only in a run at the same end of each row, unless chance or sorting could have put it there. */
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

function stepOf(values: readonly number[], telling: boolean): number {
  let scale = 1;
  const isWhole = (value: number) => Math.abs(value * scale - Math.round(value * scale)) < 1e-6;
  while (scale < 10 ** MOST_DECIMALS && !values.every(isWhole)) scale *= 10;
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  return (
    (telling ? values.reduce((found, value) => divisor(found, Math.round((value - values[0]) * scale)), 0) || 1 : 1) /
    scale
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

/** The nearest value on the field's grid, or with `Math.ceil` the next. */
export function snap({ min, step }: Profile, value: number, round: (steps: number) => number = Math.round): number {
  const steps = (value - min) / step;
  const snapped = min + step * (Math.abs(steps - Math.round(steps)) < 1e-9 ? Math.round(steps) : round(steps));
  return (Number.isInteger(snapped) ? snapped : Number(snapped.toFixed(MOST_DECIMALS))) + 0;
}

/** Within the constant bounds that the model declares. */
export function declaredClamp({ shape: { domain } }: Field, value: number): number {
  const [low, high] = [domain.low, domain.high];
  return clamp(value, typeof low === 'number' ? low : -Infinity, typeof high === 'number' ? high : Infinity);
}
