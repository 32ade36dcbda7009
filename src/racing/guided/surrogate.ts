// The surrogate model, which forecasts the reward and the CPU cost of a trial. It is a hurdle model: an evaluation must
// pass several stages, and each has a Bayesian regression that is conditional on the earlier ones.
//
//   P(accepted in part i of the band) = P(generated) × P(timed) × P(time in part i) × correction × P(win) × P(wanted)
//
// P(time in part i) comes from `RunTime`. P(win) comes from a censored regression of the advantage, and is 1 with one
// solver. The other stages are probit models. The correction blends in a direct probit model of whether the solver
// answers.
import { mean } from 'simple-statistics';
import { isRejection, isSuccess } from '../ledger.js';
import { clamp } from '../scale.js';
import type { Outcome, TunerOptions } from '../tuner.js';
import type { Basis, Belief, Point } from './basis.js';
import { BINS, binOf, CostClass, CostModel } from './cost.js';
import type { Rewards } from './coverage.js';
import { chanceAbove, type Regression, regressionOn } from './regression.js';
import { Response } from './response.js';
import { RunTime } from './run-time.js';
import type { Weights } from './weights.js';

/**
 * An advantage, which is a log ratio of times, is clamped to within this of zero, so that no outlier dominates a fit.
 */
const MAX_ADVANTAGE = 4;
/** A stage that has seen no failure yet keeps at most this many passes to learn from later. */
const MAX_DEFERRED = 1000;

/** The prior of the advantage, under which the two solvers are equally fast everywhere. */
const ADVANTAGE_PRIOR: Belief = { centre: 0, rise: 0, scale: 0.6 };
/** The standard deviation of the noise in the advantage, until it has been learnt. */
const ADVANTAGE_NOISE_DEVIATION = 1;
/** The prior probit of passing a stage at which failure is the exception. It is a probability of about five in six. */
const LIKELY_PROBIT = 1;
/** The prior probit of passing any other stage. It is a probability of one half. */
const EVEN_PROBIT = 0;
/** A factor on the prior standard deviations of a stage's weights. */
const STAGE_PRIOR_SCALE = 1.3;
/**
 * The prior slope of the probit of finishing in time, for each unit of `startSmall`. Larger values make timeouts
 * likelier.
 */
const IN_TIME_PRIOR_SLOPE = -0.8;

/**
 * An evaluation is charged at least this share of a run in the lowest bin, since it also uses up the budget of trials.
 */
const LEAST_COST = 0.3;
/** A neighbour costs this multiple of an unrelated instance, because its configuration is compiled already. */
const NEIGHBOUR_COST_FACTOR = 0.95;
/**
 * A run of a new configuration improves the models, whatever its time limit. When the limit is chosen, that is worth
 * this many typical rewards for each unit of the band's log width.
 */
const EXPLORATION_BONUS = 0.02;
/**
 * The typical reward is the mean over the bins, but at most this multiple of the least. Without the cap, a high reward
 * for slow instances would inflate the exploration bonus, and every run of a new configuration would be cut short.
 */
const MOST_TYPICAL_REWARD_RATIO = 4;
/**
 * The direct model of timeouts has this many times its usual weight in a space with radial basis functions. They let it
 * tell the erratic side of a phase transition from the steady side.
 */
const SMALL_SPACE_TIMEOUT_FACTOR = 2.5;
/** An abandoned run counts as a timeout if, having run so long, it had more than this probability of becoming one. */
const ABANDONED_AS_TIMEOUT_CHANCE = 0.75;
/** This is added to a probability that is a divisor and may be zero. */
const DIVISION_GUARD = 1e-9;

/** A probit model of whether an evaluation gets past some stage. */
class Stage {
  /** A stage that starts certain predicts a pass until its first failure. Until then it only stores its passes here. */
  private deferred?: Point[];

  constructor(
    private readonly model: Regression,
    startsCertain: boolean,
  ) {
    if (startsCertain) this.deferred = [];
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
  /** The probability that the evaluation gives an accepted instance. */
  readonly chance: number;
  /** The probability that it gives an accepted instance in a part of the band that has a reward. */
  readonly rewardedChance: number;
  /** The expected reward. */
  readonly reward: number;
  /** The expected CPU time, up to a factor that all forecasts share. */
  readonly cost: number;
  /**
   * The time limit, as a difficulty, that gives most reward for the cost. It is absent if that is the end of the band.
   */
  readonly giveUpAt?: number;
}

/** What a neighbour inherits from an instance. */
export interface Measures {
  readonly effort: number;
  readonly advantage?: number;
}

/** Predicts each stage of an evaluation, given that it got past the earlier ones. */
export class Surrogate {
  /** The generator gives a new instance. Otherwise it has failed quickly. */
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
  /** The favoured solver wins if the `advantage` is above this. */
  wantedAdvantage = 0;

  constructor(
    basis: Basis,
    private readonly weights: Weights,
    private readonly givesUp: boolean,
    band?: Pick<TunerOptions, 'bandRatio' | 'ladder'>,
  ) {
    const stage = (centre: number, rise: number) =>
      new Stage(regressionOn(basis, { centre, rise, scale: STAGE_PRIOR_SCALE }, 1, false), centre > 0);
    const { startSmall } = weights;
    this.generated = stage(LIKELY_PROBIT, 0);
    this.timed = stage(LIKELY_PROBIT, IN_TIME_PRIOR_SLOPE * startSmall);
    this.time = new RunTime(basis, weights, band);
    this.answered = stage(EVEN_PROBIT, IN_TIME_PRIOR_SLOPE * startSmall);
    this.advantage = new Response(
      regressionOn(basis, ADVANTAGE_PRIOR, ADVANTAGE_NOISE_DEVIATION, true),
      0,
      ADVANTAGE_NOISE_DEVIATION,
    );
    this.wanted = stage(LIKELY_PROBIT, 0);
    this.timeoutWeight = weights.timeouts * (basis.isSmall ? SMALL_SPACE_TIMEOUT_FACTOR : 1);
    this.cost = new CostModel(basis.slopes);
  }

