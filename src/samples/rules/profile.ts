// What kind of numbers a field holds, which decides how they may be mixed.
import { ascending, clamp } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import type { Evidence } from './rule.js';

const MOST_DECIMALS = 6;
/** A value this many times the next largest stands for infinity. */
const INFINITE = 20;

export interface Profile {
  /** These three describe the ordinary values, which are all `min` plus a multiple of `step`. */
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** Values that mean something else than an amount, such as -1 for none. */
  readonly markers: ReadonlySet<number>;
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
    categorical: few || field.shape.base === 'bool' || field.shape.domain.enum !== undefined,
  };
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
  return undefined;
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
