// The numbers along an axis.
import type { Axis } from './chart.js';
import { textWidth } from './text.js';

const MOST_TICKS = 8;
/** The least distance between two labels. */
const GAP = 12;
/** A log axis with fewer round numbers than this gets evenly spaced ones. */
const FEWEST_LOG_TICKS = 3;

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** Where a value lies on an axis, from 0 to 1. */
export function fractionOf({ kind, domain: [low, high] }: Axis, value: number): number {
  return kind === 'log' ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** The most round numbers whose labels stay apart on an axis of this length. `size` is a label's extent along it. */
export function ticksOf(axis: Axis, length: number, size: (label: string) => number = textWidth): Tick[] {
  const [low, high] = axis.domain;
  const areApart = (a: Tick, b: Tick): boolean =>
    length * (fractionOf(axis, b.value) - fractionOf(axis, a.value)) >= (size(a.label) + size(b.label)) / 2 + GAP;
  const within = (values: readonly number[]): number[] =>
    values.map((value) => Number(value.toPrecision(10))).filter((value) => value >= low && value <= high);
  const logSeries = axis.kind === 'log' ? roundMultiples(axis).map(within) : [];
  const series = (logSeries[0]?.length ?? 0) >= FEWEST_LOG_TICKS ? logSeries : evenSteps(axis).map(within);
  return (
    series
      .map((values) => values.map((value) => ({ value, label: labelOf(axis, value) })))
      .find((ticks) => ticks.length <= MOST_TICKS && ticks.slice(1).every((tick, at) => areApart(ticks[at], tick))) ??
    []
  );
}

/** Series of powers of ten and their multiples, from the densest to the sparsest. */
function roundMultiples({ domain: [low, high] }: Axis): number[][] {
  const exponents = integers(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)));
  return [
    ...[[1, 2, 5], [1, 3], [1]].map((digits) =>
      exponents.flatMap((exponent) => digits.map((digit) => digit * 10 ** exponent)),
    ),
    ...[2, 3, 6].map((every) => exponents.filter((exponent) => exponent % every === 0).map((each) => 10 ** each)),
  ];
}

/** Series with a constant round step, from the densest to the sparsest. */
function evenSteps({ kind, domain: [low, high] }: Axis): number[][] {
  const unit = 10 ** (Math.floor(Math.log10(high - low)) - 1);
  return [1, 2, 5, 10, 20, 50, 100]
    .map((multiple) => multiple * unit)
    .filter((step) => kind !== 'count' || step >= 1)
    .map((step) => integers(Math.floor(low / step), Math.ceil(high / step)).map((count) => count * step));
}

function labelOf({ kind }: Axis, value: number): string {
  return kind === 'share' ? `${Math.round(100 * value)}%` : String(value);
}

function integers(from: number, to: number): number[] {
  return Array.from({ length: to - from + 1 }, (_, index) => from + index);
}
