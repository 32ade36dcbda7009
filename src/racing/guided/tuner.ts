import { pick, type Random, randomSeed, seededRandom } from '../../support/random.js';
import { isRejection, isSuccess, Ledger } from '../ledger.js';
import { Sampler } from '../sampler.js';
import { resolveSettings, usualCount } from '../settings.js';
import { type Configuration, configurationKey } from '../space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from '../tuner.js';
import { Basis, type Point } from './basis.js';
import { Coverage } from './coverage.js';
import { type Entrant, Race, SUCCESS } from './race.js';
import { Staircase, type Step } from './staircase.js';
import { Surrogate } from './surrogate.js';
import { walk } from './walk.js';
import { WEIGHTS, type Weights } from './weights.js';

/** The latest successful configurations, which beside the elites are where walks start. */
const PARENTS = 100;
/** The share of walks that start from a uniform sample instead. */
const RESTARTS = 0.25;
/** How many of an entrant's own results the model's forecast is worth. */
const TRUST = 4;
/** Each instance that a configuration has given lowers its score by this much. */
const REPETITION = 0.15;
/** An entrant's own record corrects a forecast as if that were at least this chance. */
const LEAST_CHANCE = 0.1;

/** After this many failures in a row the models may be stuck, and uniform samples begin to take over. */
const PATIENCE = 20;

interface Purpose {
  readonly point: Point;
  readonly entrant?: Entrant;
  readonly step?: Step;
}

/**
 * Looks for many different successes per CPU second. Each trial goes to a newcomer that the models favour, or to a
 * entrant of the race if that promises more. It never waits, and takes no notice of how much budget is left.
 */
export class GuidedTuner implements Tuner {
  private readonly ledger: Ledger<Purpose>;
  private readonly sampler: Sampler;
  private readonly basis: Basis;
  private readonly surrogate: Surrogate;
  private readonly coverage: Coverage;
  private readonly race: Race;
  private readonly staircase: Staircase;
  private readonly seed: number;
  private readonly initial: Configuration[];
  private readonly rejected = new Set<string>();
  private readonly succeeded = new Set<string>();
  private parents: readonly Point[] = [];
  private raced = 0;
  private failuresInARow = 0;

  constructor(
    options: TunerOptions,
    private readonly weights: Weights = WEIGHTS,
  ) {
    this.ledger = new Ledger(options.budget);
    this.sampler = new Sampler(options.space);
    this.basis = new Basis(options.space.parameters);
    this.surrogate = new Surrogate(this.basis, weights);
    this.coverage = new Coverage(this.basis, weights);
    const settings = resolveSettings(options);
    const { minSurvivors = usualCount(this.basis.tunable.length) } = settings;
    this.race = new Race(settings, minSurvivors, weights.elimination > 0);
    this.staircase = new Staircase(options.lines ?? [], options.space);
    this.seed = options.seed;
    this.initial = this.sampler.admit(options.initial ?? []);
  }

  ask(): Trial | undefined {
    if (this.ledger.remaining === 0) return undefined;
    const random = seededRandom(this.seed, 'guided', this.ledger.asked);
    const step = this.staircase.ask(this.ledger.asked, random);
    if (step)
      return this.ledger.open(step.configuration, randomSeed(random), {
        point: this.basis.locate(step.configuration),
        step,
      });
    const given = this.initial.shift();
    const point = given ? this.basis.locate(given) : this.propose(random);
    if (!point) return undefined;
    const entrant = given ? undefined : this.entrantBetterThan(point);
    if (!entrant) return this.ledger.open(point.configuration, randomSeed(random), { point });
    this.raced++;
    entrant.isBusy = true;
    const seed = randomSeed(seededRandom(this.seed, 'race', entrant.costs.length));
    return this.ledger.open(entrant.point.configuration, seed, { point: entrant.point, entrant });
  }

  tell(id: number, outcome: Outcome): void {
    const { point, entrant, step } = this.ledger.close(id, outcome);
    if (step) this.staircase.tell(step, outcome);
    const key = configurationKey(point.configuration);
    const isNew = isSuccess(outcome) && !outcome.duplicate;
    this.failuresInARow = isNew ? 0 : this.failuresInARow + 1;
    if (isRejection(outcome)) {
      this.rejected.add(key);
      this.race.reject(key);
      // It has run out of instances, which says nothing against its neighbours.
      if (this.succeeded.has(key)) return;
    }
    this.surrogate.observe(point, outcome);
    if (entrant) this.race.record(entrant, outcome);
    if (!isNew) return;

    this.coverage.add(point, outcome.difficulty);
    if (this.succeeded.has(key) || this.rejected.has(key)) return;
    this.succeeded.add(key);
    this.parents = [...this.parents.slice(1 - PARENTS), point];
    this.race.enter(key, point, (other) => this.promise(other));
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
  }

  elites(): readonly Configuration[] {
    const entrants = this.race.entrants.toSorted((a, b) => this.promise(b) - this.promise(a));
    return [...this.race.elites, ...entrants].map(({ point }) => point.configuration);
  }

  private score(point: Point): number {
    const { reward, cost } = this.surrogate.forecast(point, this.coverage.rewards);
    // Failures in a row suggest that the search for novelty has gone too far. Half of PATIENCE halves it.
    const novelty = this.coverage.novelty(point) / (1 + ((2 * this.failuresInARow) / PATIENCE) ** 2);
    return Math.log(reward + Number.MIN_VALUE) - this.weights.cost * Math.log(cost) + novelty;
  }

  /** An entrant's score, corrected by its own record, which starts with the success that qualified it. */
  private promise({ point, costs }: Entrant): number {
    const { chance } = this.surrogate.forecast(point, this.coverage.rewards);
    const successes = 1 + costs.filter((cost) => cost === SUCCESS).length;
    const ownChance = (successes + TRUST * chance) / (1 + costs.length + TRUST);
    return this.score(point) + Math.log(ownChance / Math.max(chance, LEAST_CHANCE)) - REPETITION * successes;
  }

  private entrantBetterThan(newcomer: Point): Entrant | undefined {
    if (this.raced >= this.weights.racing * this.ledger.asked) return undefined;
    const idle = this.race.entrants.filter(({ isBusy }) => !isBusy);
    const promises = idle.map((entrant) => this.promise(entrant));
    const best = Math.max(...promises);
    return best > this.score(newcomer) ? idle[promises.indexOf(best)] : undefined;
  }

  /** Nothing when every configuration has been rejected. */
  private propose(random: Random): Point | undefined {
    const isRejected = (configuration: Configuration) =>
      this.rejected.size > 0 && this.rejected.has(configurationKey(configuration));
    const parents = [...this.race.elites.map(({ point }) => point), ...this.parents];
    const isUniform = random() < this.weights.uniformShare * Math.min(1, this.failuresInARow / PATIENCE - 1);
    const parent = parents.length > 0 && !isUniform && random() >= RESTARTS ? pick(random, parents) : undefined;
    const start =
      parent && !isRejected(parent.configuration)
        ? parent.configuration
        : this.sampler.sample(random, (key) => this.rejected.has(key));
    const space = {
      basis: this.basis,
      score: (point: Point) => this.score(point),
      allows: (configuration: Configuration) => this.sampler.allows(configuration) && !isRejected(configuration),
    };
    const point = start && this.basis.locate(start);
    return point && !isUniform ? walk(point, space, random) : point;
  }
}
