import { mean } from 'simple-statistics';
import { isRejection, isSuccess } from '../ledger.js';
import { clamp } from '../scale.js';
import type { Outcome, TunerOptions } from '../tuner.js';
import type { Basis, Point } from './basis.js';
import { BINS, binOf, CostClass, CostModel } from './cost.js';
import type { Rewards } from './coverage.js';
import { chanceAbove, type Regression, regressionOn } from './regression.js';
import { Response } from './response.js';
import { RunTime } from './run-time.js';
import type { Weights } from './weights.js';

/** Log time ratios are cut to this, so that no outlier rules a fit. */
const MAX_ADVANTAGE = 4;
/** The most successes that an optimistic stage keeps for when it first sees a failure. */
const MAX_DEFERRED = 1000;

/** Before any evidence, two solvers are taken to be equal. */
const ADVANTAGE = { centre: 0, scale: 0.6, noise: 1 };
/** The probit of passing a stage: about five in six where failure is the exception, and one in two otherwise. */
const [LIKELY, EVEN] = [1, 0];
/** Multiplies the prior deviations of a stage's model. */
const STAGE_SCALE = 1.3;
/** How much less likely larger values are taken to make an answer in time, for each unit of `startSmall`. */
const TIMEOUT_RISE = -0.8;

/** The least that an evaluation is charged, in runs at the bottom of the band, since it also uses up budget. */
const LEAST_COST = 0.3;
/** A neighbour's configuration is compiled already. */
const NEIGHBOUR_COST = 0.95;
/** What a new configuration's run teaches, under any limit, is worth this many instances for each unit of the band's log width. */
const LESSON = 0.02;
/** Those instances count as at most this many of the least wanted, or a want of slow ones would cut every run short. */
const MOST_USUAL = 4;
/** With bumps, the direct model of timeouts can tell the erratic side of a phase transition from the steady one. */
const SMALL_SPACE_TIMEOUTS = 2.5;
/** An abandoned run counts as a timeout if it had this chance of becoming one. */
const HOPELESS = 0.75;

/** A probit model of whether an evaluation gets past some stage. */
class Stage {
  /** Until something fails, an optimistic stage is certain and does no work. */
  private deferred?: Point[];

  constructor(
    private readonly model: Regression,
    isOptimistic: boolean,
  ) {
    if (isOptimistic) this.deferred = [];
  }

  observe(point: Point, passed: boolean): void {
    if (passed && this.deferred) {
      if (this.deferred.length < MAX_DEFERRED) this.deferred.push(point);
      return;
    }
    for (const { features } of this.deferred ?? []) this.model.observe(features, 0, Infinity);
    this.deferred = undefined;
    this.model.observe(point.features, passed ? 0 : -Infinity, passed ? Infinity : 0);
  }

  chance({ features }: Point): number {
    return this.deferred ? 1 : chanceAbove(this.model.predict(features), 0);
  }
}

export interface Forecast {
  /** That the evaluation gives an accepted instance. */
  readonly chance: number;
  /** That it gives an accepted instance in a part of the band that has a reward. */
  readonly rewardedChance: number;
  readonly reward: number;
  /** CPU time, up to a common factor. */
  readonly cost: number;
  /** The limit that gives most reward for the cost, if that is not the end of the band. */
  readonly giveUpAt?: number;
}

/** What a neighbour inherits from an instance. */
export interface Measures {
  readonly effort: number;
  readonly advantage?: number;
}

/** Predicts each stage of an evaluation, given that it got past the earlier ones. */
export class Surrogate {
  /** The generator gives a new instance, or fails quickly. */
  private readonly generated: Stage;
  /** The instance is timed: the generator does not time out, the solver does not crash, and it is of the right kind. */
  private readonly timed: Stage;
  readonly time: RunTime;
  /** An instance that is not too easy is answered in time, by the favoured solver if there are two. */
  private readonly answered: Stage;
  private readonly advantage: Response;
  /** An instance with the right times is accepted. */
  private readonly wanted: Stage;
  private readonly cost: CostModel;
  private readonly timeoutWeight: number;
  private comparesSolvers = false;
  /** The `advantage` above which the favoured solver's lead counts. */
  wantedLead = 0;

  constructor(
    basis: Basis,
    private readonly weights: Weights,
    private readonly givesUp: boolean,
    band?: Pick<TunerOptions, 'bandRatio' | 'ladder'>,
  ) {
    const stage = (centre: number, rise: number) =>
      new Stage(regressionOn(basis, { centre, rise, scale: STAGE_SCALE }, 1, false), centre > 0);
    const { startSmall } = weights;
    this.generated = stage(LIKELY, 0);
    this.timed = stage(LIKELY, TIMEOUT_RISE * startSmall);
    this.time = new RunTime(basis, weights, band);
    this.answered = stage(EVEN, TIMEOUT_RISE * startSmall);
    this.advantage = new Response(
      regressionOn(basis, { ...ADVANTAGE, rise: 0 }, ADVANTAGE.noise, true),
      0,
      ADVANTAGE.noise,
    );
    this.wanted = stage(LIKELY, 0);
    this.timeoutWeight = weights.timeouts * (basis.isSmall ? SMALL_SPACE_TIMEOUTS : 1);
    this.cost = new CostModel(basis.slopes);
  }

