// Learns which parameters make instances harder as they grow, and rules out what earlier results make pointless.
import { sum } from 'simple-statistics';
import type { Basis, Point } from './basis.js';
import { Regression } from './regression.js';
import { differInType, type Result } from './results.js';
import type { RunTime } from './run-time.js';

/** Only this many of the latest results count, so a configuration is not ruled out for ever by bad luck. */
const REMEMBERED = 100;
/** Prior deviations of the constant and of each slope in a linear model of the effort. */
const [CONSTANT_DEVIATION, SLOPE_DEVIATION] = [2, 2];
/** A parameter is taken to be monotone when its slope is this many deviations from zero. */
const MONOTONE_DEVIATIONS = 1;
/** A result says nothing about a configuration that is further than this share of the range of any other parameter. */
const NEAR = 0.25;
/** So many misses at one configuration, and no other result, rule it out. */
const MISSES_AT_ONE_CONFIGURATION = 20;
/** One miss rules out the configurations that lie beyond it by this share of a range. Nearer ones take several. */
const SURELY_BEYOND = 0.25;

/** 1 if larger values are harder, -1 if they are easier, and 0 if that is not known. */
export type Direction = 1 | 0 | -1;

export class Order {
  /** For each tunable parameter. */
  directions: readonly Direction[];
  results: readonly Result[] = [];
  private readonly trend: Regression;
  /** The misses that no other result contradicts. */
  private witnesses: readonly Result[] = [];

  /** `sizes` names the parameters that are known to make instances larger. */
  constructor(
    private readonly basis: Basis,
    private readonly time: RunTime,
    sizes: readonly string[],
  ) {
    const names = basis.ordered.map((axis) => basis.tunable[axis].name);
    const means = [0, ...names.map((name) => (sizes.includes(name) ? 1.5 * SLOPE_DEVIATION : 0))];
    const variances = [CONSTANT_DEVIATION ** 2, ...names.map(() => SLOPE_DEVIATION ** 2)];
    this.trend = new Regression({ means, variances }, { noise: 0.5, learnsNoise: true });
    this.directions = this.learntDirections();
  }

  observe(result: Result): void {
    if (result.side === 'failure') return;
    this.trend.observe(result.point.features.slice(0, 1 + this.basis.slopes), ...this.time.intervalOf(result.outcome));
    this.directions = this.learntDirections();
    this.results = [...this.results.slice(1 - REMEMBERED), result];
    this.witnesses = this.results.filter(
      (miss) =>
        (miss.side === 'easy' || miss.side === 'hard') && !this.results.some((other) => this.contradicts(other, miss)),
    );
  }

  /** Everything may be tried again. The directions stay. */
  forget(): void {
    this.results = this.witnesses = [];
  }

  /** Whether earlier misses on this side of the band show that a configuration would miss it too. */
  rulesOut(point: Point, side: 'easy' | 'hard'): boolean {
    const weights = this.witnesses.map((miss) => {
      const distance = miss.side === side ? this.distanceBeyond(miss, point) : -1;
      return distance < 0 ? 0 : 1 / MISSES_AT_ONE_CONFIGURATION + distance / SURELY_BEYOND;
    });
    return sum(weights) >= 1;
  }

  /** Between a satisfiable instance and a refuted one, however easy both were, there may be hard ones. */
  private contradicts(other: Result, miss: Result): boolean {
    const agrees =
      miss.side === 'hard'
        ? other.side === 'hard' || other.side === 'abandoned'
        : other.side === 'easy' && !differInType(other.outcome, miss.outcome);
    return !agrees && this.distanceBeyond(miss, other.point) >= 0;
  }

  /** How much further from the band than a miss a point lies, in shares of the ranges. -1 if it may be nearer. */
  private distanceBeyond({ point: missed, side }: Result, point: Point): number {
    let distance = 0;
    for (const [axis, direction] of this.directions.entries()) {
      const slope = this.basis.ordered.indexOf(axis);
      if (slope < 0) {
        if (point.positions[axis] !== missed.positions[axis]) return -1;
        continue;
      }
      const change = (point.features[1 + slope] - missed.features[1 + slope]) / 2;
      const further = (side === 'hard' ? direction : -direction) * change;
      if (further < 0 || (direction === 0 && Math.abs(change) > NEAR)) return -1;
      distance += further;
    }
    return distance;
  }

  private learntDirections(): Direction[] {
    return this.basis.tunable.map((_, axis) => {
      const slope = this.basis.ordered.indexOf(axis);
      if (slope < 0) return 0;
      const { mean, deviation } = this.trend.weight(1 + slope);
      return Math.abs(mean) < MONOTONE_DEVIATIONS * deviation ? 0 : mean > 0 ? 1 : -1;
    });
  }
}
