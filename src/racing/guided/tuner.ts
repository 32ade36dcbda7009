// The guided strategy, a form of sequential model-based optimisation that looks for many different accepted instances
// per CPU second. `MethodSelector` gives each trial to one of three methods: the regression models (`Surrogate`),
// bisection along a path (`PathSearch`), or hill climbing on an instance (`Climber`). The models choose a trial with a
// high score:
//
//   score = log(expected reward) − weights.cost × log(expected CPU time) + SUCCESS_CHANCE_POWER × log P(success)
//
// The files of this folder use these terms:
// - The band is the range of run times that is wanted. Its log width is the logarithm of its end over its start.
// - A difficulty is a run time on the log scale on which the band runs from 0 to 1.
// - An effort is a logarithm of the search time, which is the run time without preparation such as flattening.
// - A success is a trial that gives an accepted instance, and a miss is any other trial.
// - The source is the generator, or the set of samples, that makes the instances.
import { pick, type Random, randomSeed, seededRandom } from '../../support/random.js';
import { isRejection, isSuccess, Ledger } from '../ledger.js';
import { Sampler } from '../sampler.js';
import { resolveSettings, usualCount } from '../settings.js';
import { type Configuration, configurationKey } from '../space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from '../tuner.js';
import { Basis, type Point } from './basis.js';
import { Climber, type Step } from './climber.js';
import { binOf } from './cost.js';
import { Coverage, type Rewards } from './coverage.js';
import { EmptySteps } from './empty-steps.js';
import { type Method, MethodSelector } from './methods.js';
import { Order } from './order.js';
import { type Parent, Parents } from './parents.js';
import { PathSearch, type Probe } from './path-search.js';
import { segmentFrom } from './paths.js';
import { sideOf } from './results.js';
import { StoppingRule } from './stopping-rule.js';
import { Strata } from './strata.js';
import { type Forecast, Surrogate } from './surrogate.js';
import { walk } from './walk.js';
import { type Weights, weightsFor } from './weights.js';

/** This many of the latest successful configurations are kept. Walks start from them, and the elites are among them. */
const RECENT_SUCCESSES = 100;
/** At most this many parents are scored for each trial. */
const PARENTS_PER_TRIAL = 25;
/** With this probability a walk starts from a uniform sample instead of a successful configuration. */
const UNIFORM_START_CHANCE = 0.25;
/**
 * Reward per CPU second is multiplied by this power of the chance of success, since a trial also uses up the budget of
 * trials.
 */
const SUCCESS_CHANCE_POWER = 0.4;
/**
 * A family's forecast is multiplied by its actual successes over its expected ones. This many successes are added to
 * both, so that a few trials change the forecast little.
 */
const FAMILY_PSEUDOCOUNT = 3;
/** Each trial that a family has had lowers its score by this much, in log reward, since its instances are alike. */
const FAMILY_TRIAL_PENALTY = 0.15;
/**
 * This many failures in a row halve the weight of novelty, since they suggest that it has led the search too far away.
 */
const FAILURES_TO_HALVE_NOVELTY = 5;
/** The tuner lists this many elites for each survivor that irace would keep. */
const ELITES_PER_SURVIVOR = 3;
/** A gain in closeness counts for a method only if it is more than this, which is 3% of a time. */
const LEAST_GAIN = 0.03;

const SIDES: readonly ('easy' | 'hard')[] = ['easy', 'hard'];

/** A possible trial, with the models' forecast for it. */
interface Plan extends Forecast {
  readonly point: Point;
  readonly parent?: Parent;
  /** The score that the head of this file defines. */
  readonly score: number;
}

/** A trial and how it was chosen. An initial configuration, or a trial that another tuner ran, has no method. */
interface Proposal extends Pick<Plan, 'point'>, Partial<Pick<Plan, 'parent' | 'giveUpAt' | 'rewardedChance'>> {
  readonly method?: Method;
  readonly probe?: Probe;
  readonly step?: Step;
}

/** This tuner never waits for a running trial, and its choices do not depend on how much of the budget is left. */
export class GuidedTuner implements Tuner {
  private readonly ledger: Ledger<Proposal>;
  private readonly sampler: Sampler;
  private readonly basis: Basis;
  private readonly surrogate: Surrogate;
  private readonly coverage: Coverage;
  private readonly emptySteps?: EmptySteps;
  private readonly parents: Parents;
  private readonly order: Order;
  private readonly paths: PathSearch;
  private readonly climber: Climber;
  private readonly methods: MethodSelector;
  private readonly maximises: boolean;
  private readonly givesUp: boolean;
  private readonly stoppingRule: StoppingRule;
  private readonly strata: Strata;
  private readonly seed: number;
  private readonly eliteCount: number;
  private readonly initial: Configuration[];
  private readonly rejected = new Set<string>();
  private readonly succeeded = new Set<string>();
  private recentSuccesses: readonly Point[] = [];
  private failuresInARow = 0;
  /** In a search for the greatest closeness, this is the closeness of the latest record. */
  private bestCloseness = -Infinity;

