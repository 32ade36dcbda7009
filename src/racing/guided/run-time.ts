import { clamp } from '../scale.js';
import type { Outcome, TunerOptions } from '../tuner.js';
import type { Basis, Point } from './basis.js';
import { BINS } from './cost.js';
import { EffortByType } from './effort-by-type.js';
import { LADDER_PARTS } from './empty-steps.js';
import { chanceAbove, type Interval, Regression, regressionOn } from './regression.js';
import { Response } from './response.js';
import type { Weights } from './weights.js';

/** Effort is the log of search time over the band's start, in this unit. It is also the log width of an unknown band. */
const UNIT = 2;
/** Observations are cut to this, so that no outlier rules a fit. */
const MOST_EFFORT = 3;
/** A search shorter than this share of its preparation cannot be timed. */
const RESOLUTION = 0.02;

/** Before any evidence, of the log of preparation over the band's start. Its level, with this variance, is anyone's guess. */
const PREPARATION = { centre: -1, rise: 0.1, scale: 0.15, variance: 9, noise: 0.15, jitter: 0.08 };
/** Before any evidence, the middle of the space is taken to be this much above the middle of the band. */
const SEARCH = { centre: 0.3, scale: 1.15, noise: 0.45 };
/** The easiest runs are those within this share of the way from the easiest one to the band. */
const FLOOR = { prepared: 0.25, unprepared: 0.6 };

/** A run's time is that of its preparation, which grows gently with size, and that of its search, which can explode. */
export class RunTime {
  private readonly search: Response;
  private readonly byType: EffortByType;
  private readonly preparation: Regression;
  private isPrepared = false;
  readonly logWidth: number;
  /** The number of equal parts of the band for which chances are forecast. */
  readonly parts: number;
  private readonly mostEffort: number;
  private readonly edges: readonly number[];
  private easiest = 0;

  constructor(
    basis: Basis,
    private readonly weights: Weights,
    { bandRatio = Math.exp(UNIT), ladder }: Pick<TunerOptions, 'bandRatio' | 'ladder'> = {},
  ) {
    this.logWidth = Math.max(Math.log(bandRatio), 0.01);
    this.parts = ladder ? LADDER_PARTS : BINS;
    this.edges = Array.from({ length: this.parts + 1 }, (_, edge) => Math.exp((edge / this.parts) * this.logWidth));
    // A ladder has to tell its highest steps apart, however wide its band is.
    this.mostEffort = Math.max(MOST_EFFORT, ladder ? this.logWidth / UNIT : 0);
    const { centre, scale, noise } = SEARCH;
    const middle = this.logWidth / 2 / UNIT;
    const belief = { centre: middle + centre, scale, rise: weights.startSmall };
    this.search = new Response(regressionOn(basis, belief, noise, true), middle, noise);
    this.byType = new EffortByType(basis, belief);
    const { means, variances } = basis.prior(PREPARATION);
    this.preparation = new Regression(
      { means, variances: variances.with(0, PREPARATION.variance) },
      { noise: PREPARATION.noise, learnsNoise: true },
    );
  }

  effortOf(outcome: Outcome): number {
    const { difficulty = outcome.censored ? 1 : 0.5 } = outcome;
    const preparation = this.preparationOf(outcome);
    const search = Math.max(Math.exp(difficulty * this.logWidth) - preparation, RESOLUTION * preparation);
    return clamp(Math.log(search) / UNIT, -MOST_EFFORT, this.mostEffort);
  }

  /** By how much effort a run fell short of the band. */
  shortfall(outcome: Outcome): number {
    return this.effortOf({ ...outcome, difficulty: 0 }) - this.effortOf(outcome);
  }

  observe(point: Point, outcome: Outcome, parentEffort?: number): void {
    const preparation = this.preparationOf(outcome);
    if (preparation > 0) {
      this.isPrepared = true;
      this.preparation.observe(point.features, Math.log(preparation), Math.log(preparation));
    }
    this.easiest = Math.min(this.easiest, this.effortOf(outcome));
    const effort = this.intervalOf(outcome);
    this.search.observe(point, ...effort, parentEffort);
    if (this.weights.types > 0) this.byType.observe(point, effort, outcome.satisfiable);
  }

  /** Of the effort. The fastest runs measure the solver's fixed costs, and only bound their search from above. */
  intervalOf(outcome: Outcome): Interval {
    const { censored } = outcome;
    const effort = this.effortOf(outcome);
    const floor = this.easiest * (1 - (this.preparationOf(outcome) > 0 ? FLOOR.prepared : FLOOR.unprepared));
    return [!censored && effort < floor ? -Infinity : effort, censored ? Infinity : effort];
  }

  /** For each end of a part of the band, the chance that a run takes longer. */
  chancesAbove(point: Point, parentEffort?: number): number[] {
    const byType = parentEffort === undefined ? this.byType.predict(point) : undefined;
    const efforts = byType ?? [this.search.predict(point, parentEffort)];
    const given = (edge: number, preparation: number): number =>
      preparation >= edge
        ? 1
        : efforts.reduce((chance, effort) => chance * chanceAbove(effort, Math.log(edge - preparation) / UNIT), 1);
    if (!this.isPrepared) return this.edges.map((edge) => given(edge, 0));
    const mean = this.preparation.mean(point.features);
    const [short, long] = [Math.exp(mean - PREPARATION.jitter), Math.exp(mean + PREPARATION.jitter)];
    return this.edges.map((edge) => (given(edge, short) + given(edge, long)) / 2);
  }

  private preparationOf({ preparation = 0 }: Outcome): number {
    return Number.isFinite(preparation) ? this.weights.preparation * preparation : 0;
  }
}
