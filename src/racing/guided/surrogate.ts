import { isRejection, isSuccess } from '../ledger.js';
import { clamp } from '../scale.js';
import type { Outcome } from '../tuner.js';
import type { Basis, Belief, Point } from './basis.js';
import { BINS, binOf, CostClass, CostModel } from './cost.js';
import { type Prediction, Regression } from './regression.js';
import type { Weights } from './weights.js';

/** Observations are cut to these, in widths of the band and in log time ratios, so that no outlier rules a fit. */
const MAX_DIFFICULTY = 3;
const MAX_ADVANTAGE = 4;
/** The most successes that an optimistic stage keeps for when it first sees a failure. */
const MAX_DEFERRED = 1000;
/** The logistic function of this multiple of x is within 0.01 of the normal distribution function. */
const LOGISTIC_SCALE = 1.702;
/** Keep a chance short of 1, and its logarithm finite. */
const [LEAST_EXPONENT, MOST_EXPONENT] = [-30, 200];

/** Before any evidence, the middle of the space is taken to be a little too difficult, and two solvers to be equal. */
const DIFFICULTY = { centre: 1.2, scale: 1, noise: 0.55 };
const ADVANTAGE = { centre: 0, scale: 0.6, noise: 1 };
/** The probit of passing a stage: about five in six where failure is the exception, and one in two otherwise. */
const [LIKELY, EVEN] = [1, 0];
/** Multiplies the prior deviations of a stage's model. */
const STAGE_SCALE = 1.3;
/** How much less likely larger values are taken to make an answer in time, for each unit of `startSmall`. */
const TIMEOUT_RISE = -0.8;

/** The logistic stand-in for the normal tail is quick, and its heavier tails forgive a wrong model. */
function chanceAbove({ mean, deviation }: Prediction, threshold: number): number {
  return 1 / (1 + Math.exp(clamp((LOGISTIC_SCALE * (threshold - mean)) / deviation, LEAST_EXPONENT, MOST_EXPONENT)));
}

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
  readonly reward: number;
  /** CPU time, up to a common factor. */
  readonly cost: number;
}

/** Predicts each stage of an evaluation, given that it got past the earlier ones. */
export class Surrogate {
  /** The generator gives a new instance, or fails quickly. */
  private readonly generated: Stage;
  /** The instance is timed: the generator does not time out, the solver does not crash, and it is of the right kind. */
  private readonly timed: Stage;
  private readonly difficulty: Regression;
  /** An instance that is not too easy is answered in time, by the favoured solver if there are two. */
  private readonly answered: Stage;
  private readonly advantage: Regression;
  /** An instance with the right times is accepted. */
  private readonly wanted: Stage;
  private readonly cost: CostModel;
  private comparesSolvers = false;
  private easiest = 0;

  constructor(
    basis: Basis,
    private readonly weights: Weights,
  ) {
    const regress = (belief: Belief, noise: number, learnsNoise: boolean) => {
      const prior = basis.prior(belief);
      const adapt = (squares: readonly number[]) => basis.prior(belief, basis.relevance(squares, prior));
      return new Regression(prior, { noise, learnsNoise }, weights.relevance ? adapt : undefined);
    };
    const stage = (centre: number, rise: number) =>
      new Stage(regress({ centre, rise, scale: STAGE_SCALE }, 1, false), centre > 0);
    const { startSmall } = weights;
    this.generated = stage(LIKELY, 0);
    this.timed = stage(LIKELY, TIMEOUT_RISE * startSmall);
    this.difficulty = regress({ ...DIFFICULTY, rise: startSmall }, DIFFICULTY.noise, true);
    this.answered = stage(EVEN, TIMEOUT_RISE * startSmall);
    this.advantage = regress({ ...ADVANTAGE, rise: 0 }, ADVANTAGE.noise, true);
    this.wanted = stage(LIKELY, 0);
    this.cost = new CostModel(basis.slopes);
  }

