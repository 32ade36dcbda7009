import { type Range, unionOf } from '../../solver/index.js';

export function valuesOf(ranges: readonly Range[]): number[] {
  const values: number[] = [];
  for (const [min, max] of ranges) for (let value = min; value <= max; value++) values.push(value);
  return values;
}

export function sizeOf(ranges: readonly Range[]): number {
  return ranges.reduce((size, [min, max]) => size + max - min + 1, 0);
}

export function clip(ranges: readonly Range[], low: number, high: number): Range[] {
  return unionOf(ranges.map(([min, max]) => [Math.max(min, low), Math.min(max, high)]));
}

/** The values of `low..high` that are in none of the ranges. */
export function complement(ranges: readonly Range[], low: number, high: number): Range[] {
  const gaps: Range[] = [];
  let start = low;
  for (const [min, max] of clip(ranges, low, high)) {
    if (min > start) gaps.push([start, min - 1]);
    if (max === high) return gaps;
    start = max + 1;
  }
  return [...gaps, [start, high]];
}

/** The least and greatest value. An empty domain gives 0..0, which is harmless: its model has no solution. */
export function hull(ranges: readonly Range[]): Range {
  return ranges.length === 0 ? [0, 0] : [ranges[0][0], ranges[ranges.length - 1][1]];
}

/** A set in MiniZinc's notation. */
export function formatRanges(ranges: readonly Range[]): string {
  return ranges.length === 1 ? `${ranges[0][0]}..${ranges[0][1]}` : `{${valuesOf(ranges).join(',')}}`;
}
