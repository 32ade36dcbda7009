import { clamp } from '../scale.js';
import { truncatedMoments } from '../statistics.js';
import type { Basis, Belief } from './basis.js';

/** Independent normal beliefs about the weights. */
export interface Prior {
  readonly means: readonly number[];
  readonly variances: readonly number[];
}

export interface Prediction {
  readonly mean: number;
  /** Of a new observation: noise and ignorance together. */
  readonly deviation: number;
}

/** A response lies between these two. They are equal for an exact one, and one is infinite for a censored one. */
export type Interval = readonly [low: number, high: number];

/** A response known to lie in `low..high`, and the normal factor that stands in for that knowledge. */
interface Site {
  readonly features: Float64Array;
  readonly low: number;
  readonly high: number;
  precision: number;
  shift: number;
}

/** Refits use this many of the latest observations, which bounds their time and memory. */
const WINDOW = 1200;
/** A refit comes when the observations have grown by this share, and by at least this many. */
const [REFIT_GROWTH, REFIT_LEAST] = [0.2, 3];
/** The number of observations that the initial noise is worth. */
const NOISE_WEIGHT = 4;

/** The logistic function of this multiple of x is within 0.01 of the normal distribution function. */
const LOGISTIC_SCALE = 1.702;
/** Keep a chance short of 1, and its logarithm finite. */
const [LEAST_EXPONENT, MOST_EXPONENT] = [-30, 200];

/** The logistic stand-in for the normal tail is quick, and its heavier tails forgive a wrong model. */
export function chanceAbove({ mean, deviation }: Prediction, threshold: number): number {
  return 1 / (1 + Math.exp(clamp((LOGISTIC_SCALE * (threshold - mean)) / deviation, LEAST_EXPONENT, MOST_EXPONENT)));
}

/** It learns which parameters matter. */
export function regressionOn(basis: Basis, belief: Belief, noise: number, learnsNoise: boolean): Regression {
  const prior = basis.prior(belief);
  return new Regression(prior, { noise, learnsNoise }, (squares) =>
    basis.prior(belief, basis.relevance(squares, prior)),
  );
}

/**
 * Bayesian linear regression on responses that are exact or known only to lie in an interval, by expectation
 * propagation. An interval that is open on one side is a censored run, or one class of a probit model. An observation
 * costs O(features²). As they grow in number, the noise and the prior are estimated again.
 */
export class Regression {
  readonly weights: Float64Array;
  private readonly size: number;
  /** The lower triangle, row by row. */
  private readonly covariance: Float64Array;
  private readonly gain: Float64Array;
  private sites: Site[] = [];
  private sinceRefit = 0;
  private noise: number;
  private unexplained = 0;
  private freedom = 0;

  /** `adapt` makes a new prior from the expected square of each weight. */
  constructor(
    private readonly prior: Prior,
    private readonly initial: { readonly noise: number; readonly learnsNoise: boolean },
    private readonly adapt?: (squares: readonly number[]) => Prior,
  ) {
    this.size = prior.means.length;
    this.weights = new Float64Array(this.size);
    this.gain = new Float64Array(this.size);
    this.covariance = new Float64Array((this.size * (this.size + 1)) / 2);
    this.noise = initial.noise ** 2;
    this.reset(prior);
  }

  observe(features: Float64Array, low: number, high: number): void {
    const site = { features, low, high, precision: 0, shift: 0 };
    this.sites.push(site);
    this.refine(site);
    if (++this.sinceRefit >= Math.max(REFIT_LEAST, REFIT_GROWTH * this.sites.length)) this.refit();
  }

  predict(features: Float64Array): Prediction {
    const { size, covariance, weights } = this;
    let mean = 0;
    let variance = 0;
    for (let row = 0, at = 0; row < size; row++) {
      let total = 0;
      for (let column = 0; column < row; column++) total += covariance[at++] * features[column];
      variance += features[row] * (2 * total + covariance[at++] * features[row]);
      mean += weights[row] * features[row];
    }
    return { mean, deviation: Math.sqrt(this.noise + Math.max(0, variance)) };
  }

  /** Quicker than `predict`. */
  mean(features: Float64Array): number {
    let mean = 0;
    for (let index = 0; index < this.size; index++) mean += this.weights[index] * features[index];
    return mean;
  }

  /** The belief about one weight. */
  weight(index: number): Prediction {
    return { mean: this.weights[index], deviation: Math.sqrt(Math.max(0, this.covariance[this.diagonal(index)])) };
  }

  private diagonal(index: number): number {
    return (index * (index + 3)) / 2;
  }

  private reset({ means, variances }: Prior): void {
    this.weights.set(means);
    this.covariance.fill(0);
    for (const [index, variance] of variances.entries()) this.covariance[this.diagonal(index)] = variance;
  }

  private refit(): void {
    const squares = Array.from(this.weights, (weight, index) => weight ** 2 + this.covariance[this.diagonal(index)]);
    this.sites = this.sites.slice(-WINDOW);
    this.reset(this.adapt?.(squares) ?? this.prior);
    for (const site of this.sites) this.absorb(this.project(site.features), site.precision, site.shift);
    this.sinceRefit = this.unexplained = this.freedom = 0;
    for (const site of this.sites) this.refine(site);
    if (this.initial.learnsNoise) {
      this.noise = (this.unexplained + NOISE_WEIGHT * this.initial.noise ** 2) / (this.freedom + NOISE_WEIGHT);
    }
  }

  /** Fits a site's factor to what all the other sites predict for it. */
  private refine(site: Site): void {
    const marginal = this.project(site.features);
    const others = 1 / (1 / marginal.variance - site.precision);
    if (!(others > 0 && others < Infinity)) return;
    const expected = others * (marginal.mean / marginal.variance - site.shift);
    const total = others + this.noise;
    const scale = Math.sqrt(total);
    const [z, spread] = truncatedMoments((site.low - expected) / scale, (site.high - expected) / scale);
    const mean = expected + (others / scale) * z;
    const variance = others * (1 - (others / total) * (1 - spread));
    const precision = 1 / variance - 1 / others;
    const shift = mean / variance - expected / others;
    this.absorb(marginal, precision - site.precision, shift - site.shift);
    site.precision = precision;
    site.shift = shift;
    this.unexplained += (this.noise * z) ** 2 / total;
    this.freedom += (this.noise / total) * (1 - spread);
  }

  /** The belief about the noiseless response. Leaves covariance × features in `gain`. */
  private project(features: Float64Array): { mean: number; variance: number } {
    const { size, covariance, gain, weights } = this;
    for (let row = 0, at = 0; row < size; row++) {
      const own = features[row];
      let total = 0;
      for (let column = 0; column < row; column++, at++) {
        total += covariance[at] * features[column];
        gain[column] += covariance[at] * own;
      }
      gain[row] = total + covariance[at++] * own;
    }
    let mean = 0;
    let variance = 0;
    for (let index = 0; index < size; index++) {
      mean += weights[index] * features[index];
      variance += gain[index] * features[index];
    }
    return { mean, variance };
  }

  /** Multiplies in a normal factor along the features that were last projected. */
  private absorb(marginal: { mean: number; variance: number }, precision: number, shift: number): void {
    const { size, covariance, gain, weights } = this;
    const damping = 1 + precision * marginal.variance;
    const step = (shift - precision * marginal.mean) / damping;
    for (let row = 0, at = 0; row < size; row++) {
      weights[row] += step * gain[row];
      const factor = (precision / damping) * gain[row];
      for (let column = 0; column <= row; column++) covariance[at++] -= factor * gain[column];
    }
  }
}
