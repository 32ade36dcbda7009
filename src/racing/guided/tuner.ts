import { pick, type Random, randomSeed, seededRandom } from '../../support/random.js';
import { isRejection, isSuccess, Ledger } from '../ledger.js';
import { Sampler } from '../sampler.js';
import { resolveSettings, usualCount } from '../settings.js';
import { type Configuration, configurationKey } from '../space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from '../tuner.js';
import { Basis, type Point } from './basis.js';
import { Coverage } from './coverage.js';
import { type Parent, Parents } from './parents.js';
import { Staircase, type Step } from './staircase.js';
import { Strata } from './strata.js';
import { type Forecast, Surrogate } from './surrogate.js';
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
/** After this many the models may be stuck, and uniform samples begin to take over, up to this share. */
const [PATIENCE, UNIFORM_SHARE] = [20, 0.5];
/** Elites are this many times as many as irace's survivors. */
const ELITES_PER_SURVIVOR = 3;

interface Plan extends Forecast {
  readonly point: Point;
  readonly parent?: Parent;
  /** The log of the expected reward per CPU second. */
  readonly score: number;
}

type Purpose = Pick<Plan, 'point' | 'parent' | 'giveUpAt'> & { readonly chance?: number; readonly step?: Step };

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
  private readonly parents: Parents;
  private readonly staircase: Staircase;
  private readonly strata: Strata;
  private readonly seed: number;
  private readonly eliteCount: number;
  private readonly initial: Configuration[];
  private readonly rejected = new Set<string>();
  private readonly succeeded = new Set<string>();
  private starts: readonly Point[] = [];
  private failuresInARow = 0;

  constructor(
    options: TunerOptions,
    private readonly weights: Weights = weightsFor(options.coverage),
  ) {
    this.ledger = new Ledger(options.budget);
    this.sampler = new Sampler(options.space);
    this.basis = new Basis(options.space.parameters);
    this.surrogate = new Surrogate(
      this.basis,
      weights,
      options.givesUp === true && weights.givingUp > 0,
      options.bandRatio,
    );
    this.coverage = new Coverage(this.basis.tunable, this.surrogate.time.logWidth, weights);
    this.parents = new Parents(this.surrogate.time);
    const { minSurvivors = usualCount(this.basis.tunable.length) } = resolveSettings(options);
    this.eliteCount = ELITES_PER_SURVIVOR * minSurvivors;
    this.strata = new Strata(options.space, weights.spread > 0 ? options.evenOver : undefined);
    this.staircase = new Staircase(options.lines ?? [], options.space, this.strata);
    this.seed = options.seed;
    this.initial = this.sampler.admit(options.initial ?? []);
    for (const { configuration, outcome } of options.past ?? []) {
      for (const known of this.sampler.admit([configuration])) this.learn({ point: this.basis.locate(known) }, outcome);
    }
  }

  ask(): Trial | undefined {
    const trial = this.choose();
    if (trial) this.strata.begin(trial.configuration);
    return trial;
  }

  private choose(): Trial | undefined {
    if (this.ledger.remaining === 0) return undefined;
    const random = seededRandom(this.seed, 'guided', this.ledger.asked);
    const step = this.staircase.ask(this.ledger.asked, random);
    const given = step?.configuration ?? this.initial.shift();
    if (given) return this.ledger.open(given, randomSeed(random), { point: this.basis.locate(given), step });
    const newcomer = this.propose(random);
    if (!newcomer) return undefined;
    const plan = this.neighbours(random).reduce((best, one) => (one.score > best.score ? one : best), newcomer);
    const { point, parent, giveUpAt } = plan;
    if (parent) parent.family.isBusy = true;
    return this.ledger.open(point.configuration, randomSeed(random), plan, {
      ...(parent?.id !== undefined && { parent: parent.id }),
      ...(giveUpAt !== undefined && { giveUpAt }),
    });
  }

  tell(id: number, outcome: Outcome): void {
    this.learn(this.ledger.close(id, outcome), outcome, id);
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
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

  private learn({ point, parent, chance = 0, giveUpAt, step }: Purpose, outcome: Outcome, id?: number): void {
    if (step) this.staircase.tell(step, outcome);
    const key = configurationKey(point.configuration);
    const isNew = isSuccess(outcome) && !outcome.duplicate;
    this.failuresInARow = isNew ? 0 : this.failuresInARow + 1;
    this.strata.end(point.configuration, outcome, isNew);
    if (parent) {
      const { family } = parent;
      family.isBusy = false;
      family.trials++;
      family.successes += Number(isNew);
      family.expected += chance;
    }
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
    this.coverage.observe(point.configuration, outcome, isNew);
    if (!this.rejected.has(key)) this.parents.offer(id, point, outcome, inheritedFrom?.family);
    if (!isNew || this.succeeded.has(key)) return;
    this.succeeded.add(key);
    this.starts = [...this.starts.slice(1 - STARTS), point];
  }

  private plan(point: Point, parent?: Parent): Plan {
    const boldness = 1 / (1 + (this.failuresInARow / CAUTION) ** 2);
    const forecast = this.surrogate.forecast(point, this.coverage.rewards(point.configuration, boldness), parent);
    const score =
      Math.log(forecast.reward + Number.MIN_VALUE) -
      this.weights.cost * Math.log(forecast.cost) +
      THRIFT * Math.log(forecast.chance + Number.MIN_VALUE);
    return { ...forecast, point, parent, score };
  }

  /** A family's own record corrects the forecast. */
  private neighbours(random: Random): Plan[] {
    const idle =
      this.weights.neighbours > 0
        ? this.parents.all.filter(({ family }) => !family.isBusy && this.strata.isOpen(family.point.configuration))
        : [];
    const some = idle.length <= RIVAL_PARENTS ? idle : Array.from({ length: RIVAL_PARENTS }, () => pick(random, idle));
    return some.map((parent) => {
      const { point, trials, successes, expected } = parent.family;
      const plan = this.plan(point, parent);
      const record = (successes + TRUST) / (expected + TRUST);
      return { ...plan, score: plan.score + Math.log(record) - this.weights.spread * REPETITION * trials };
    });
  }

  /** Nothing when every configuration has been rejected. */
  private propose(random: Random): Plan | undefined {
    const isUniform = random() < UNIFORM_SHARE * Math.min(1, this.failuresInARow / PATIENCE - 1);
    const isRestart = this.starts.length === 0 || isUniform || random() < RESTARTS;
    const earlier = isRestart ? undefined : pick(random, this.starts).configuration;
    const start =
      earlier && !this.isRejected(earlier) ? earlier : this.sampler.sample(random, (key) => this.rejected.has(key));
    if (!start) return undefined;
    const moved = this.strata.opened(start, random);
    const point = this.basis.locate(this.allows(moved) ? moved : start);
    // No parent may outbid a uniform sample, and the models that it is to correct may not cut it short.
    if (isUniform) return { ...this.plan(point), giveUpAt: undefined, score: Number.POSITIVE_INFINITY };
    const space = {
      basis: this.basis,
      score: (point: Point) => this.plan(point).score,
      allows: (configuration: Configuration) => this.allows(configuration),
    };
    return this.plan(walk(point, space, random));
  }

  private allows(configuration: Configuration): boolean {
    return this.strata.isOpen(configuration) && this.sampler.allows(configuration) && !this.isRejected(configuration);
  }

  private isRejected(configuration: Configuration): boolean {
    return this.rejected.size > 0 && this.rejected.has(configurationKey(configuration));
  }
}
