// Bayesian linear regression with censored responses, fitted by expectation propagation (EP).
//
//   response = weights · features + normal noise,   with independent normal priors on the weights
//
// An observation says that the response lies in an interval. That covers an exact value, a censored run time (a Tobit
// model) and a binary class (a probit model). EP approximates each observation's likelihood by a normal factor, called
// a site, so the posterior stays normal. An observation takes O(features²) time. As observations accumulate, the noise
// and the prior are estimated again from the data (empirical Bayes).
import { clamp } from '../scale.js';
import { truncatedMoments } from '../statistics.js';
import type { Basis, Belief } from './basis.js';

/** Independent normal priors on the weights. */
export interface Prior {
  readonly means: readonly number[];
  readonly variances: readonly number[];
}

export interface Prediction {
  readonly mean: number;
  /** The standard deviation. For a new observation, it includes both the noise and the uncertainty of the weights. */
  readonly deviation: number;
}

/** The bounds of a response. They are equal if it is exact, and one of them is infinite if it is censored. */
export type Interval = readonly [low: number, high: number];

/**
 * An observation, and the normal factor that approximates its likelihood. `shift` is the factor's precision times its
 * mean.
 */
interface Site {
  readonly features: Float64Array;
  readonly low: number;
  readonly high: number;
  precision: number;
  shift: number;
}

/** A refit uses this many of the latest observations, which bounds its time and memory. */
const REFIT_WINDOW = 1200;
/** The model is fitted again once this share of its observations is new since the last refit. */
const REFIT_GROWTH = 0.2;
/** A refit also waits for at least this many new observations. */
const LEAST_OBSERVATIONS_PER_REFIT = 3;
/** When the noise is estimated again, its initial value counts as this many observations. */
const INITIAL_NOISE_OBSERVATIONS = 4;

/** The logistic function of this multiple of x is within 0.01 of the normal distribution function. */
const LOGISTIC_SCALE = 1.702;
/** This lower bound on the logistic function's exponent keeps a probability below 1. */
const LEAST_EXPONENT = -30;
/** This upper bound on the exponent keeps a probability above 0, so that its logarithm is finite. */
const MOST_EXPONENT = 200;

/**
 * Returns the probability that a response exceeds a threshold. It uses the logistic approximation to the normal
 * distribution, which is quick to compute, and whose heavier tails make a wrong model less harmful.
 */
export function chanceAbove({ mean, deviation }: Prediction, threshold: number): number {
  return 1 / (1 + Math.exp(clamp((LOGISTIC_SCALE * (threshold - mean)) / deviation, LEAST_EXPONENT, MOST_EXPONENT)));
}

/** Makes a regression on all basis functions. At each refit it estimates again how relevant each parameter is. */
export function regressionOn(basis: Basis, belief: Belief, noise: number, learnsNoise: boolean): Regression {
  const prior = basis.prior(belief);
  return new Regression(prior, { noise, learnsNoise }, (squares) =>
    basis.prior(belief, basis.relevance(squares, prior)),
  );
}

export class Regression {
  /** The posterior mean of each weight. */
  readonly weights: Float64Array;
  private readonly size: number;
  /** The lower triangle of the weights' posterior covariance, row by row. */
  private readonly covariance: Float64Array;
  private readonly gain: Float64Array;
  private sites: Site[] = [];
  private sinceRefit = 0;
  private noiseVariance: number;
  private residualSquares = 0;
  private degreesOfFreedom = 0;

  /** `initial.noise` is a standard deviation. `adapt` makes a new prior from the expected square of each weight. */
  constructor(
    private readonly prior: Prior,
    private readonly initial: { readonly noise: number; readonly learnsNoise: boolean },
    private readonly adapt?: (squares: readonly number[]) => Prior,
  ) {
    this.size = prior.means.length;
    this.weights = new Float64Array(this.size);
    this.gain = new Float64Array(this.size);
    this.covariance = new Float64Array((this.size * (this.size + 1)) / 2);
    this.noiseVariance = initial.noise ** 2;
    this.reset(prior);
  }

  observe(features: Float64Array, low: number, high: number): void {
    const site = { features, low, high, precision: 0, shift: 0 };
    this.sites.push(site);
    this.updateSite(site);
    if (++this.sinceRefit >= Math.max(LEAST_OBSERVATIONS_PER_REFIT, REFIT_GROWTH * this.sites.length)) this.refit();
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
    return { mean, deviation: Math.sqrt(this.noiseVariance + Math.max(0, variance)) };
  }

  /** Predicts only the mean, which is quicker than `predict`. */
  mean(features: Float64Array): number {
    let mean = 0;
    for (let index = 0; index < this.size; index++) mean += this.weights[index] * features[index];
    return mean;
  }

  /** Returns the posterior mean and standard deviation of one weight. */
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
    this.sites = this.sites.slice(-REFIT_WINDOW);
    this.reset(this.adapt?.(squares) ?? this.prior);
    for (const site of this.sites) this.multiplyByFactor(this.project(site.features), site.precision, site.shift);
    this.sinceRefit = this.residualSquares = this.degreesOfFreedom = 0;
    for (const site of this.sites) this.updateSite(site);
    if (this.initial.learnsNoise) {
      this.noiseVariance =
        (this.residualSquares + INITIAL_NOISE_OBSERVATIONS * this.initial.noise ** 2) /
        (this.degreesOfFreedom + INITIAL_NOISE_OBSERVATIONS);
    }
  }

  /**
   * Makes one EP update. It fits a site's factor by matching moments, given the cavity distribution, which is what all
   * other sites predict.
   */
  private updateSite(site: Site): void {
    const marginal = this.project(site.features);
    const cavityVariance = 1 / (1 / marginal.variance - site.precision);
    if (!(cavityVariance > 0 && cavityVariance < Infinity)) return;
    const cavityMean = cavityVariance * (marginal.mean / marginal.variance - site.shift);
    const total = cavityVariance + this.noiseVariance;
    const scale = Math.sqrt(total);
    const [z, truncatedVariance] = truncatedMoments((site.low - cavityMean) / scale, (site.high - cavityMean) / scale);
    const mean = cavityMean + (cavityVariance / scale) * z;
    const variance = cavityVariance * (1 - (cavityVariance / total) * (1 - truncatedVariance));
    const precision = 1 / variance - 1 / cavityVariance;
    const shift = mean / variance - cavityMean / cavityVariance;
    this.multiplyByFactor(marginal, precision - site.precision, shift - site.shift);
    site.precision = precision;
    site.shift = shift;
    this.residualSquares += (this.noiseVariance * z) ** 2 / total;
    this.degreesOfFreedom += (this.noiseVariance / total) * (1 - truncatedVariance);
  }

  /** Returns the posterior of the response without noise. It also stores covariance × features in `gain`. */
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

  /**
   * Multiplies the posterior by a normal factor on the response that was last passed to `project`. This is a rank-one
   * update.
   */
  private multiplyByFactor(marginal: { mean: number; variance: number }, precision: number, shift: number): void {
    const { size, covariance, gain, weights } = this;
    const denominator = 1 + precision * marginal.variance;
    const step = (shift - precision * marginal.mean) / denominator;
    for (let row = 0, at = 0; row < size; row++) {
      weights[row] += step * gain[row];
      const factor = (precision / denominator) * gain[row];
      for (let column = 0; column <= row; column++) covariance[at++] -= factor * gain[column];
    }
  }
}
