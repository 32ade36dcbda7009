// Probabilistic bisection, which estimates the level on a path at which run times lie in the band.
//
//   effort = target + slope × (level − root) + normal noise
//
// Effort is here the natural logarithm of the search time, as `effortOf` gives it, and the root is the level at which
// the effort meets the target. The root and the slope are unknown, and their posterior is kept on a grid. Each result
// multiplies it by a likelihood, which is that of an interval for a timeout or a trivial run. A constant is added to
// each likelihood, so that one outlier cannot rule out the true root.
import { sum } from 'simple-statistics';
import { clamp } from '../scale.js';
import type { Outcome } from '../tuner.js';
import { chanceAbove, type Interval } from './regression.js';

/** The posterior is kept for this many evenly spaced values of the root. */
const GRID_POINTS = 121;
/** The grid is centred on the prior mean, and is this many prior standard deviations wide. */
const GRID_WIDTH_IN_DEVIATIONS = 8;
/**
 * The prior of the root is Student's t with these degrees of freedom. Its heavy tails let results soon overrule a bad
 * prior.
 */
const PRIOR_DEGREES_OF_FREEDOM = 3;
/** The slopes that are considered, in natural logarithms of the search time for each unit of level. */
const SLOPES = [2, 5, 12, 30];
/** The standard deviation of the effort among the instances of one configuration. */
const NOISE_DEVIATION = 0.8;
/** The likelihood of a result that fits no slope, such as a trivial instance among hard ones. */
const OUTLIER_LIKELIHOOD = 0.02;
/** The posterior for another target is built from this many of the latest results, which bounds its cost. */
const RESULTS_FOR_NEW_TARGET = 40;

/**
 * A search is too short to time if it takes less than this share of its run, or of the search time that the band needs.
 */
const LEAST_SEARCH_SHARE = 0.1;
/**
 * The preparation counts as at most this share of the band's start, so that some of that time is left for the search.
 */
const MOST_PREPARATION_SHARE = 0.8;
/** A lower difficulty counts as this one, which keeps the logarithm of the time finite. */
const LEAST_DIFFICULTY = -10;

/**
 * Divides a run's search time by the search time with which that run would have reached the band, and returns the
 * logarithm. The interval is open above for a run that was cut off, and open below for a search that is too short to
 * time.
 */
export function effortOf(
  { censored, difficulty = censored ? 1 : 0.5, preparation = 0 }: Outcome,
  logWidth: number,
): Interval {
  const time = Math.exp(clamp(difficulty, LEAST_DIFFICULTY, 1) * logWidth);
  const before = Math.min(preparation || 0, MOST_PREPARATION_SHARE);
  const [search, needed] = [time - before, 1 - before];
  const effort = Math.log(Math.max(search, LEAST_SEARCH_SHARE * time) / needed);
  if (censored) return [effort, Infinity];
  return [search < LEAST_SEARCH_SHARE * Math.max(time, needed) ? -Infinity : effort, effort];
}

/** An estimate of the root and its standard deviation, both in levels. */
export interface Estimate {
  readonly mean: number;
  readonly deviation: number;
}

export class Bisection {
  private readonly roots: readonly number[];
  /** For each root on the grid, this holds the unnormalised probability of each slope. */
  private readonly posterior: number[][];
  private readonly results: [level: number, effort: Interval][] = [];

  /** `target` is the effort that is wanted. */
  constructor(
    private readonly prior: Estimate,
    private readonly target: number,
  ) {
    const { mean, deviation } = prior;
    const deviations = Array.from(
      { length: GRID_POINTS },
      (_, at) => GRID_WIDTH_IN_DEVIATIONS * (at / (GRID_POINTS - 1) - 0.5),
    );
    this.roots = deviations.map((z) => mean + z * deviation);
    const density = (z: number): number =>
      (1 + (z * z) / PRIOR_DEGREES_OF_FREEDOM) ** (-(PRIOR_DEGREES_OF_FREEDOM + 1) / 2);
    this.posterior = deviations.map((z) => SLOPES.map(() => density(z)));
  }

  /** Returns a bisection for another target, with the same prior and the latest results. */
  aimedAt(target: number): Bisection {
    const other = new Bisection(this.prior, target);
    for (const result of this.results.slice(-RESULTS_FOR_NEW_TARGET)) other.observe(...result);
    return other;
  }

  observe(level: number, [low, high]: Interval): void {
    this.results.push([level, [low, high]]);
    const total = sum(this.posterior.flat());
    for (const [at, root] of this.roots.entries()) {
      for (const [index, slope] of SLOPES.entries()) {
        const effort = { mean: this.target + slope * (level - root), deviation: NOISE_DEVIATION };
        const likelihood =
          low === high
            ? Math.exp(-(((low - effort.mean) / NOISE_DEVIATION) ** 2) / 2)
            : chanceAbove(effort, low) - chanceAbove(effort, high);
        this.posterior[at][index] *= (likelihood + OUTLIER_LIKELIHOOD) / total;
      }
    }
  }

  /** The median of the posterior, and half the width of its middle 68%. */
  get estimate(): Estimate {
    return { mean: this.quantile(0.5), deviation: (this.quantile(0.84) - this.quantile(0.16)) / 2 };
  }

  /** The level below which the root lies with this probability. */
  quantile(probability: number): number {
    const masses = this.posterior.map((slopes) => sum(slopes));
    let left = probability * sum(masses);
    const at = masses.findIndex((mass) => {
      left -= mass;
      return left <= 0;
    });
    return this.roots.at(at) as number;
  }
}
