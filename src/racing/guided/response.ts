import { clamp } from '../scale.js';
import type { Point } from './basis.js';
import { type Prediction, Regression } from './regression.js';

/** Before any evidence: a neighbour's offset, and the shares that it takes from its parent and from its configuration. */
const INHERITANCE = { means: [0, 0.65, 0.3], variances: [0.02, 0.06, 0.06] };
/** A neighbour is first taken to be this much less uncertain than an unrelated candidate. */
const LIKENESS = 0.7;
/** A parent's measure, or a forecast, counts as no further than this from the centre. */
const FARTHEST = 2;
/** Neighbours teach nothing until there have been this many, or a single bad one could be the run's last. */
const FIRST_NEIGHBOURS = 5;

/** A measure of instances, predicted from the configuration and, for a neighbour, from its parent's too. */
export class Response {
  private readonly inherited: Regression;
  private neighbours = 0;
  private readonly waiting: Parameters<Regression['observe']>[] = [];

  constructor(
    private readonly unrelated: Regression,
    private readonly centre: number,
    noise: number,
  ) {
    this.inherited = new Regression(INHERITANCE, { noise: LIKENESS * noise, learnsNoise: true });
  }

  observe(point: Point, low: number, high: number, parent?: number): void {
    if (parent !== undefined) {
      this.waiting.push([this.featuresOf(point, parent), low - this.centre, high - this.centre]);
      if (++this.neighbours >= FIRST_NEIGHBOURS)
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
      clamp(value - this.centre, -FARTHEST, FARTHEST),
    );
    return Float64Array.of(1, ...offsets);
  }
}