  constructor(
    options: TunerOptions,
    private readonly weights: Weights = weightsFor(options.coverage, options.ladder !== undefined),
  ) {
    this.ledger = new Ledger(options.budget);
    this.sampler = new Sampler(options.space);
    this.basis = new Basis(options.space.parameters);
    this.givesUp = options.givesUp === true && weights.givingUp > 0;
    this.surrogate = new Surrogate(this.basis, weights, this.givesUp, options);
    this.emptySteps = options.ladder && new EmptySteps(options.ladder, this.surrogate.time.logWidth);
    this.coverage = new Coverage(this.basis.tunable, this.surrogate.time.logWidth, weights);
    this.parents = new Parents(this.surrogate.time);
    const { minSurvivors = usualCount(this.basis.tunable.length) } = resolveSettings(options);
    this.eliteCount = ELITES_PER_SURVIVOR * minSurvivors;
    this.strata = new Strata(options.space, weights.spread > 0 ? options.evenOver : undefined);
    const { lines = [], maximises = false } = options;
    this.maximises = maximises;
    this.order = new Order(this.basis, this.surrogate.time, Object.keys(lines[0]?.exponents ?? {}));
    this.paths = new PathSearch(lines, options.space, this.surrogate.time.logWidth, this.strata, this.emptySteps);
    this.climber = new Climber(options.moves ?? []);
    this.methods = new MethodSelector(lines.length > 0, maximises);
    this.stoppingRule = new StoppingRule(lines.length, this.basis.tunable.length);
    this.seed = options.seed;
    this.initial = this.sampler.admit(options.initial ?? []);
    for (const { configuration, outcome } of options.past ?? []) this.observe(configuration, outcome);
  }

  /** Learns from a trial that someone else chose. */
  observe(configuration: Configuration, outcome: Outcome): void {
    for (const known of this.sampler.admit([configuration])) this.learn({ point: this.basis.locate(known) }, outcome);
  }

  ask(): Trial | undefined {
    if (this.ledger.remaining === 0 || this.isBandEmpty()) return undefined;
    const random = seededRandom(this.seed, 'guided', this.ledger.asked);
    const given = this.initial.shift();
    let proposal: Proposal | undefined = given && { point: this.basis.locate(given) };
    for (const method of this.methods.ranked()) proposal ??= this.proposeBy(method, random);
    return proposal && this.begin(proposal, random);
  }

  tell(id: number, outcome: Outcome): void {
    this.learn(this.ledger.close(id, outcome), outcome, id);
  }

  /** Raises the budget. A run that had found its band empty searches again, since that is why a user would raise it. */
  extend(budget: number): void {
    if (this.isBandEmpty()) {
      this.order.forget();
      this.stoppingRule.resetCounts();
    }
    this.ledger.extend(budget);
  }

  isBandEmpty(): boolean {
    if (this.maximises || this.stoppingRule.hasMetBand || this.order.results.length === 0) return false;
    if (this.climber.canClimb && !this.stoppingRule.hasClimbedEnough) return false;
    if (this.stoppingRule.hasTriedEnoughPaths) return true;
    const random = seededRandom(this.seed, 'empty', this.ledger.asked);
    const isTried = (key: string): boolean => this.rejected.has(key);
    // The band is empty only if some configuration still has candidates. Otherwise the space is exhausted, which is
    // another ending.
    return !this.uniformSample(random, SIDES) && this.sampler.sample(random, isTried) !== undefined;
  }

  /** Returns those of the latest successful configurations that are likeliest to succeed again. */
  elites(): readonly Configuration[] {
    return this.recentSuccesses
      .filter(({ configuration }) => !this.isRejected(configuration))
      .map((point) => this.plan(point))
      .sort((a, b) => b.chance - a.chance)
      .slice(0, this.eliteCount)
      .map(({ point }) => point.configuration);
  }

