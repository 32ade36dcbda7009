// The cost model, a Bayesian linear regression of the log CPU time of an evaluation:
//
//   log seconds = constant + a × difficulty(class) + b(class) + overhead(class) × (w · x) + normal noise
//
// The class says how the evaluation ended, and x holds the linear terms of its configuration. The weights a, b and w
// are learnt, while the difficulty and the overhead of each class are fixed.
import { clamp } from '../scale.js';
import type { Point } from './basis.js';
import { Regression } from './regression.js';

/** The band is cut into this many bins, which have equal widths on a log scale. */
export const BINS = 4;

export function binOf(difficulty: number): number {
  return clamp(Math.floor(difficulty * BINS), 0, BINS - 1);
}

/** The ways in which an evaluation can end, which is what its cost depends on most. Bin i has the class `band + i`. */
export const CostClass = { failed: 0, untimed: 1, easy: 2, band: 3, hard: 3 + BINS } as const;

/**
 * Before any evidence, each class is taken to cost as much as a run of this difficulty. That of a bin is its middle.
 */
const CLASS_DIFFICULTIES = [-0.6, 1, -0.3, 0.125, 0.375, 0.625, 0.875, 1.05];
/** For each class, this share of the cost is generation and flattening, which depend on the configuration. */
const CLASS_OVERHEAD_SHARES = [1, 0.2, 1, 0.6, 0.4, 0.3, 0.2, 0.2];
/**
 * The prior variances of the weights, in squared log seconds. That of the constant is large because the machine's speed
 * is unknown. That of a class in the band is small because its difficulty nearly fixes its cost.
 */
const PRIOR_VARIANCES = { constant: 100, difficulty: 1, outsideBand: 1, insideBand: 0.05, slope: 0.1 };
/** The prior mean of the weight a. It says that a run at the band's end costs e² times as much as one at its start. */
const PRIOR_DIFFICULTY_SLOPE = 2;
/** The standard deviation of the noise, in log seconds, until it has been learnt. */
const INITIAL_NOISE_DEVIATION = 0.4;
/** A shorter evaluation counts as this long, which keeps its logarithm finite. */
const LEAST_CPU_SECONDS = 1e-3;
/** The index of the first class indicator among the features. The constant and the difficulty come before it. */
const FIRST_CLASS = 2;
/** The index of the configuration's first linear term among the features. */
const FIRST_SLOPE = FIRST_CLASS + CLASS_DIFFICULTIES.length;

/** Learns the log CPU time of an evaluation from how it ended and from its configuration. */
export class CostModel {
  private readonly regression: Regression;

  constructor(private readonly slopes: number) {
    const forSlopes = (value: number) => new Array<number>(slopes).fill(value);
    const prior = {
      means: [0, PRIOR_DIFFICULTY_SLOPE, ...CLASS_DIFFICULTIES.map(() => 0), ...forSlopes(0)],
      variances: [
        PRIOR_VARIANCES.constant,
        PRIOR_VARIANCES.difficulty,
        ...CLASS_DIFFICULTIES.map((_, costClass) =>
          costClass < CostClass.band ? PRIOR_VARIANCES.outsideBand : PRIOR_VARIANCES.insideBand,
        ),
        ...forSlopes(PRIOR_VARIANCES.slope),
      ],
    };
    this.regression = new Regression(prior, { noise: INITIAL_NOISE_DEVIATION, learnsNoise: true });
  }

  observe(point: Point, costClass: number, cpuSeconds: number): void {
    const features = new Float64Array(FIRST_SLOPE + this.slopes);
    features.set([1, CLASS_DIFFICULTIES[costClass]]);
    features[FIRST_CLASS + costClass] = 1;
    features.set(
      point.features.subarray(1, 1 + this.slopes).map((slope) => CLASS_OVERHEAD_SHARES[costClass] * slope),
      FIRST_SLOPE,
    );
    const logCost = Math.log(Math.max(cpuSeconds, LEAST_CPU_SECONDS));
    this.regression.observe(features, logCost, logCost);
  }

  /** Predicts the CPU time of each class, up to a factor that all classes and configurations share. */
  costs(point: Point): number[] {
    const { weights } = this.regression;
    let size = 0;
    for (let slope = 0; slope < this.slopes; slope++) size += weights[FIRST_SLOPE + slope] * point.features[1 + slope];
    return CLASS_DIFFICULTIES.map((difficulty, costClass) =>
      Math.exp(weights[1] * difficulty + weights[FIRST_CLASS + costClass] + CLASS_OVERHEAD_SHARES[costClass] * size),
    );
  }
}
