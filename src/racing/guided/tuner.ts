import { type Random, randomSeed, seededRandom } from '../../support/random.js';
import { isRejection, isSuccess, Ledger } from '../ledger.js';
import { pick, Sampler } from '../sampler.js';
import { valueAt } from '../scale.js';
import { resolveSettings } from '../settings.js';
import { type Configuration, configurationKey } from '../space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from '../tuner.js';
import { Basis, type Point } from './basis.js';
import { Coverage } from './coverage.js';
import { Field, type Runner } from './field.js';
import { Surrogate } from './surrogate.js';
import { TUNING, type Tuning } from './tuning.js';

interface Purpose {
  readonly point: Point;
  readonly runner?: Runner;
}

export class GuidedTuner implements Tuner {
  private readonly ledger: Ledger<Purpose>;
  private readonly sampler: Sampler;
  private readonly basis: Basis;
  private readonly surrogate: Surrogate;
  private readonly coverage: Coverage;
  private readonly field: Field;
  private readonly seed: number;
  private readonly initial: Configuration[];
  private readonly rejected = new Set<string>();
  private readonly qualified = new Set<string>();
  private readonly parents: Point[] = [];
  private readonly recent: { point: Point; success: number; chance: number }[] = [];
  private raced = 0;

  constructor(
    options: TunerOptions,
    private readonly tuning: Tuning = TUNING,
  ) {
    this.ledger = new Ledger(options.budget);
    this.sampler = new Sampler(options.space);
    this.basis = new Basis(options.space.parameters, tuning);
    this.surrogate = new Surrogate(this.basis, tuning);
    this.coverage = new Coverage(this.basis, tuning);
    const settings = resolveSettings(options);
    this.field = new Field(settings, settings.minSurvivors ?? 4, tuning.friedman > 0);
    this.seed = options.seed;
    this.initial = this.sampler.admit(options.initial ?? []);
  }

  ask(): Trial | undefined {
    if (this.ledger.remaining === 0) return undefined;
    const random = seededRandom(this.seed, 'guided', this.ledger.asked);
    const given = this.initial.shift();
    const point = given ? this.basis.locate(given) : this.propose(random);
    if (!point) return undefined;
    const runner = given ? undefined : this.challenger(this.score(point));
    if (!runner) return this.ledger.open(point.configuration, randomSeed(random), { point });
    this.raced++;
    const seed = randomSeed(seededRandom(this.seed, 'race', runner.started++));
    return this.ledger.open(runner.point.configuration, seed, { point: runner.point, runner });
  }

  tell(id: number, outcome: Outcome): void {
    const { point, runner } = this.ledger.close(id, outcome);
    const key = configurationKey(point.configuration);
    if (isRejection(outcome)) {
      this.rejected.add(key);
      this.field.remove((other) => configurationKey(other.point.configuration) === key);
      if (this.qualified.has(key)) return;
    }
    this.surrogate.observe(point, outcome);
    if (this.tuning.local) {
      this.recent.push({ point, success: +(isSuccess(outcome) && !outcome.duplicate), chance: 0 });
      if (this.recent.length > 150) this.recent.shift();
      for (const [i, r] of this.recent.entries())
        if (i === this.recent.length - 1 || id % 8 === 0)
          r.chance = this.surrogate.forecast(r.point, this.coverage.worth).chance;
    }
    if (runner) this.field.record(runner, outcome);
    if (!isSuccess(outcome) || outcome.duplicate) return;
    this.coverage.add(point, outcome.difficulty);
    if (this.qualified.has(key) || this.rejected.has(key)) return;
    this.qualified.add(key);
    this.parents.push(point);
    if (this.parents.length > 100) this.parents.shift();
    this.field.enter(point, (other) => this.promise(other));
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
  }

  elites(): readonly Configuration[] {
    const runners = this.field.runners.toSorted((a, b) => this.promise(b) - this.promise(a));
    return [...this.field.elites, ...runners].map(({ point }) => point.configuration);
  }

  private score(point: Point): number {
    const { value, cost } = this.surrogate.forecast(point, this.coverage.worth);
    let local = 0;
    if (this.tuning.local) {
      let [seen, expected] = [this.tuning.local, this.tuning.local];
      const scale = 1 / (this.tuning.width ** 2 * point.positions.length);
      for (const other of this.recent) {
        let d = 0;
        for (let i = 0; i < point.positions.length; i++) d += (point.positions[i] - other.point.positions[i]) ** 2;
        const k = 1 / (1 + (d * scale) / 4) ** 4;
        seen += k * other.success;
        expected += k * other.chance;
      }
      local = Math.log(seen / expected);
    }
    return local + Math.log(value + 1e-300) - this.tuning.costAware * Math.log(cost) + this.coverage.novelty(point);
  }

  private promise({ point, finished, successes }: Runner): number {
    const { chance } = this.surrogate.forecast(point, this.coverage.worth);
    const { trust, repeat } = this.tuning;
    const own = (1 + successes + trust * chance) / (1 + finished + trust);
    return this.score(point) + Math.log(own / Math.max(chance, 0.1)) - repeat * (1 + successes);
  }

  private challenger(bar: number): Runner | undefined {
    if (this.raced >= this.tuning.raceShare * this.ledger.asked) return undefined;
    const { available } = this.field;
    const promises = available.map((runner) => this.promise(runner));
    const best = Math.max(...promises);
    return best > bar ? available[promises.indexOf(best)] : undefined;
  }

  private propose(random: Random): Point | undefined {
    const stranger = this.sampler.sample(random, (key) => this.rejected.has(key));
    if (!stranger) return undefined;
    const { tunable } = this.basis;
    const parent = this.parents.length > 0 && random() > this.tuning.restart ? pick(this.parents, random) : undefined;
    let current =
      parent && !this.rejected.has(configurationKey(parent.configuration)) ? parent : this.basis.locate(stranger);
    let score = this.score(current);
    for (let step = 0; step < this.tuning.steps && tunable.length > 0; step++) {
      const configuration = { ...current.configuration };
      for (let moves = 1 + Math.floor(random() * 2); moves > 0; moves--) {
        const axis = Math.floor(random() * tunable.length);
        const position =
          random() < 0.5 ? random() : 1 - Math.abs(1 - Math.abs(current.positions[axis] + 0.5 * (random() - 0.5)));
        configuration[tunable[axis].name] = valueAt(tunable[axis], position);
      }
      const next = this.basis.locate(configuration);
      const nextScore = this.score(next);
      if (Math.log(random()) > this.tuning.greed * (nextScore - score)) continue;
      if (
        !this.sampler.allows(configuration) ||
        (this.rejected.size > 0 && this.rejected.has(configurationKey(configuration)))
      )
        continue;
      [current, score] = [next, nextScore];
    }
    return current;
  }
}
