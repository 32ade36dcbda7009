import type { Range } from '../solver/model.js';
import { complement } from '../solver/ranges.js';

/** A set of integers as ascending ranges with gaps between them. The outer ends may be infinite. */
export type Ranges = readonly Range[];

export function intersectRanges(left: Ranges, right: Ranges): Ranges {
  const common: Range[] = [];
  for (let i = 0, j = 0; i < left.length && j < right.length; ) {
    const min = Math.max(left[i][0], right[j][0]);
    const max = Math.min(left[i][1], right[j][1]);
    if (min <= max) common.push([min, max]);
    if (left[i][1] < right[j][1]) i++;
    else j++;
  }
  return common;
}

export const complementRanges = (ranges: Ranges): Ranges => complement(ranges, -Infinity, Infinity);

export const lowest = (ranges: Ranges): number => ranges[0][0];
export const highest = (ranges: Ranges): number => ranges[ranges.length - 1][1];

export function printRanges(ranges: Ranges): string {
  const bound = (value: number): string => (Number.isFinite(value) ? String(value) : '');
  return ranges.map(([min, max]) => (min === max ? bound(min) : `${bound(min)}..${bound(max)}`)).join(', ');
}

/** A subscript `from..to`. */
export interface Slice {
  readonly kind: 'slice';
  readonly from: number;
  readonly to: number;
}