  /** Learns from an outcome. If the instance was a neighbour, `parent` holds its parent's measures. */
  observe(point: Point, outcome: Outcome, parent?: Measures): void {
    const costClass = this.observeStages(point, outcome, parent);
    const { cpuSeconds = Number.NaN } = outcome;
    if (costClass !== undefined && Number.isFinite(cpuSeconds)) this.cost.observe(point, costClass, cpuSeconds);
  }

  forecast(point: Point, { bins: rewards, deficits }: Rewards, parent?: Measures): Forecast {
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
    // Where instances are either trivial or far too hard, the model of run time alone would expect times in between.
    // The direct model of whether the solver answers corrects that.
    const answered = this.answered.chance(point);
    const inBand = (notEasy - beyond[parts - 1]) / notEasy;
    const correction = comparesSolvers
      ? answered
      : parent
        ? 1
        : (answered / (inBand + DIVISION_GUARD)) ** this.timeoutWeight;

    const generated = this.generated.chance(point) ** weights.failures;
    const timed = generated * this.timed.chance(point) ** weights.failures;
    const wins = comparesSolvers
      ? chanceAbove(this.advantage.predict(point, parent?.advantage), Math.min(this.wantedAdvantage, MAX_ADVANTAGE))
      : 1;
    const passesOtherStages = timed * wins * this.wanted.chance(point) ** weights.failures;
    const failureCost = (1 - generated) * costs[CostClass.failed] + (generated - timed) * costs[CostClass.untimed];
    const typicalReward = Math.min(mean([...rewards]), MOST_TYPICAL_REWARD_RATIO * Math.min(...rewards));
    const bonus = parent ? 0 : EXPLORATION_BONUS * this.time.logWidth * typicalReward;

    // The end of each part is a possible time limit. These sums cover the runs that finish within the limit so far.
    let [chance, reward, deficitReward, finishedCost] = [0, 0, 0, (1 - notEasy) * costs[CostClass.easy]];
    let rewardedChance = 0;
    let best: Forecast | undefined;
    for (let part = 0; part < parts; part++) {
      const probability = correction * ((part === 0 ? notEasy : beyond[part - 1]) - beyond[part]);
      chance += probability;
      if (rewards[part] > 0) rewardedChance += probability;
      reward += probability * rewards[part];
      deficitReward += probability * deficits[part];
      finishedCost += probability * costOf(part);
      const isLast = part === parts - 1;
      if (!isLast && !this.givesUp) continue;
      const cutOffCost = isLast ? costs[CostClass.hard] : Math.sqrt(costOf(part) * costOf(part + 1));
      const forecast = {
        chance: passesOtherStages * chance,
        rewardedChance: passesOtherStages * rewardedChance,
        reward: passesOtherStages * reward * (chance > 0 ? Math.exp(deficitReward / chance) : 1),
        cost:
          (parent ? NEIGHBOUR_COST_FACTOR : 1) *
          (failureCost + timed * (finishedCost + (notEasy - chance) * cutOffCost)),
        giveUpAt: isLast ? undefined : (part + 1) / parts,
      };
      if (!best || (forecast.reward + bonus) / forecast.cost >= (best.reward + bonus) / best.cost) best = forecast;
    }
    return best as Forecast;
  }

  /** Updates each stage that the evaluation reached, and returns its cost class. An abandoned run has none. */
  private observeStages(point: Point, outcome: Outcome, parent?: Measures): number | undefined {
    const isGenerated = !isRejection(outcome) && !outcome.duplicate;
    this.generated.observe(point, isGenerated);
    if (!isGenerated) return CostClass.failed;

    // An evaluator that reports penalties alone is taken to succeed in the middle of the band.
    const { difficulty = isSuccess(outcome) ? 0.5 : Number.NaN, censored = false, advantage } = outcome;
    const isTimed = !Number.isNaN(difficulty) && outcome.looseness === undefined;
    this.timed.observe(point, isTimed);
    if (!isTimed) return CostClass.untimed;

    const hasAdvantage = advantage !== undefined && !Number.isNaN(advantage);
    const isAbandoned = this.givesUp && censored && difficulty < 1;
    // This forecast must be made before the model learns from the run.
    const expected = isAbandoned && !parent ? this.time.chancesAbove(point) : undefined;
    this.time.observe(point, outcome, parent?.effort);

    if (hasAdvantage) {
      this.comparesSolvers = true;
      const bounded = clamp(advantage, -MAX_ADVANTAGE, MAX_ADVANTAGE);
      this.advantage.observe(point, bounded, censored && bounded > 0 ? Infinity : bounded, parent?.advantage);
    }
    if (difficulty < 0) return CostClass.easy;
    if (isAbandoned) {
      const { parts } = this.time;
      if (expected && expected[parts] > ABANDONED_AS_TIMEOUT_CHANCE * expected[Math.floor(difficulty * parts)])
        this.answered.observe(point, false);
      return undefined;
    }

    const isAnswered = hasAdvantage || (!censored && difficulty <= 1);
    if (!parent || hasAdvantage) this.answered.observe(point, isAnswered);
    if (!isAnswered) return CostClass.hard;
    if (!hasAdvantage || advantage > 0) this.wanted.observe(point, isSuccess(outcome));
    return CostClass.band + binOf(difficulty);
  }
}
