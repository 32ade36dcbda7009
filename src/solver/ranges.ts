import { MAX_VALUE, type Range } from './variables.js';

/** The ascending, disjoint ranges that cover the same values as `ranges`, which may overlap or be empty. */
export function unionOf(ranges: readonly Range[]): Range[] {
  const union: [number, number][] = [];
  for (const [min, max] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const last = union.at(-1);
    if (min > max) continue;
    if (last && min <= last[1] + 1) last[1] = Math.max(last[1], max);
    else union.push([min, max]);
  }
  return union;
}

export function rangesOf(values: readonly number[]): Range[] {
  return unionOf(values.map((value) => [value, value]));
}

/** The values of `low..high`, by default all that a variable can hold, outside the ascending `ranges`. */
export function complement(ranges: readonly Range[], low = -MAX_VALUE, high = MAX_VALUE): Range[] {
  const gaps: Range[] = [];
  let next = low;
  for (const [min, max] of ranges) {
    if (min > max || min > high) continue;
    if (next < min) gaps.push([next, min - 1]);
    if (max >= high) return gaps;
    next = Math.max(next, max + 1);
  }
  if (next <= high) gaps.push([next, high]);
  return gaps;
}

export function sizeOf(ranges: readonly Range[]): number {
  let count = 0;
  for (const [min, max] of ranges) count += max - min + 1;
  return count;
}

export function valuesOf(ranges: readonly Range[]): number[] {
  const values: number[] = [];
  for (const [min, max] of ranges) for (let value = min; value <= max; value++) values.push(value);
  return values;
}

export function clip(ranges: readonly Range[], low: number, high: number): Range[] {
  return unionOf(ranges.map(([min, max]) => [Math.max(min, low), Math.min(max, high)]));
}

/** The least and greatest value. An empty domain gives 0..0, which is harmless: its model has no solution. */
export function hull(ranges: readonly Range[]): Range {
  return ranges.length === 0 ? [0, 0] : [ranges[0][0], ranges[ranges.length - 1][1]];
}

/** Counting from 0. */
export function valueAt(ranges: readonly Range[], rank: number): number {
  let [left, at] = [rank, 0];
  for (; left > ranges[at][1] - ranges[at][0]; at++) left -= ranges[at][1] - ranges[at][0] + 1;
  return ranges[at][0] + left;
}

/** The index of the first range that reaches `value`, or the number of ranges when none does. */
export function rangeReaching(ranges: readonly Range[], value: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle][1] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function rangesContain(ranges: readonly Range[], value: number): boolean {
  const at = rangeReaching(ranges, value);
  return at < ranges.length && ranges[at][0] <= value;
}

/** The smallest range that holds all the values. */
export function hullOf(values: readonly number[]): Range {
  let min = Infinity;
  let max = -Infinity;
  for (const value of values) {
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  return [min + 0, max + 0];
}
