import { clamp } from '../scale.js';
import type { Point } from './basis.js';
import { Regression } from './regression.js';

/** The band is cut into this many parts of equal width. */
export const BINS = 4;

export function binOf(difficulty: number): number {
  return clamp(Math.floor(difficulty * BINS), 0, BINS - 1);
}

/** What an evaluation costs depends most on how it ended. The bins of the band follow `band`. */
export const CostClass = { failed: 0, untimed: 1, easy: 2, band: 3, hard: 3 + BINS } as const;

/** For each class: the difficulty whose cost it is first taken to have. */
const LEVELS = [-0.6, 1, -0.3, 0.125, 0.375, 0.625, 0.875, 1.05];
/** For each class: how much of its cost is generation and flattening, which depend on the configuration. */
const OVERHEADS = [1, 0.2, 1, 0.6, 0.4, 0.3, 0.2, 0.2];
/** Prior variances of the weights, in squared log seconds. The scale of a machine is unknown; the band's parts are not. */
const VARIANCES = { constant: 100, level: 1, outsideBand: 1, insideBand: 0.05, slope: 0.1 };
/** Before any evidence, the top of the band is taken to cost e² times its bottom. */
const LEVEL_SLOPE = 2;
/** The deviation of a log cost around the model's, before that is learnt. */
const INITIAL_NOISE = 0.4;
/** Keeps the logarithm of an instant evaluation finite. */
const LEAST_CPU_SECONDS = 1e-3;
/** The features are a constant, the level, an indicator for each class, and the configuration's slopes. */
const [FIRST_CLASS, FIRST_SLOPE] = [2, 2 + LEVELS.length];

/** Learns the log CPU time of an evaluation from how it ended and from its configuration. */
export class CostModel {
  private readonly regression: Regression;

  constructor(private readonly slopes: number) {
    const forSlopes = (value: number) => new Array<number>(slopes).fill(value);
    const prior = {
      means: [0, LEVEL_SLOPE, ...LEVELS.map(() => 0), ...forSlopes(0)],
      variances: [
        VARIANCES.constant,
        VARIANCES.level,
        ...LEVELS.map((_, costClass) => (costClass < CostClass.band ? VARIANCES.outsideBand : VARIANCES.insideBand)),
        ...forSlopes(VARIANCES.slope),
      ],
    };
    this.regression = new Regression(prior, { noise: INITIAL_NOISE, learnsNoise: true });
  }

  observe(point: Point, costClass: number, cpuSeconds: number): void {
    const features = new Float64Array(FIRST_SLOPE + this.slopes);
    features.set([1, LEVELS[costClass]]);
    features[FIRST_CLASS + costClass] = 1;
    features.set(
      point.features.subarray(1, 1 + this.slopes).map((slope) => OVERHEADS[costClass] * slope),
      FIRST_SLOPE,
    );
    const logCost = Math.log(Math.max(cpuSeconds, LEAST_CPU_SECONDS));
    this.regression.observe(features, logCost, logCost);
  }

  /** By class, up to a common factor. */
  costs(point: Point): number[] {
    const { weights } = this.regression;
    let size = 0;
    for (let slope = 0; slope < this.slopes; slope++) size += weights[FIRST_SLOPE + slope] * point.features[1 + slope];
    return LEVELS.map((level, costClass) =>
      Math.exp(weights[1] * level + weights[FIRST_CLASS + costClass] + OVERHEADS[costClass] * size),
    );
  }
}