  /** Returns the trial that a method proposes, or nothing if it has none. It changes no state. */
  private proposeBy(method: Method, random: Random): Proposal | undefined {
    if (method === 'climb') {
      // A climb ends as soon as it reaches the band, so it can fill only the lowest step of a ladder.
      if (this.emptySteps && this.emptySteps.span[0] > 0) return undefined;
      // Only one step runs at a time, because two changes to one instance are near copies and only one could be
      // accepted.
      const step = this.maximises || !this.methods.isBusy(method) ? this.climber.propose(random) : undefined;
      return step && { method, point: step.from.point, step };
    }
    if (method === 'path') {
      const newSegment = () =>
        this.weights.bisection > 0
          ? segmentFrom(this.order, this.basis, this.basis.locate(this.sampler.any(random)), random)
          : undefined;
      const probe = this.paths.propose((configuration) => this.isWorthTrying(configuration), newSegment, random);
      // No step is left to fill above the highest empty one, so a longer run would be wasted.
      const highest = this.emptySteps?.span[1] ?? 1;
      const giveUpAt = this.givesUp && highest < 1 ? highest : undefined;
      return probe && { method, point: this.basis.locate(probe.configuration), probe, giveUpAt };
    }
    const walked = this.planByWalk(random);
    const best =
      walked && this.planNeighbours(random).reduce((best, one) => (one.score > best.score ? one : best), walked);
    return best && { ...best, method };
  }

  private begin(proposal: Proposal, random: Random): Trial {
    const { method, point, parent, giveUpAt, probe, step } = proposal;
    if (method) this.methods.begin(method);
    if (probe) this.paths.begin(probe);
    if (step) this.climber.begin();
    if (parent) parent.family.isBusy = true;
    this.strata.begin(point.configuration);
    // A drawn instance that beats the climb's current one replaces it, so it needs a second timing just as a step does.
    const threshold = step || this.maximises ? this.climber.threshold : undefined;
    return this.ledger.open(point.configuration, randomSeed(random), proposal, {
      ...(parent?.id !== undefined && { parent: parent.id }),
      ...(step && { parent: step.from.id, move: step.move }),
      ...(threshold !== undefined && { retimeAbove: threshold }),
      ...(giveUpAt !== undefined && { giveUpAt }),
    });
  }

  private learn(proposal: Proposal, outcome: Outcome, id?: number): void {
    const { method, point, probe, step } = proposal;
    const { closeness = -Infinity } = outcome;
    const isNew = isSuccess(outcome) && !outcome.duplicate;
    const endsClimb = isNew && !this.maximises;
    const isUseful = isNew && this.takeForLadder(outcome, id);
    const isMethodSuccess = this.maximises ? closeness > this.bestCloseness + LEAST_GAIN : isUseful;
    const isProgress = step !== undefined && closeness > step.from.closeness + LEAST_GAIN;
    if (method) this.methods.end(method, outcome, isMethodSuccess ? 'success' : isProgress ? 'progress' : 'miss');
    if (isMethodSuccess) this.bestCloseness = closeness;
    const endsPath = probe !== undefined && this.paths.end(probe, outcome);
    this.stoppingRule.observe(outcome, { endsPath, isStep: step !== undefined });
    this.strata.end(point.configuration, outcome, isNew);
    this.failuresInARow = isUseful ? 0 : this.failuresInARow + 1;

    if (step && id !== undefined) {
      this.climber.end(step, id, outcome, endsClimb);
      // An instance that a climb made is not typical of its configuration, so the models learn nothing from it.
      if (isNew) this.coverage.observe(point.configuration, outcome, isNew);
      return;
    }
    if (this.maximises) this.surrogate.wantedAdvantage = Math.max(this.surrogate.wantedAdvantage, closeness);
    if (id !== undefined && closeness > -Infinity && !endsClimb) this.climber.offer({ id, point, closeness });
    if (proposal.parent) {
      const { family } = proposal.parent;
      family.isBusy = false;
      family.trials++;
      family.successes += Number(isUseful);
      family.expected += proposal.rewardedChance ?? 0;
    }
    this.learnOfConfiguration(proposal, outcome, isNew, id);
    // If the source makes no neighbours, their forecast is never corrected, and a ladder would keep asking for one.
    if (this.emptySteps && outcome.unrelated) this.parents.reject(configurationKey(point.configuration));
  }

  /** Offers a success to the ladder, and returns whether it fills a step. Without a ladder, every success is useful. */
  private takeForLadder({ difficulty, provisional }: Outcome, id?: number): boolean {
    if (!this.emptySteps) return true;
    // An earlier tuner's trials have no id. Their instances were already counted through the option `ladder`.
    return id !== undefined && !provisional && difficulty !== undefined && this.emptySteps.add(difficulty);
  }

  private learnOfConfiguration(
    { point, parent, giveUpAt }: Proposal,
    outcome: Outcome,
    isNew: boolean,
    id?: number,
  ): void {
    const key = configurationKey(point.configuration);
    // The configuration may have run out of candidates during this trial. An abandoned candidate can be tried again, so
    // the configuration is no longer rejected.
    if (giveUpAt !== undefined && outcome.censored) this.rejected.delete(key);
    if (isRejection(outcome)) {
      this.rejected.add(key);
      this.parents.reject(key);
      // A configuration that once succeeded has merely run out of instances, which says nothing against similar ones.
      if (this.succeeded.has(key)) return;
    }
    const inheritedFrom = outcome.unrelated ? undefined : parent;
    this.surrogate.observe(point, outcome, inheritedFrom);
    this.order.observe({ point, side: sideOf(outcome), outcome });
    this.coverage.observe(point.configuration, outcome, isNew);
    if (!this.rejected.has(key)) this.parents.offer(id, point, outcome, inheritedFrom?.family);
    if (!isNew || this.succeeded.has(key)) return;
    this.succeeded.add(key);
    this.recentSuccesses = [...this.recentSuccesses.slice(1 - RECENT_SUCCESSES), point];
  }