  observe(point: Point, outcome: Outcome): void {
    const costClass = this.observeStages(point, outcome);
    const { cpuSeconds = Number.NaN } = outcome;
    if (Number.isFinite(cpuSeconds)) this.cost.observe(point, costClass, cpuSeconds);
  }

  /** `rewards` has the reward for an instance in each bin of the band. */
  forecast(point: Point, rewards: readonly number[]): Forecast {
    const costs = this.cost
      .costs(point)
      .map((cost, _, all) => Math.max(cost, this.weights.leastCost * all[CostClass.band]));
    const time = this.difficulty.predict(point.features);
    const notEasy = chanceAbove(time, 0);
    let [beyond, chance, reward, cost] = [notEasy, 0, 0, 0];
    for (let bin = 0; bin < BINS; bin++) {
      // With two solvers the base solver may take as long as it likes.
      const share = beyond - (this.comparesSolvers && bin === BINS - 1 ? 0 : chanceAbove(time, (bin + 1) / BINS));
      beyond -= share;
      chance += share;
      reward += share * rewards[bin];
      cost += share * costs[CostClass.band + bin];
    }
    // Where instances are either trivial or hopeless, the model of run time alone would expect them in between.
    const answered = this.answered.chance(point);
    const correction = this.comparesSolvers
      ? answered
      : (answered / (chance / notEasy + 1e-9)) ** this.weights.timeouts;
    cost =
      (1 - notEasy) * costs[CostClass.easy] +
      correction * cost +
      (notEasy - correction * chance) * costs[CostClass.hard];

    const generated = this.generated.chance(point) ** this.weights.failures;
    const timed = generated * this.timed.chance(point) ** this.weights.failures;
    const wins = this.comparesSolvers ? chanceAbove(this.advantage.predict(point.features), 0) : 1;
    const kept = timed * correction * wins * this.wanted.chance(point) ** this.weights.failures;
    const failing = (1 - generated) * costs[CostClass.failed] + (generated - timed) * costs[CostClass.untimed];
    return {
      chance: kept * chance,
      reward: kept * reward,
      cost: failing + timed * cost,
    };
  }

  /** Returns the cost class. */
  private observeStages(point: Point, outcome: Outcome): number {
    const isGenerated = !isRejection(outcome) && !outcome.duplicate;
    this.generated.observe(point, isGenerated);
    if (!isGenerated) return CostClass.failed;

    // An evaluator that reports penalties alone is taken to succeed in the middle of the band.
    const { difficulty: given = isSuccess(outcome) ? 0.5 : Number.NaN, censored = false, advantage } = outcome;
    const isTimed = !Number.isNaN(given) && outcome.looseness === undefined;
    this.timed.observe(point, isTimed);
    if (!isTimed) return CostClass.untimed;

    const difficulty = clamp(given, -MAX_DIFFICULTY, MAX_DIFFICULTY);
    this.easiest = Math.min(this.easiest, difficulty);
    const isAtFloor = !censored && difficulty < this.easiest * (1 - this.weights.floor);
    this.difficulty.observe(point.features, isAtFloor ? -Infinity : difficulty, censored ? Infinity : difficulty);

    const hasRival = advantage !== undefined && !Number.isNaN(advantage);
    if (hasRival) {
      this.comparesSolvers = true;
      const lead = clamp(advantage, -MAX_ADVANTAGE, MAX_ADVANTAGE);
      this.advantage.observe(point.features, lead, censored && lead > 0 ? Infinity : lead);
    }
    if (difficulty < 0) return CostClass.easy;

    const isAnswered = hasRival || (!censored && difficulty <= 1);
    this.answered.observe(point, isAnswered);
    if (!isAnswered) return CostClass.hard;
    if (!hasRival || advantage > 0) this.wanted.observe(point, isSuccess(outcome));
    return CostClass.band + binOf(difficulty);
  }
}