  /** With `parent`, the instance was a neighbour of one with those measures. */
  observe(point: Point, outcome: Outcome, parent?: Measures): void {
    const costClass = this.observeStages(point, outcome, parent);
    const { cpuSeconds = Number.NaN } = outcome;
    if (costClass !== undefined && Number.isFinite(cpuSeconds)) this.cost.observe(point, costClass, cpuSeconds);
  }

  forecast(point: Point, { bins: rewards, arrears }: Rewards, parent?: Measures): Forecast {
    const { weights, comparesSolvers } = this;
    const costs = this.cost.costs(point).map((cost, _, all) => Math.max(cost, LEAST_COST * all[CostClass.band]));
    const { parts, logWidth } = this.time;
    // Costs are learnt for each bin. Within a bin, they are taken to follow the run time.
    const costOf = (part: number): number => {
      const middle = (part + 0.5) / parts;
      const bin = binOf(middle);
      return costs[CostClass.band + bin] * Math.exp(logWidth * (middle - (bin + 0.5) / BINS));
    };
    const [notEasy, ...beyond] = this.time.chancesAbove(point, parent?.effort);
    // With two solvers the base solver may take as long as it likes.
    if (comparesSolvers) beyond[parts - 1] = 0;
    // Where instances are either trivial or hopeless, the model of run time alone would expect them in between.
    const answered = this.answered.chance(point);
    const inBand = (notEasy - beyond[parts - 1]) / notEasy;
    const correction = comparesSolvers ? answered : parent ? 1 : (answered / (inBand + 1e-9)) ** this.timeoutWeight;

    const generated = this.generated.chance(point) ** weights.failures;
    const timed = generated * this.timed.chance(point) ** weights.failures;
    const wins = comparesSolvers
      ? chanceAbove(this.advantage.predict(point, parent?.advantage), Math.min(this.wantedLead, MAX_ADVANTAGE))
      : 1;
    const kept = timed * wins * this.wanted.chance(point) ** weights.failures;
    const failing = (1 - generated) * costs[CostClass.failed] + (generated - timed) * costs[CostClass.untimed];
    const usualReward = Math.min(mean([...rewards]), MOST_USUAL * Math.min(...rewards));
    const lesson = parent ? 0 : LESSON * this.time.logWidth * usualReward;

    let [chance, reward, repaid, spent] = [0, 0, 0, (1 - notEasy) * costs[CostClass.easy]];
    let rewardedChance = 0;
    let best: Forecast | undefined;
    for (let bin = 0; bin < parts; bin++) {
      const share = correction * ((bin === 0 ? notEasy : beyond[bin - 1]) - beyond[bin]);
      chance += share;
      if (rewards[bin] > 0) rewardedChance += share;
      reward += share * rewards[bin];
      repaid += share * arrears[bin];
      spent += share * costOf(bin);
      const isLast = bin === parts - 1;
      if (!isLast && !this.givesUp) continue;
      const unfinished = isLast ? costs[CostClass.hard] : Math.sqrt(costOf(bin) * costOf(bin + 1));
      const forecast = {
        chance: kept * chance,
        rewardedChance: kept * rewardedChance,
        reward: kept * reward * (chance > 0 ? Math.exp(repaid / chance) : 1),
        cost: (parent ? NEIGHBOUR_COST : 1) * (failing + timed * (spent + (notEasy - chance) * unfinished)),
        giveUpAt: isLast ? undefined : (bin + 1) / parts,
      };
      if (!best || (forecast.reward + lesson) / forecast.cost >= (best.reward + lesson) / best.cost) best = forecast;
    }
    return best as Forecast;
  }

  /** Returns the cost class. An abandoned run has none. */
  private observeStages(point: Point, outcome: Outcome, parent?: Measures): number | undefined {
    const isGenerated = !isRejection(outcome) && !outcome.duplicate;
    this.generated.observe(point, isGenerated);
    if (!isGenerated) return CostClass.failed;

    // An evaluator that reports penalties alone is taken to succeed in the middle of the band.
    const { difficulty = isSuccess(outcome) ? 0.5 : Number.NaN, censored = false, advantage } = outcome;
    const isTimed = !Number.isNaN(difficulty) && outcome.looseness === undefined;
    this.timed.observe(point, isTimed);
    if (!isTimed) return CostClass.untimed;

    const hasRival = advantage !== undefined && !Number.isNaN(advantage);
    const isAbandoned = this.givesUp && censored && difficulty < 1;
    // Taken before the run itself moves the model.
    const expected = isAbandoned && !parent ? this.time.chancesAbove(point) : undefined;
    this.time.observe(point, outcome, parent?.effort);

    if (hasRival) {
      this.comparesSolvers = true;
      const lead = clamp(advantage, -MAX_ADVANTAGE, MAX_ADVANTAGE);
      this.advantage.observe(point, lead, censored && lead > 0 ? Infinity : lead, parent?.advantage);
    }
    if (difficulty < 0) return CostClass.easy;
    if (isAbandoned) {
      const { parts } = this.time;
      if (expected && expected[parts] > HOPELESS * expected[Math.floor(difficulty * parts)])
        this.answered.observe(point, false);
      return undefined;
    }

    const isAnswered = hasRival || (!censored && difficulty <= 1);
    if (!parent || hasRival) this.answered.observe(point, isAnswered);
    if (!isAnswered) return CostClass.hard;
    if (!hasRival || advantage > 0) this.wanted.observe(point, isSuccess(outcome));
    return CostClass.band + binOf(difficulty);
  }
}
