import { shuffle } from 'simple-statistics';
import { pickWeighted, type Random, randomSeed, seededRandom } from '../../support/random.js';
import { Sampler } from '../sampler.js';
import { type RaceSettings, resolveSettings } from '../settings.js';
import { type Configuration, configurationKey } from '../space.js';
import type { TunerOptions } from '../tuner.js';
import { Breeder } from './model.js';
import { countNewcomers, makePlan, type Plan } from './plan.js';
import { type Entrant, isRejected, rankEntrants, runRace, type Schedule } from './race.js';

const CHILD_DRAWS = 100;
/** The most seeds that an elite is given at once from budget that no race can use. */
const LEFTOVER_SEEDS = 50;

interface Birth {
  readonly configuration: Configuration;
  readonly parent?: Entrant;
}

/** Iterated racing: sample around the elites, race, keep the survivors, and again. */
export class Iterations {
  elites: readonly Entrant[] = [];
  private readonly settings: RaceSettings;
  private readonly sampler: Sampler;
  private readonly breeder: Breeder;
  private readonly random: Random;
  private readonly initial: Configuration[];
  private readonly rejected = new Set<string>();
  private readonly usedSeeds = new Set<number>();
  private oldSeeds: readonly number[] = [];
  private iteration = 1;

  constructor(
    options: TunerOptions,
    private readonly budget: { readonly asked: number; readonly remaining: number },
  ) {
    this.settings = resolveSettings(options);
    this.sampler = new Sampler(options.space);
    this.breeder = new Breeder(options.space.parameters);
    this.random = seededRandom(options.seed, 'irace');
    this.initial = this.sampler.admit(options.initial ?? []);
  }

  /** Yields no lanes while the budget is spent, and returns when no configuration is left. */
  *run(): Schedule<void> {
    for (let isOpen = true; isOpen; ) {
      while (this.budget.remaining === 0) yield [];
      const { asked, remaining } = this.budget;
      const plan = makePlan(this.breeder.dimensions, asked + remaining, this.settings);
      const { iteration, elites, oldSeeds } = this;
      const budget = Math.floor(remaining / Math.max(1, plan.iterations - iteration + 1));
      const situation = { iteration, budget, elites: elites.length, oldSeeds: oldSeeds.length };
      const count = countNewcomers(situation, plan, this.settings);
      const isRacing = count > 0 && iteration <= (this.settings.iterations ?? Infinity);
      isOpen = yield* isRacing ? this.race(count, budget, plan) : this.spendLeftovers(plan);
    }
  }

  private *race(count: number, budget: number, plan: Plan): Schedule<boolean> {
    const { elites, oldSeeds, settings } = this;
    const progress = (this.iteration - 1) / Math.max(this.iteration, plan.iterations);
    const newcomers = elites.length === 0 ? this.sampleAfresh(count) : this.breed(count, progress);
    if (elites.length + newcomers.length === 0) return false;

    const order = [...this.freshSeeds(settings.elitistNewInstances), ...shuffle([...oldSeeds], this.random)];
    const seedAt = (step: number) => {
      order.push(...this.freshSeeds(step - order.length));
      return order[step - 1];
    };
    const remaining = () => this.budget.remaining;
    const { minSurvivors } = plan;
    const survivors = yield* runRace({
      elites,
      newcomers,
      oldSeeds,
      seedAt,
      budget,
      remaining,
      minSurvivors,
      settings,
    });
    this.keep(survivors, [...elites, ...newcomers], plan);
    this.iteration++;
    return true;
  }

