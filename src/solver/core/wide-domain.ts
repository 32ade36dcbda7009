import { rangeReaching, rangesContain } from '../ranges.js';
import type { Range } from '../variables.js';

/** The holes of a variable too wide for a bitset: the declared gaps, and single values removed since. */
export class WideDomain {
  readonly removed = new Set<number>();

  constructor(private readonly ranges: readonly Range[]) {}

  has(value: number): boolean {
    return rangesContain(this.ranges, value) && !this.removed.has(value);
  }

  /** The least member from `value` up, which must exist. */
  ceiling(value: number): number {
    for (let next = value; ; next++) {
      next = Math.max(next, this.ranges[rangeReaching(this.ranges, next)][0]);
      if (!this.removed.has(next)) return next;
    }
  }

  /** The greatest member from `value` down, which must exist. */
  floor(value: number): number {
    for (let next = value; ; next--) {
      const at = rangeReaching(this.ranges, next);
      if (this.ranges[at][0] > next) next = this.ranges[at - 1][1];
      if (!this.removed.has(next)) return next;
    }
  }

  /** How many declared values lie in `min..max`. */
  count(min: number, max: number): number {
    const { ranges } = this;
    let count = 0;
    for (let at = rangeReaching(ranges, min); at < ranges.length && ranges[at][0] <= max; at++) {
      count += Math.min(max, ranges[at][1]) - Math.max(min, ranges[at][0]) + 1;
    }
    return count;
  }

  /** The declared value `rank` places above `min`, or the next member if it was removed. */
  nth(min: number, rank: number): number {
    let left = rank;
    for (let at = rangeReaching(this.ranges, min); ; at++) {
      const value = Math.max(min, this.ranges[at][0]) + left;
      if (value <= this.ranges[at][1]) return this.ceiling(value);
      left = value - this.ranges[at][1] - 1;
    }
  }
}
