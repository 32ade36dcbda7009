// The model of run time. A run consists of preparation, such as flattening, which grows gently with size, and of
// search, which can grow exponentially. With times as multiples of the band's start:
//
//   time = preparation + exp(LOG_TIME_PER_EFFORT × effort)
//
// The effort and the log of the preparation each have a Bayesian linear regression on the basis, so both times are
// log-normal. That of the effort is censored (a Tobit model): a timeout is a lower bound, and a very fast run is an
// upper bound.
import { clamp } from '../scale.js';
import type { Outcome, TunerOptions } from '../tuner.js';
import type { Basis, Belief, Point } from './basis.js';
import { BINS } from './cost.js';
import { EffortByType } from './effort-by-type.js';
import { LADDER_PARTS } from './empty-steps.js';
import { chanceAbove, type Interval, Regression, regressionOn } from './regression.js';
import { Response } from './response.js';
import type { Weights } from './weights.js';

/** One unit of effort is this many natural logarithms of search time. */
const LOG_TIME_PER_EFFORT = 2;
/** Without the option `bandRatio`, the logarithm of the band's end over its start is taken to be this. */
const DEFAULT_LOG_WIDTH = 2;
/** A band with a smaller log width counts as this wide, so that its bins are not empty intervals. */
const LEAST_LOG_WIDTH = 0.01;
/** Observed efforts are clamped to within this of zero, so that no outlier dominates a fit. */
const MOST_EFFORT = 3;
/** A search counts as at least this share of its preparation, since a shorter one cannot be timed. */
const LEAST_SEARCH_SHARE = 0.02;

/** The prior of the log preparation, which is expected to grow only gently with each parameter. */
const PREPARATION_PRIOR: Belief = { centre: -1, rise: 0.1, scale: 0.15 };
/**
 * The prior variance of that regression's constant. It is large because the general level of the preparation is
 * unknown.
 */
const PREPARATION_CONSTANT_VARIANCE = 9;
/** The standard deviation of the noise in the log preparation, until it has been learnt. */
const PREPARATION_NOISE_DEVIATION = 0.15;
/** A forecast averages over two values of the log preparation, which lie this far on each side of the predicted one. */
const PREPARATION_FORECAST_OFFSET = 0.08;

/** Before any evidence, the middle of the space is taken to need this much more effort than the middle of the band. */
const PRIOR_EFFORT_ABOVE_BAND = 0.3;
/** A factor on the prior standard deviations of the effort's weights. */
const EFFORT_PRIOR_SCALE = 1.15;
/** The standard deviation of the noise in the effort, until it has been learnt. */
const EFFORT_NOISE_DEVIATION = 0.45;
/**
 * A run is very fast if its effort lies within this share of the way from the least effort so far to the band's start.
 */
const VERY_FAST_SHARE = 0.25;
/** The same share for a run whose preparation is unknown, and so counts as part of its search. */
const VERY_FAST_SHARE_WITHOUT_PREPARATION = 0.6;

export class RunTime {
  private readonly search: Response;
  private readonly byType: EffortByType;
  private readonly preparation: Regression;
  private hasSeenPreparation = false;
  /** The natural logarithm of the band's end over its start. */
  readonly logWidth: number;
  /** The number of equal parts of the band for which chances are forecast. */
  readonly parts: number;
  private readonly mostEffort: number;
  private readonly edges: readonly number[];
  private leastEffort = 0;

