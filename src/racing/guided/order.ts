// Learns which parameters make instances harder as they grow, and rules out configurations that earlier misses
// dominate.
//
// The directions are the signs of the slopes in a Bayesian linear regression: effort = constant + w · x + normal noise.
// A miss dominates a configuration that is at least as far from the band in every parameter with a known direction, and
// is near the miss in all others. The configuration is ruled out when, over the misses that dominate it,
//   Σ (1 / MISSES_TO_RULE_OUT + distance beyond the miss / DISTANCE_TO_RULE_OUT) ≥ 1.
import { sum } from 'simple-statistics';
import type { Basis, Point } from './basis.js';
import { Regression } from './regression.js';
import { differInType, type Result } from './results.js';
import type { RunTime } from './run-time.js';

/** Only this many of the latest results count, so that bad luck does not rule out a configuration for ever. */
const RECENT_RESULTS = 100;
/** The prior standard deviation of the regression's constant, in the effort units of `RunTime`. */
const CONSTANT_DEVIATION = 2;
/** The prior standard deviation of each slope, in effort for half of a parameter's range. */
const SLOPE_DEVIATION = 2;
/**
 * The prior mean of a size's slope, in standard deviations. It exceeds `MONOTONE_DEVIATIONS`, so a size is taken to
 * make instances harder until results say otherwise.
 */
const SIZE_SLOPE_IN_DEVIATIONS = 1.5;
/** The standard deviation of the noise in the effort, until it has been learnt. */
const INITIAL_NOISE_DEVIATION = 0.5;
/** A parameter is taken to be monotone when its slope is at least this many standard deviations from zero. */
const MONOTONE_DEVIATIONS = 1;
/**
 * In a parameter whose direction is unknown, a configuration is near a miss if it is within this share of the range.
 */
const NEAR_SHARE = 0.25;
/** This many misses at one configuration rule it out, unless another result contradicts them. */
const MISSES_TO_RULE_OUT = 20;
/**
 * One miss rules out the configurations that lie beyond it by this share of a range. Nearer ones take several misses.
 */
const DISTANCE_TO_RULE_OUT = 0.25;

/** 1 if larger values are harder, -1 if they are easier, and 0 if that is not known. */
export type Direction = 1 | 0 | -1;

export class Order {
  /** The direction of each tunable parameter. */
  directions: readonly Direction[];
  results: readonly Result[] = [];
  private readonly trend: Regression;
  private uncontradictedMisses: readonly Result[] = [];

  /** `sizes` names the parameters that are known to make instances larger. */
  constructor(
    private readonly basis: Basis,
    private readonly time: RunTime,
    sizes: readonly string[],
  ) {
    const names = basis.ordered.map((axis) => basis.tunable[axis].name);
    const means = [0, ...names.map((name) => (sizes.includes(name) ? SIZE_SLOPE_IN_DEVIATIONS * SLOPE_DEVIATION : 0))];
    const variances = [CONSTANT_DEVIATION ** 2, ...names.map(() => SLOPE_DEVIATION ** 2)];
    this.trend = new Regression({ means, variances }, { noise: INITIAL_NOISE_DEVIATION, learnsNoise: true });
    this.directions = this.learntDirections();
  }

  observe(result: Result): void {
    if (result.side === 'failure') return;
    this.trend.observe(result.point.features.slice(0, 1 + this.basis.slopes), ...this.time.intervalOf(result.outcome));
    this.directions = this.learntDirections();
    this.results = [...this.results.slice(1 - RECENT_RESULTS), result];
    this.uncontradictedMisses = this.results.filter(
      (miss) =>
        (miss.side === 'easy' || miss.side === 'hard') && !this.results.some((other) => this.contradicts(other, miss)),
    );
  }

  /** Forgets the results, so that no configuration is ruled out any more. The learnt directions stay. */
  forget(): void {
    this.results = this.uncontradictedMisses = [];
  }

  /** Whether earlier misses on this side of the band show that a configuration would miss it too. */
  rulesOut(point: Point, side: 'easy' | 'hard'): boolean {
    const weights = this.uncontradictedMisses.map((miss) => {
      const distance = miss.side === side ? this.distanceBeyond(miss, point) : -1;
      return distance < 0 ? 0 : 1 / MISSES_TO_RULE_OUT + distance / DISTANCE_TO_RULE_OUT;
    });
    return sum(weights) >= 1;
  }

  /**
   * A result contradicts a miss that dominates it if it lies on another side of the band. Two easy results also
   * contradict each other if only one is satisfiable, since there may be hard instances between them.
   */
  private contradicts(other: Result, miss: Result): boolean {
    const agrees =
      miss.side === 'hard'
        ? other.side === 'hard' || other.side === 'abandoned'
        : other.side === 'easy' && !differInType(other.outcome, miss.outcome);
    return !agrees && this.distanceBeyond(miss, other.point) >= 0;
  }

  /**
   * Returns how far a point lies beyond a miss, as a sum of shares of the ranges, or -1 if the miss does not dominate
   * it.
   */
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
      if (further < 0 || (direction === 0 && Math.abs(change) > NEAR_SHARE)) return -1;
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
