// The mean of log ratios of times, some of them censored, with an interval that may be looked at after every instance.
//
// 1. A censored normal model (Tobin, 1958) is fitted to all pairs of runs, with equal weight on each instance. Each pair is
//    then replaced by its expected value under that fit, stretched about the mean by the information that censoring lost.
// 2. The mean of each instance is one observation. With n of them, a deviation s and k = 1 + gn, the half width is
//    s √((n − 1)(q − 1) / (n (1 − q/k))), where q = (k / α²)^(1/n). This inverts the Bayes factor of Student's t-test with
//    a N(0, g) prior on the effect size, which is a test martingale (Lai, 1976). So the chance that the interval ever
//    misses the mean is at most α, however often it is looked at.
// 3. Instances of one family, such as one sample's, may share an effect. Its variance is estimated by a one-way analysis of
//    variance, and widens the interval as in a random-effects meta-analysis.
import jStat from 'jstat';
import { mean, sampleStandardDeviation, sum } from 'simple-statistics';
import { groupBy } from '../instance/numbers.js';
import type { Interval } from '../racing/guided/regression.js';
import { normalQuantile, truncatedMoments } from '../racing/statistics.js';

/** The g above. A larger one decides sooner when few instances agree closely, and is a little wider on many. */
const PRIOR_VARIANCE = 2;
/** Log ratios are taken to vary by at least this much, so that a few equal timings prove nothing. */
const LEAST_DEVIATION = 0.01;
/** With a smaller share of exact pairs the fit would be a guess, so each censored pair counts as its bound. */
const LEAST_EXACT_SHARE = 0.5;
const FIT_STEPS = 200;
const FIT_TOLERANCE = 1e-7;

/** The runs on one instance. */
export interface Observation {
  /** Instances with the same one are not independent of each other. */
  readonly family: string;
  /** The log ratio of each pair of runs. One end is infinite if a run was cut off. */
  readonly pairs: readonly Interval[];
}

export interface MeanInterval {
  readonly mean: number;
  /** It is infinite while there are too few instances. */
  readonly halfWidth: number;
  /** Most pairs were cut off and count as their bounds, so the true difference is larger. */
  readonly isBound: boolean;
}

/** `alpha` is the chance that the interval ever misses. There must be at least one instance. */
export function meanInterval(instances: readonly Observation[], alpha: number): MeanInterval {
  const { values, isBound } = instanceValues(instances.map(({ pairs }) => pairs));
  const families = instances.map(({ family }) => family);
  const shared = normalQuantile(1 - alpha / 2) * Math.sqrt(familyVariance(values, families));
  return { mean: mean(values), halfWidth: Math.hypot(sequentialHalfWidth(values, alpha), shared), isBound };
}

/** The log ratio of a pair, or its bound if it is censored. */
export function boundOf([low, high]: Interval): number {
  return Number.isFinite(low) ? low : high;
}

/** The one-sided t-test, for a number of values that was fixed beforehand. */
export function isSurelyAbove(values: readonly number[], bound: number, alpha: number): boolean {
  if (values.length < 2) return false;
  const error = deviationOf(values) / Math.sqrt(values.length);
  return mean(values) - jStat.studentt.inv(1 - alpha, values.length - 1) * error > bound;
}

function deviationOf(values: readonly number[]): number {
  return Math.max(LEAST_DEVIATION, sampleStandardDeviation([...values]));
}

function sequentialHalfWidth(values: readonly number[], alpha: number): number {
  const { length: n } = values;
  const k = 1 + PRIOR_VARIANCE * n;
  const q = (k / alpha ** 2) ** (1 / n);
  return q < k ? deviationOf(values) * Math.sqrt(((n - 1) * (q - 1)) / (n * (1 - q / k))) : Infinity;
}

/** Fits by expectation maximisation. */
function instanceValues(pairs: readonly (readonly Interval[])[]): { values: number[]; isBound: boolean } {
  const overall = <Item>(items: readonly (readonly Item[])[], value: (item: Item) => number): number =>
    mean(items.map((own) => mean(own.map(value))));
  const exactShare = overall(pairs, ([low, high]) => Number(low === high));
  if (exactShare === 1 || exactShare < LEAST_EXACT_SHARE)
    return { values: pairs.map((own) => mean(own.map(boundOf))), isBound: exactShare < 1 };

  let centre = overall(pairs, boundOf);
  let variance = overall(pairs, (pair) => (boundOf(pair) - centre) ** 2);
  for (let step = 1; ; step++) {
    const deviation = Math.max(LEAST_DEVIATION, Math.sqrt(variance));
    const expected = pairs.map((own) =>
      own.map(([low, high]) => {
        if (low === high) return { value: low, unknown: 0 };
        const [z, unknown] = truncatedMoments((low - centre) / deviation, (high - centre) / deviation);
        return { value: centre + deviation * z, unknown };
      }),
    );
    const before = centre;
    centre = overall(expected, ({ value }) => value);
    variance = overall(expected, ({ value, unknown }) => (value - centre) ** 2 + unknown * deviation ** 2);
    if (step < FIT_STEPS && Math.abs(centre - before) > FIT_TOLERANCE) continue;
    const information = 1 - overall(expected, ({ unknown }) => unknown);
    const values = expected.map((own) => centre + (mean(own.map(({ value }) => value)) - centre) / information);
    return { values, isBound: false };
  }
}

/** What the effects that families share add to the variance that the mean of independent instances would have. */
function familyVariance(values: readonly number[], families: readonly string[]): number {
  const parts = [...groupBy(values.keys(), (at) => families[at]).values()].map((own) => own.map((at) => values[at]));
  const [n, k, centre] = [values.length, parts.length, mean([...values])];
  if (k < 2 || n === k) return 0;
  const between = sum(parts.map((own) => own.length * (mean(own) - centre) ** 2)) / (k - 1);
  const within = sum(parts.map(squaresAboutMean)) / (n - k);
  const squaredSizes = sum(parts.map(({ length }) => length ** 2));
  const usualSize = (n - squaredSizes / n) / (k - 1);
  return (Math.max(0, between - within) / usualSize) * ((squaredSizes - n) / n ** 2);
}

export function squaresAboutMean(values: readonly number[]): number {
  const centre = sum([...values]) / values.length;
  return sum(values.map((value) => (value - centre) ** 2));
}
