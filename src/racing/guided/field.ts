import { isSuccess } from '../ledger.js';
import type { RaceSettings } from '../settings.js';
import { losers, scores } from '../statistics.js';
import type { Outcome } from '../tuner.js';
import type { Point } from './basis.js';

/** A configuration that has succeeded once, and now meets the race's seeds in turn. */
export interface Runner {
  readonly key: string;
  readonly point: Point;
  /** Shaped penalties, by seed. */
  readonly costs: number[];
  isBusy: boolean;
}

export const SUCCESS = -1;

/** A near miss is better than a far one. Worse still are a duplicate, and a run that used all its time. */
export function shapedPenalty(outcome: Outcome): number {
  const { difficulty, censored, advantage, duplicate } = outcome;
  if (duplicate) return 1;
  if (isSuccess(outcome)) return SUCCESS;
  if (difficulty === undefined || (censored && advantage === undefined)) return 2;
  const miss = Math.max(0, -difficulty) + Math.max(0, advantage === undefined ? difficulty - 1 : -advantage);
  return 1 - Math.exp(-miss);
}

/**
 * An elitist race without steps to wait for. Runners join at any time. Whenever one has met enough seeds it is tested
 * against all who have met as many, and those who are further on are protected. The best finishers stay as elites.
 */
export class Field {
  runners: readonly Runner[] = [];
  /** Best first. */
  elites: readonly Runner[] = [];

  constructor(
    private readonly settings: RaceSettings,
    private readonly survivors: number,
    private readonly eliminates: boolean,
  ) {}

  /** A full field loses its least promising runner. */
  enter(key: string, point: Point, promise: (runner: Runner) => number): void {
    this.runners = [...this.runners, { key, point, costs: [], isBusy: false }];
    if (this.runners.length <= 3 * this.survivors) return;
    const promises = this.runners.map(promise);
    this.runners = this.runners.toSpliced(promises.indexOf(Math.min(...promises)), 1);
  }

  reject(key: string): void {
    this.runners = this.runners.filter((runner) => runner.key !== key);
    this.elites = this.elites.filter((runner) => runner.key !== key);
  }

  record(runner: Runner, outcome: Outcome): void {
    runner.isBusy = false;
    const seeds = runner.costs.push(shapedPenalty(outcome));
    const { firstTest, eachTest, test, confidence } = this.settings;
    if (seeds < firstTest || seeds % eachTest !== 0 || !this.runners.includes(runner)) return;

    const rivals = [...this.elites, ...this.runners].filter(({ costs }) => costs.length >= seeds);
    const columns = rivals.map(({ costs }) => costs.slice(0, seeds));
    if (this.eliminates && rivals.length > 1) {
      const lost = losers(columns, test, confidence);
      this.runners = this.runners.filter((other) => other.costs.length !== seeds || !lost[rivals.indexOf(other)]);
    }
    // Racing one configuration for ever would give near-copies.
    if (seeds < 2 * firstTest || !this.runners.includes(runner)) return;
    const score = scores(columns, test);
    this.runners = this.runners.filter((other) => other !== runner);
    this.elites = [...this.elites, runner]
      .sort((a, b) => score[rivals.indexOf(a)] - score[rivals.indexOf(b)])
      .slice(0, this.survivors);
  }
}
