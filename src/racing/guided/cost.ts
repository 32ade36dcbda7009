import { clamp } from '../scale.js';
import type { Point } from './basis.js';
import { Regression } from './regression.js';

/** The band is cut into this many parts of equal width. */
export const BINS = 4;

export function binOf(difficulty: number): number {
  return clamp(Math.floor(difficulty * BINS), 0, BINS - 1);
}

/** How an evaluation ended. The bins of the band follow `band`. */
export const Ending = { failed: 0, untimed: 1, easy: 2, band: 3, hard: 3 + BINS } as const;

/** For each ending: the difficulty whose cost it is first taken to have. */
const LEVELS = [-0.6, 1, -0.3, 0.125, 0.375, 0.625, 0.875, 1.05];
/** For each ending: how much of its cost is generation and flattening, which depend on the configuration. */
const OVERHEADS = [1, 0.2, 1, 0.6, 0.4, 0.3, 0.2, 0.2];
/** The features are a constant, the level, an indicator for each ending, and the configuration's slopes. */
const [FIRST_ENDING, FIRST_SLOPE] = [2, 2 + LEVELS.length];

/** Learns the log CPU time of an evaluation from how it ended and from its configuration. */
export class CostModel {
  private readonly regression: Regression;

  constructor(private readonly slopes: number) {
    const forSlopes = (value: number) => new Array<number>(slopes).fill(value);
    const prior = {
      means: [0, 2, ...LEVELS.map(() => 0), ...forSlopes(0)],
      variances: [100, 1, ...LEVELS.map((_, ending) => (ending < Ending.band ? 1 : 0.05)), ...forSlopes(0.1)],
    };
    this.regression = new Regression(prior, { noise: 0.4, learnsNoise: true });
  }

  observe(point: Point, ending: number, cpuSeconds: number): void {
    const features = new Float64Array(FIRST_SLOPE + this.slopes);
    features.set([1, LEVELS[ending]]);
    features[FIRST_ENDING + ending] = 1;
    features.set(
      point.features.subarray(1, 1 + this.slopes).map((slope) => OVERHEADS[ending] * slope),
      FIRST_SLOPE,
    );
    const logCost = Math.log(Math.max(cpuSeconds, 1e-3));
    this.regression.observe(features, logCost, logCost);
  }

  /** By ending, up to a common factor. */
  costs(point: Point): number[] {
    const { weights } = this.regression;
    let size = 0;
    for (let slope = 0; slope < this.slopes; slope++) size += weights[FIRST_SLOPE + slope] * point.features[1 + slope];
    return LEVELS.map((level, ending) =>
      Math.exp(weights[1] * level + weights[FIRST_ENDING + ending] + OVERHEADS[ending] * size),
    );
  }
}
