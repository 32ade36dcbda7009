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
import { type Method, Methods } from './methods.js';
import { Order } from './order.js';
import { type Parent, Parents } from './parents.js';
import { PathSearch, type Probe } from './path-search.js';
import { segmentFrom } from './paths.js';
import { sideOf } from './results.js';
import { Strata } from './strata.js';
import { type Forecast, Surrogate } from './surrogate.js';
import { VainSearch } from './vain-search.js';
import { walk } from './walk.js';
import { type Weights, weightsFor } from './weights.js';

/** The latest successful configurations, which are where walks start. */
const STARTS = 100;
/** So many parents are weighed for each trial. */
const RIVAL_PARENTS = 25;
/** The share of walks that start from a uniform sample instead. */
const RESTARTS = 0.25;
/** A trial also uses up budget, so its score is multiplied by this power of its chance. */
const THRIFT = 0.4;
/** How many of a family's own successes the models' forecast is worth. */
const TRUST = 3;
/** Each trial that a family has had lowers its score by this much. */
const REPETITION = 0.15;
/** So many failures in a row suggest that the search for novelty has gone too far, and halve it. */
const CAUTION = 5;
/** Elites are this many times as many as irace's survivors. */
const ELITES_PER_SURVIVOR = 3;

/** A gain in closeness of less than this, which is 3% of a time, earns a method nothing. */
const LEAST_GAIN = 0.03;

const SIDES: readonly ('easy' | 'hard')[] = ['easy', 'hard'];

interface Plan extends Forecast {
  readonly point: Point;
  readonly parent?: Parent;
  /** The log of the expected reward per CPU second. */
  readonly score: number;
}

/** What a trial is for. One that was given, or that another tuner ran, has no method. */
interface Purpose extends Pick<Plan, 'point'>, Partial<Pick<Plan, 'parent' | 'giveUpAt' | 'rewardedChance'>> {
  readonly method?: Method;
  readonly probe?: Probe;
  readonly step?: Step;
}

/**
 * Looks for many different successes per CPU second. Each trial goes to a new configuration that the models favour, or to
 * a neighbour of an earlier instance if that promises more. It never waits, and takes no notice of how much budget is left.
 */