  private plan(point: Point, parent?: Parent): Plan {
    const forecast = this.surrogate.forecast(point, this.rewardsAt(point), parent);
    const score =
      Math.log(forecast.reward + Number.MIN_VALUE) -
      this.weights.cost * Math.log(forecast.cost) +
      SUCCESS_CHANCE_POWER * Math.log(forecast.rewardedChance + Number.MIN_VALUE);
    return { ...forecast, point, parent, score };
  }

  private rewardsAt({ configuration }: Point): Rewards {
    const noveltyWeight = 1 / (1 + (this.failuresInARow / FAILURES_TO_HALVE_NOVELTY) ** 2);
    const rewards = this.coverage.rewards(configuration, noveltyWeight);
    if (!this.emptySteps) return rewards;
    const bins = this.emptySteps.rewards.map(
      (reward, part, { length }) => reward * rewards.bins[binOf((part + 0.5) / length)],
    );
    return { bins, deficits: bins.map(() => 0) };
  }

  /** Plans a neighbour for each of some parents. The results of a parent's family so far correct its score. */
  private planNeighbours(random: Random): Plan[] {
    const idle =
      this.weights.neighbours > 0 && !this.maximises
        ? this.parents.all.filter(({ family }) => !family.isBusy && this.strata.isOpen(family.point.configuration))
        : [];
    const some =
      idle.length <= PARENTS_PER_TRIAL ? idle : Array.from({ length: PARENTS_PER_TRIAL }, () => pick(random, idle));
    return some.map((parent) => {
      const { point, trials, successes, expected } = parent.family;
      const plan = this.plan(point, parent);
      const successRatio = (successes + FAMILY_PSEUDOCOUNT) / (expected + FAMILY_PSEUDOCOUNT);
      const penaltyWeight = this.emptySteps ? 1 : this.weights.spread;
      return { ...plan, score: plan.score + Math.log(successRatio) - penaltyWeight * FAMILY_TRIAL_PENALTY * trials };
    });
  }

  /** Plans a trial of the configuration that a walk ends at. Returns nothing if all are rejected or ruled out. */
  private planByWalk(random: Random): Plan | undefined {
    const earlier =
      this.recentSuccesses.length === 0 || random() < UNIFORM_START_CHANCE
        ? undefined
        : pick(random, this.recentSuccesses).configuration;
    const start = earlier && !this.isRejected(earlier) ? earlier : this.restart(random);
    if (!start) return undefined;
    const moved = this.strata.opened(start, random);
    const space = {
      basis: this.basis,
      score: (point: Point) => this.plan(point).score,
      allows: (configuration: Configuration) => this.allows(configuration),
      isRuledOut: (point: Point) => this.isRuledOut(point),
    };
    return this.plan(walk(this.basis.locate(this.isWorthTrying(moved) ? moved : start), space, random));
  }

  /**
   * Draws a uniform start for a walk. If everything is ruled out, it may draw a configuration that is ruled out as too
   * easy, since an easy instance costs little and a climb can start from it.
   */
  private restart(random: Random): Configuration | undefined {
    const mayBeEasy = this.stoppingRule.hasMetBand || this.maximises;
    return this.uniformSample(random, SIDES) ?? (mayBeEasy ? this.uniformSample(random, ['hard']) : undefined);
  }

  private uniformSample(random: Random, sides: typeof SIDES): Configuration | undefined {
    return this.sampler.sample(
      random,
      (key, configuration) => this.rejected.has(key) || this.isRuledOut(this.basis.locate(configuration), sides),
    );
  }

  private allows(configuration: Configuration): boolean {
    return this.strata.isOpen(configuration) && this.sampler.allows(configuration) && !this.isRejected(configuration);
  }

  private isWorthTrying(configuration: Configuration): boolean {
    return this.allows(configuration) && !this.isRuledOut(this.basis.locate(configuration));
  }

  private isRuledOut(point: Point, sides = SIDES): boolean {
    return this.weights.order > 0 && sides.some((side) => this.order.rulesOut(point, side));
  }

  private isRejected(configuration: Configuration): boolean {
    return this.rejected.size > 0 && this.rejected.has(configurationKey(configuration));
  }
}
