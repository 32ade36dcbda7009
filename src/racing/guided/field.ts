import { isSuccess } from '../ledger.js';
import type { RaceSettings } from '../settings.js';
import { losers, scores } from '../statistics.js';
import type { Outcome } from '../tuner.js';
import type { Point } from './basis.js';

export interface Runner {
  readonly point: Point;
  /** Shaped penalties, by step of the race. Missing while that trial is outstanding. */
  readonly costs: number[];
  started: number;
  finished: number;
  successes: number;
}

export function shapedPenalty(outcome: Outcome): number {
  const { difficulty, censored, advantage, duplicate } = outcome;
  if (duplicate) return 1;
  if (isSuccess(outcome)) return -1;
  if (difficulty === undefined || (censored && advantage === undefined)) return 2;
  const miss = Math.max(0, -difficulty) + Math.max(0, advantage === undefined ? difficulty - 1 : -advantage);
  return 1 - Math.exp(-miss);
}

export class Field {
  runners: Runner[] = [];
  elites: Runner[] = [];
  eliminated = 0;
  private readonly length: number;

  constructor(
    private readonly settings: RaceSettings,
    private readonly survivors: number,
    private readonly isTested: boolean,
  ) {
    this.length = 2 * settings.firstTest;
  }

  get available(): Runner[] {
    return this.runners.filter(({ started, finished }) => started < this.length && started === finished);
  }

  enter(point: Point, promise: (runner: Runner) => number): void {
    this.runners.push({ point, costs: [], started: 0, finished: 0, successes: 0 });
    if (this.runners.length <= 3 * this.survivors) return;
    const promises = this.runners.map(promise);
    this.runners.splice(promises.indexOf(Math.min(...promises)), 1);
  }

  remove(isGone: (runner: Runner) => boolean): void {
    this.runners = this.runners.filter((runner) => !isGone(runner));
    this.elites = this.elites.filter((runner) => !isGone(runner));
  }

  record(runner: Runner, outcome: Outcome): void {
    const steps = runner.costs.push(shapedPenalty(outcome));
    runner.finished++;
    if (isSuccess(outcome) && !outcome.duplicate) runner.successes++;
    if (!this.runners.includes(runner)) return;
    const { firstTest, eachTest, test, confidence } = this.settings;
    const rivals = [...this.elites, ...this.runners].filter(({ costs }) => costs.length >= steps);
    const columns = rivals.map(({ costs }) => costs.slice(0, steps));
    if (this.isTested && steps >= firstTest && steps % eachTest === 0 && rivals.length > 1) {
      const lost = losers(columns, test, confidence);
      this.runners = this.runners.filter((other) => other.costs.length !== steps || !lost[rivals.indexOf(other)]);
    }
    if (steps < this.length || !this.runners.includes(runner)) return;
    const score = scores(columns, test);
    this.runners = this.runners.filter((other) => other !== runner);
    this.elites = [...this.elites, runner]
      .sort((a, b) => score[rivals.indexOf(a)] - score[rivals.indexOf(b)])
      .slice(0, this.survivors);
  }
}
