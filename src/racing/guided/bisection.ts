// Probabilistic bisection for the place on a path at which run times lie in the band.
//
// The model is: effort = target + slope × (level − place) + normal noise, where effort is the logarithm of the search
// time. The place and the slope are unknown. Each result multiplies the belief about them by its likelihood, so a
// timeout, a trivial run and a near miss each count for what they show, and one unlucky instance misleads nobody.
import { sum } from 'simple-statistics';
import { clamp } from '../scale.js';
import type { Outcome } from '../tuner.js';
import { chanceAbove, type Interval } from './regression.js';

/** The belief is kept for this many evenly spaced places. */
const PLACES = 121;
/** The slopes that are considered, in natural logarithms of the search time for each unit of level. */
const SLOPES = [2, 5, 12, 30];
/** The standard deviation of the effort among the instances of one configuration. */
const NOISE = 0.8;
/** The likelihood of a result that fits no slope, such as a trivial instance among hard ones. */
const OUTLIER_LIKELIHOOD = 0.02;

/** A belief about another target is built from this many of the latest results, which bounds its cost. */
const RESULTS_FOR_NEW_TARGET = 40;

/** A search that takes less than this share of its run, or of what the band asks for, is too short to time. */
const LEAST_SHARE = 0.1;
/** The preparation counts as at most this share of the band's start, so that some of that is left for the search. */
const MOST_PREPARATION = 0.8;

/** The logarithm of a run's search time, over the search time with which that run would have reached the band. */
export function effortOf(
  { censored, difficulty = censored ? 1 : 0.5, preparation = 0 }: Outcome,
  logWidth: number,
): Interval {
  const time = Math.exp(clamp(difficulty, -10, 1) * logWidth);
  const before = Math.min(preparation || 0, MOST_PREPARATION);
  const [search, needed] = [time - before, 1 - before];
  const effort = Math.log(Math.max(search, LEAST_SHARE * time) / needed);
  if (censored) return [effort, Infinity];
  return [search < LEAST_SHARE * Math.max(time, needed) ? -Infinity : effort, effort];
}

/** A normal belief about the place, in levels. */
export interface Guess {
  readonly mean: number;
  readonly deviation: number;
}

export class Bisection {
  private readonly places: readonly number[];
  /** For each place, the probability of each slope there. */
  private readonly belief: number[][];
  private readonly results: [level: number, effort: Interval][] = [];

  /** `target` is the effort that is wanted. The belief covers four deviations on each side of the guess. */
  constructor(
    private readonly prior: Guess,
    private readonly target: number,
  ) {
    const { mean, deviation } = prior;
    const deviations = Array.from({ length: PLACES }, (_, at) => 8 * (at / (PLACES - 1) - 0.5));
    this.places = deviations.map((z) => mean + z * deviation);
    // The tails are those of Student's t, so that a bad guess is soon overruled.
    this.belief = deviations.map((z) => SLOPES.map(() => (1 + (z * z) / 3) ** -2));
  }

  /** What the same results say about the place of another effort. */
  aimedAt(target: number): Bisection {
    const other = new Bisection(this.prior, target);
    for (const result of this.results.slice(-RESULTS_FOR_NEW_TARGET)) other.observe(...result);
    return other;
  }

  observe(level: number, [low, high]: Interval): void {
    this.results.push([level, [low, high]]);
    const total = sum(this.belief.flat());
    for (const [at, place] of this.places.entries()) {
      for (const [index, slope] of SLOPES.entries()) {
        const effort = { mean: this.target + slope * (level - place), deviation: NOISE };
        const likelihood =
          low === high
            ? Math.exp(-(((low - effort.mean) / NOISE) ** 2) / 2)
            : chanceAbove(effort, low) - chanceAbove(effort, high);
        this.belief[at][index] *= (likelihood + OUTLIER_LIKELIHOOD) / total;
      }
    }
  }

  /** The median of the belief, and half the width of its middle 68%. */
  get guess(): Guess {
    return { mean: this.quantile(0.5), deviation: (this.quantile(0.84) - this.quantile(0.16)) / 2 };
  }

  /** The level below which the place lies with this probability. */
  quantile(probability: number): number {
    const masses = this.belief.map((slopes) => sum(slopes));
    let left = probability * sum(masses);
    const at = masses.findIndex((mass) => {
      left -= mass;
      return left <= 0;
    });
    return this.places.at(at) as number;
  }
}