export class GuidedTuner implements Tuner {
  private readonly ledger: Ledger<Purpose>;
  private readonly sampler: Sampler;
  private readonly basis: Basis;
  private readonly surrogate: Surrogate;
  private readonly coverage: Coverage;
  private readonly emptySteps?: EmptySteps;
  private readonly parents: Parents;
  private readonly order: Order;
  private readonly paths: PathSearch;
  private readonly climber: Climber;
  private readonly methods: Methods;
  private readonly maximises: boolean;
  private readonly givesUp: boolean;
  private readonly vain: VainSearch;
  private readonly strata: Strata;
  private readonly seed: number;
  private readonly eliteCount: number;
  private readonly initial: Configuration[];
  private readonly rejected = new Set<string>();
  private readonly succeeded = new Set<string>();
  private starts: readonly Point[] = [];
  private failuresInARow = 0;
  /** In a search for the greatest closeness, that of the latest record. */
  private closest = -Infinity;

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
    this.methods = new Methods(lines.length > 0, maximises);
    this.vain = new VainSearch(lines.length, this.basis.tunable.length);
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
    let purpose: Purpose | undefined = given && { point: this.basis.locate(given) };
    for (const method of this.methods.ranked()) purpose ??= this.purposeBy(method, random);
    return purpose && this.begin(purpose, random);
  }

  tell(id: number, outcome: Outcome): void {
    this.learn(this.ledger.close(id, outcome), outcome, id);
  }

  /** Someone who raises the budget of a run that found its band empty wants it searched again. */
  extend(budget: number): void {
    if (this.isBandEmpty()) {
      this.order.forget();
      this.vain.startAgain();
    }
    this.ledger.extend(budget);
  }

  isBandEmpty(): boolean {
    if (this.maximises || this.vain.hasMetBand || this.order.results.length === 0) return false;
    if (this.climber.canClimb && !this.vain.hasClimbedEnough) return false;
    if (this.vain.hasTriedEnoughPaths) return true;
    const random = seededRandom(this.seed, 'empty', this.ledger.asked);
    const isTried = (key: string): boolean => this.rejected.has(key);
    // A space whose configurations have merely run out of candidates is exhausted, which is another ending.
    return !this.uniformSample(random, SIDES) && this.sampler.sample(random, isTried) !== undefined;
  }

  /** Of the latest successful configurations, those that are likeliest to succeed again. */
  elites(): readonly Configuration[] {
    return this.starts
      .filter(({ configuration }) => !this.isRejected(configuration))
      .map((point) => this.plan(point))
      .sort((a, b) => b.chance - a.chance)
      .slice(0, this.eliteCount)
      .map(({ point }) => point.configuration);
  }

  /** Nothing if the method has no trial to offer. It changes nothing. */
  private purposeBy(method: Method, random: Random): Purpose | undefined {
    if (method === 'climb') {
      // A climb ends as soon as it reaches the band, so it can fill only the lowest step of a ladder.
      if (this.emptySteps && this.emptySteps.span[0] > 0) return undefined;
      // Two changes to one instance are near copies of each other, and only one could be accepted.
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
    const newcomer = this.newcomer(random);
    const best =
      newcomer && this.neighbours(random).reduce((best, one) => (one.score > best.score ? one : best), newcomer);
    return best && { ...best, method };
  }

  private begin(purpose: Purpose, random: Random): Trial {
    const { method, point, parent, giveUpAt, probe, step } = purpose;
    if (method) this.methods.begin(method);
    if (probe) this.paths.begin(probe);
    if (step) this.climber.begin();
    if (parent) parent.family.isBusy = true;
    this.strata.begin(point.configuration);
    // A drawn instance that beats the climb takes it over, so it needs a second timing as much as a step does.
    const mark = step || this.maximises ? this.climber.mark : undefined;
    return this.ledger.open(point.configuration, randomSeed(random), purpose, {
      ...(parent?.id !== undefined && { parent: parent.id }),
      ...(step && { parent: step.from.id, move: step.move }),
      ...(mark !== undefined && { retimeAbove: mark }),
      ...(giveUpAt !== undefined && { giveUpAt }),
    });
  }

  private learn(purpose: Purpose, outcome: Outcome, id?: number): void {
    const { method, point, probe, step } = purpose;
    const { closeness = -Infinity } = outcome;
    const isNew = isSuccess(outcome) && !outcome.duplicate;
    const hasArrived = isNew && !this.maximises;
    const isUseful = isNew && this.takeForLadder(outcome, id);
    const hasPaid = this.maximises ? closeness > this.closest + LEAST_GAIN : isUseful;
    const hasClimbed = step !== undefined && closeness > step.from.closeness + LEAST_GAIN;
    if (method) this.methods.end(method, outcome, hasPaid ? 'success' : hasClimbed ? 'progress' : 'miss');
    if (hasPaid) this.closest = closeness;
    const endsPath = probe !== undefined && this.paths.end(probe, outcome);
    this.vain.observe(outcome, { endsPath, isStep: step !== undefined });
    this.strata.end(point.configuration, outcome, isNew);
    this.failuresInARow = isUseful ? 0 : this.failuresInARow + 1;

    if (step && id !== undefined) {
      this.climber.end(step, id, outcome, hasArrived);
      // An instance that has been climbed to is not typical of its configuration, so the models learn nothing from it.
      if (isNew) this.coverage.observe(point.configuration, outcome, isNew);
      return;
    }
    if (this.maximises) this.surrogate.wantedLead = Math.max(this.surrogate.wantedLead, closeness);
    if (id !== undefined && closeness > -Infinity && !hasArrived) this.climber.offer({ id, point, closeness });
    if (purpose.parent) {
      const { family } = purpose.parent;
      family.isBusy = false;
      family.trials++;
      family.successes += Number(isUseful);
      family.expected += purpose.rewardedChance ?? 0;
      // The forecast for a neighbour is never corrected if the source makes none, so a ladder would keep asking for one.
      if (this.emptySteps && outcome.unrelated) this.parents.reject(family.key);
    }
    this.learnOfConfiguration(purpose, outcome, isNew, id);
  }

  /** Whether a success fills a step. Without a ladder, every success is wanted. */
  private takeForLadder({ difficulty, provisional }: Outcome, id?: number): boolean {
    if (!this.emptySteps) return true;
    // The instances of an earlier tuner, whose trials have no id, came with the option `ladder`.
    return id !== undefined && !provisional && difficulty !== undefined && this.emptySteps.add(difficulty);
  }

  private learnOfConfiguration(
    { point, parent, giveUpAt }: Purpose,
    outcome: Outcome,
    isNew: boolean,
    id?: number,
  ): void {
    const key = configurationKey(point.configuration);
    // Its configuration may have run out while this ran, and now has one candidate again.
    if (giveUpAt !== undefined && outcome.censored) this.rejected.delete(key);
    if (isRejection(outcome)) {
      this.rejected.add(key);
      this.parents.reject(key);
      // It has run out of instances, which says nothing against its neighbours.
      if (this.succeeded.has(key)) return;
    }
    const inheritedFrom = outcome.unrelated ? undefined : parent;
    this.surrogate.observe(point, outcome, inheritedFrom);
    this.order.observe({ point, side: sideOf(outcome), outcome });
    this.coverage.observe(point.configuration, outcome, isNew);
    if (!this.rejected.has(key)) this.parents.offer(id, point, outcome, inheritedFrom?.family);
    if (!isNew || this.succeeded.has(key)) return;
    this.succeeded.add(key);
    this.starts = [...this.starts.slice(1 - STARTS), point];
  }

  private plan(point: Point, parent?: Parent): Plan {
    const forecast = this.surrogate.forecast(point, this.rewardsAt(point), parent);
    const score =
      Math.log(forecast.reward + Number.MIN_VALUE) -
      this.weights.cost * Math.log(forecast.cost) +
      THRIFT * Math.log(forecast.rewardedChance + Number.MIN_VALUE);
    return { ...forecast, point, parent, score };
  }

  private rewardsAt({ configuration }: Point): Rewards {
    const boldness = 1 / (1 + (this.failuresInARow / CAUTION) ** 2);
    const rewards = this.coverage.rewards(configuration, boldness);
    if (!this.emptySteps) return rewards;
    const bins = this.emptySteps.rewards.map(
      (reward, part, { length }) => reward * rewards.bins[binOf((part + 0.5) / length)],
    );
    return { bins, arrears: bins.map(() => 0) };
  }

  /** A family's own record corrects the forecast. */
  private neighbours(random: Random): Plan[] {
    const idle =
      this.weights.neighbours > 0 && !this.maximises
        ? this.parents.all.filter(({ family }) => !family.isBusy && this.strata.isOpen(family.point.configuration))
        : [];
    const some = idle.length <= RIVAL_PARENTS ? idle : Array.from({ length: RIVAL_PARENTS }, () => pick(random, idle));
    return some.map((parent) => {
      const { point, trials, successes, expected } = parent.family;
      const plan = this.plan(point, parent);
      const record = (successes + TRUST) / (expected + TRUST);
      const variety = this.emptySteps ? 1 : this.weights.spread;
      return { ...plan, score: plan.score + Math.log(record) - variety * REPETITION * trials };
    });
  }

  /** Nothing when every configuration has been rejected or ruled out. */
  private newcomer(random: Random): Plan | undefined {
    const earlier =
      this.starts.length === 0 || random() < RESTARTS ? undefined : pick(random, this.starts).configuration;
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

  /** An easy instance costs little and may be climbed from, so those are drawn again when all else is ruled out. */
  private restart(random: Random): Configuration | undefined {
    const mayBeEasy = this.vain.hasMetBand || this.maximises;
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