  /** Spends budget that is too small for a race on the elites, or on finding some. */
  private *spendLeftovers(plan: Plan): Schedule<boolean> {
    const { remaining } = this.budget;
    if (this.elites.length === 0) {
      const entrants = this.sampleAfresh(Math.min(remaining, LEFTOVER_SEEDS));
      if (entrants.length === 0) return false;
      const seeds = this.freshSeeds(1);
      yield entrants.map((entrant) => ({ entrant, seeds }));
      this.keep(rankEntrants(entrants, this.settings.test), entrants, plan);
      return true;
    }
    // Copies take these costs, so that a race after `extend` need not repeat the seeds.
    const copies = this.elites.slice(0, remaining).map((elite) => ({ ...elite, costs: new Map<number, number>() }));
    const seeds = this.freshSeeds(Math.min(LEFTOVER_SEEDS, Math.floor(remaining / copies.length)));
    yield copies.map((entrant) => ({ entrant, seeds }));
    this.keep(this.elites, copies, plan);
    return true;
  }

  private keep(ranked: readonly Entrant[], evaluated: readonly Entrant[], { minSurvivors }: Plan): void {
    for (const { configuration } of evaluated.filter(isRejected)) this.rejected.add(configurationKey(configuration));
    const distinct = new Map<string, Entrant>();
    for (const entrant of ranked) {
      const key = configurationKey(entrant.configuration);
      if (!distinct.has(key) && !this.rejected.has(key)) distinct.set(key, entrant);
    }
    this.elites = [...distinct.values()].slice(0, minSurvivors);
    this.oldSeeds = [...new Set(this.elites.flatMap(({ costs }) => [...costs.keys()]))];
  }

  private freshSeeds(count: number): number[] {
    const seeds: number[] = [];
    while (seeds.length < count) {
      const seed = randomSeed(this.random);
      if (!this.usedSeeds.has(seed)) seeds.push(seed);
      this.usedSeeds.add(seed);
    }
    return seeds;
  }

  /** Distinct uniform configurations: fewer than asked for when the space has no more. */
  private sampleAfresh(count: number): Entrant[] {
    const chosen = new Map<string, Configuration>();
    while (chosen.size < count) {
      const configuration =
        this.initial.shift() ?? this.sampler.sample(this.random, (key) => this.rejected.has(key) || chosen.has(key));
      if (!configuration) break;
      chosen.set(configurationKey(configuration), configuration);
    }
    return [...chosen.values()].map((configuration) => this.enter({ configuration }));
  }

  private breed(count: number, progress: number): Entrant[] {
    for (const elite of this.elites) {
      elite.model = this.breeder.narrow(elite.model, elite.configuration, count, progress);
    }
    const drawAll = () => Array.from({ length: count }, () => this.drawChild());
    let births = drawAll();
    const crowded = this.settings.softRestart ? this.crowdedElites(births) : [];
    for (const elite of crowded) elite.model = this.breeder.widen(elite.model, count);
    if (crowded.length > 0) births = drawAll();
    return births.map((birth) => this.enter(birth));
  }

  /** The elites that are, or whose children are, nearly equal to another configuration of the race. */
  private crowdedElites(births: readonly Birth[]): Entrant[] {
    const all = [...this.elites.map((parent) => ({ configuration: parent.configuration, parent })), ...births];
    const hasTwin = (birth: Birth) =>
      all.some((other) => other !== birth && this.breeder.areSimilar(birth.configuration, other.configuration));
    return this.elites.filter((elite) => all.some((birth) => birth.parent === elite && hasTwin(birth)));
  }

  private drawChild(): Birth {
    const weights = this.elites.map((_, rank) => this.elites.length - rank);
    for (let draw = 0; draw < CHILD_DRAWS; draw++) {
      const parent = this.elites[pickWeighted(weights, this.random)];
      const configuration = this.breeder.child(parent.model, parent.configuration, this.random);
      if (!this.rejected.has(configurationKey(configuration)) && this.sampler.allows(configuration)) {
        return { configuration, parent };
      }
    }
    const stranger = this.sampler.sample(this.random, (key) => this.rejected.has(key));
    return { configuration: stranger ?? this.elites[0].configuration };
  }

  private enter({ configuration, parent }: Birth): Entrant {
    return { configuration, costs: new Map(), model: parent?.model ?? this.breeder.initialModel };
  }
}
