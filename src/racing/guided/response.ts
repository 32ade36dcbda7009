// Predicts a measure of an instance, such as its effort. An unrelated instance is predicted from its configuration
// alone. A neighbour of an earlier instance has a second Bayesian linear regression, with all values relative to a
// fixed centre:
//
//   measure = offset + a × the parent's measure + b × the prediction from the configuration + normal noise
import { clamp } from '../scale.js';
import type { Point } from './basis.js';
import { type Prediction, Regression } from './regression.js';

/** The prior of the offset, a and b, in that order. */
const NEIGHBOUR_PRIOR = { means: [0, 0.65, 0.3], variances: [0.02, 0.06, 0.06] };
/**
 * Until it has been learnt, a neighbour's noise has this multiple of the standard deviation of an unrelated instance's.
 */
const NEIGHBOUR_NOISE_FACTOR = 0.7;
/** Both inputs are clamped to within this distance of the centre, in the units of the measure. */
const MOST_OFFSET = 2;
/**
 * The second regression learns nothing until there have been this many neighbours. Otherwise a single bad one could
 * stop the run from trying any more.
 */
const LEAST_NEIGHBOURS = 5;

/** The argument `parent` of each method is the parent's measure. It is left out for an unrelated instance. */
export class Response {
  private readonly inherited: Regression;
  private neighbours = 0;
  private readonly waiting: Parameters<Regression['observe']>[] = [];

  constructor(
    private readonly unrelated: Regression,
    private readonly centre: number,
    noise: number,
  ) {
    this.inherited = new Regression(NEIGHBOUR_PRIOR, { noise: NEIGHBOUR_NOISE_FACTOR * noise, learnsNoise: true });
  }

  observe(point: Point, low: number, high: number, parent?: number): void {
    if (parent !== undefined) {
      this.waiting.push([this.featuresOf(point, parent), low - this.centre, high - this.centre]);
      if (++this.neighbours >= LEAST_NEIGHBOURS)
        for (const one of this.waiting.splice(0)) this.inherited.observe(...one);
    }
    this.unrelated.observe(point.features, low, high);
  }

  predict(point: Point, parent?: number): Prediction {
    if (parent === undefined) return this.unrelated.predict(point.features);
    const { mean, deviation } = this.inherited.predict(this.featuresOf(point, parent));
    return { mean: mean + this.centre, deviation };
  }

  private featuresOf(point: Point, parent: number): Float64Array {
    const offsets = [parent, this.unrelated.mean(point.features)].map((value) =>
      clamp(value - this.centre, -MOST_OFFSET, MOST_OFFSET),
    );
    return Float64Array.of(1, ...offsets);
  }
}
