import { MAX_VALUE, type Range } from './model.js';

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

/** The values that a variable can hold outside `ranges`. */
export function complementOf(ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let next = -MAX_VALUE;
  for (const [min, max] of ranges) {
    if (next < min) gaps.push([next, min - 1]);
    next = Math.max(next, max + 1);
  }
  if (next <= MAX_VALUE) gaps.push([next, MAX_VALUE]);
  return gaps;
}
