import { type Random, randomSeed, seededRandom } from '../support/random.js';
import { isRejection, Ledger } from './ledger.js';
import { Sampler } from './sampler.js';
import { isTunable } from './scale.js';
import { resolveSettings, usualCount } from './settings.js';
import { type Configuration, configurationKey } from './space.js';
import type { Outcome, Trial, Tuner, TunerOptions } from './tuner.js';

/** Trials that a tiny space should be able to keep running at once. */
const OVERLAP = 64;
const MAX_WAITING = 1024;

/** The draws of one configuration. */
interface Series {
  readonly configuration: Configuration;
  /** By draw. Missing while that trial is outstanding. */
  readonly penalties: number[];
  /** Seeds of draws that wait for earlier outcomes. */
  readonly waiting: number[];
  started: number;
  /** The length of the run of finite penalties that `penalties` starts with. */
  passed: number;
  closed: boolean;
}

interface Draw {
  readonly series: Series;
  readonly index: number;
  readonly seed: number;
}

/**
 * Uniform sampling. The stream of draws depends on the seed alone. A repeated configuration is skipped if it was
 * rejected a fixed number of draws earlier, and waits until that is known, so timing cannot change what is evaluated.
 */
export class RandomTuner implements Tuner {
  private readonly ledger: Ledger<Draw>;
  private readonly sampler: Sampler;
  private readonly random: Random;
  private readonly initial: Configuration[];
  private readonly series = new Map<string, Series>();
  private readonly ready: Draw[] = [];
  private readonly eliteCount: number;
  private waiting = 0;
  private skippedInARow = 0;

  constructor({ space, budget, seed, initial = [], ...settings }: TunerOptions) {
    this.eliteCount = resolveSettings(settings).minSurvivors ?? usualCount(space.parameters.filter(isTunable).length);
    this.ledger = new Ledger(budget);
    this.sampler = new Sampler(space);
    this.random = seededRandom(seed, 'random');
    this.initial = this.sampler.admit(initial);
    this.refill();
  }

  ask(): Trial | undefined {
    const draw = this.ready.shift();
    if (!draw) return undefined;
    const trial = this.ledger.open(draw.series.configuration, draw.seed, draw);
    this.refill();
    return trial;
  }

  tell(id: number, outcome: Outcome): void {
    const { series, index } = this.ledger.close(id, outcome);
    series.penalties[index] = isRejection(outcome) ? Infinity : outcome.penalty;
    while (Number.isFinite(series.penalties[series.passed])) series.passed++;
    this.release(series);
    this.refill();
  }

  extend(budget: number): void {
    this.ledger.extend(budget);
    this.refill();
  }

  elites(): readonly Configuration[] {
    return [...this.series.values()]
      .filter(({ passed, penalties }) => passed > 0 && !penalties.includes(Infinity))
      .map(({ configuration, penalties, passed }) => ({
        configuration,
        passed,
        mean: penalties.slice(0, passed).reduce((total, penalty) => total + penalty) / passed,
      }))
      .sort((a, b) => a.mean - b.mean || b.passed - a.passed)
      .slice(0, this.eliteCount)
      .map(({ configuration }) => configuration);
  }

  private refill(): void {
    // So many skips in a row mean that every configuration has been rejected.
    const isExhausted = () => this.skippedInARow > 100 + 50 * this.series.size;
    while (this.ready.length === 0 && this.waiting < Math.min(MAX_WAITING, this.ledger.remaining) && !isExhausted()) {
      const series = this.seriesOf(this.initial.shift() ?? this.sampler.any(this.random));
      this.skippedInARow = series.closed ? this.skippedInARow + 1 : 0;
      series.waiting.push(randomSeed(this.random));
      this.waiting++;
      this.release(series);
    }
  }

  private seriesOf(configuration: Configuration): Series {
    const key = configurationKey(configuration);
    const series = this.series.get(key) ?? {
      configuration,
      penalties: [],
      waiting: [],
      started: 0,
      passed: 0,
      closed: false,
    };
    this.series.set(key, series);
    return series;
  }

  private release(series: Series): void {
    const lag = () => Math.floor(Math.min(series.started / 2, OVERLAP / this.sampler.size));
    while (series.waiting.length > 0 && series.started - lag() <= series.passed) {
      const [seed] = series.waiting.splice(0, 1);
      this.ready.push({ series, index: series.started++, seed });
      this.waiting--;
    }
    if (series.waiting.length > 0 && series.penalties[series.passed] === Infinity) {
      series.closed = true;
      this.waiting -= series.waiting.splice(0).length;
    }
  }
}