  constructor(
    basis: Basis,
    private readonly weights: Weights,
    { bandRatio = Math.exp(DEFAULT_LOG_WIDTH), ladder }: Pick<TunerOptions, 'bandRatio' | 'ladder'> = {},
  ) {
    this.logWidth = Math.max(Math.log(bandRatio), LEAST_LOG_WIDTH);
    this.parts = ladder ? LADDER_PARTS : BINS;
    this.edges = Array.from({ length: this.parts + 1 }, (_, edge) => Math.exp((edge / this.parts) * this.logWidth));
    // A ladder has to tell its highest steps apart, however wide its band is.
    this.mostEffort = Math.max(MOST_EFFORT, ladder ? this.logWidth / LOG_TIME_PER_EFFORT : 0);
    const noise = EFFORT_NOISE_DEVIATION;
    const middle = this.logWidth / 2 / LOG_TIME_PER_EFFORT;
    const belief = { centre: middle + PRIOR_EFFORT_ABOVE_BAND, scale: EFFORT_PRIOR_SCALE, rise: weights.startSmall };
    this.search = new Response(regressionOn(basis, belief, noise, true), middle, noise);
    this.byType = new EffortByType(basis, belief);
    const { means, variances } = basis.prior(PREPARATION_PRIOR);
    this.preparation = new Regression(
      { means, variances: variances.with(0, PREPARATION_CONSTANT_VARIANCE) },
      { noise: PREPARATION_NOISE_DEVIATION, learnsNoise: true },
    );
  }

  effortOf(outcome: Outcome): number {
    const { difficulty = outcome.censored ? 1 : 0.5 } = outcome;
    const preparation = this.preparationOf(outcome);
    const search = Math.max(Math.exp(difficulty * this.logWidth) - preparation, LEAST_SEARCH_SHARE * preparation);
    return clamp(Math.log(search) / LOG_TIME_PER_EFFORT, -MOST_EFFORT, this.mostEffort);
  }

  /** Returns how much more effort a run would have needed to reach the band. */
  shortfall(outcome: Outcome): number {
    return this.effortOf({ ...outcome, difficulty: 0 }) - this.effortOf(outcome);
  }

  observe(point: Point, outcome: Outcome, parentEffort?: number): void {
    const preparation = this.preparationOf(outcome);
    if (preparation > 0) {
      this.hasSeenPreparation = true;
      this.preparation.observe(point.features, Math.log(preparation), Math.log(preparation));
    }
    this.leastEffort = Math.min(this.leastEffort, this.effortOf(outcome));
    const effort = this.intervalOf(outcome);
    this.search.observe(point, ...effort, parentEffort);
    if (this.weights.types > 0) this.byType.observe(point, effort, outcome.satisfiable);
  }

  /**
   * Returns the bounds on a run's effort. A very fast run measures the solver's fixed costs, so it gives only an upper
   * bound.
   */
  intervalOf(outcome: Outcome): Interval {
    const { censored } = outcome;
    const effort = this.effortOf(outcome);
    const veryFastBelow =
      this.leastEffort *
      (1 - (this.preparationOf(outcome) > 0 ? VERY_FAST_SHARE : VERY_FAST_SHARE_WITHOUT_PREPARATION));
    return [!censored && effort < veryFastBelow ? -Infinity : effort, censored ? Infinity : effort];
  }

  /**
   * For each boundary of the band's parts, from its start to its end, returns the probability that a run takes longer.
   */
  chancesAbove(point: Point, parentEffort?: number): number[] {
    const byType = parentEffort === undefined ? this.byType.predict(point) : undefined;
    const efforts = byType ?? [this.search.predict(point, parentEffort)];
    const given = (edge: number, preparation: number): number =>
      preparation >= edge
        ? 1
        : efforts.reduce(
            (chance, effort) => chance * chanceAbove(effort, Math.log(edge - preparation) / LOG_TIME_PER_EFFORT),
            1,
          );
    if (!this.hasSeenPreparation) return this.edges.map((edge) => given(edge, 0));
    const mean = this.preparation.mean(point.features);
    const [short, long] = [Math.exp(mean - PREPARATION_FORECAST_OFFSET), Math.exp(mean + PREPARATION_FORECAST_OFFSET)];
    return this.edges.map((edge) => (given(edge, short) + given(edge, long)) / 2);
  }

  private preparationOf({ preparation = 0 }: Outcome): number {
    return Number.isFinite(preparation) ? this.weights.preparation * preparation : 0;
  }
}
