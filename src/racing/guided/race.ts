import { isSuccess } from '../ledger.js';
import type { RaceSettings } from '../settings.js';
import { losers, scores } from '../statistics.js';
import type { Outcome } from '../tuner.js';
import type { Point } from './basis.js';

/** A configuration that has succeeded once, and now meets the race's seeds in turn. */
export interface Entrant {
  readonly key: string;
  readonly point: Point;
  /** Shaped penalties, by seed. */
  readonly costs: number[];
  isBusy: boolean;
}

/** Shaped penalties. A miss lies between 0 and 1. */
export const SUCCESS = -1;
const DUPLICATE = 1;
const NO_ANSWER = 2;

/** The race holds this many entrants for each elite. */
const ENTRANTS_PER_ELITE = 3;
/** An entrant finishes after this many times the seeds of the first test. */
const FINISH = 2;

/** A near miss is better than a far one. Worse still are a duplicate, and a run that used all its time. */
export function shapedPenalty(outcome: Outcome): number {
  const { difficulty, censored, advantage, duplicate } = outcome;
  if (duplicate) return DUPLICATE;
  if (isSuccess(outcome)) return SUCCESS;
  if (difficulty === undefined || (censored && advantage === undefined)) return NO_ANSWER;
  const miss = Math.max(0, -difficulty) + Math.max(0, advantage === undefined ? difficulty - 1 : -advantage);
  return 1 - Math.exp(-miss);
}

/**
 * An elitist race without steps to wait for. Entrants join at any time. Whenever one has met enough seeds it is tested
 * against all who have met as many, and those who are further on are protected. The best finishers stay as elites.
 */
export class Race {
  entrants: readonly Entrant[] = [];
  /** Best first. */
  elites: readonly Entrant[] = [];

  constructor(
    private readonly settings: RaceSettings,
    private readonly survivors: number,
    private readonly eliminates: boolean,
  ) {}

  /** A full race loses its least promising entrant. */
  enter(key: string, point: Point, promise: (entrant: Entrant) => number): void {
    this.entrants = [...this.entrants, { key, point, costs: [], isBusy: false }];
    if (this.entrants.length <= ENTRANTS_PER_ELITE * this.survivors) return;
    const promises = this.entrants.map(promise);
    this.entrants = this.entrants.toSpliced(promises.indexOf(Math.min(...promises)), 1);
  }

  reject(key: string): void {
    this.entrants = this.entrants.filter((entrant) => entrant.key !== key);
    this.elites = this.elites.filter((entrant) => entrant.key !== key);
  }

  record(entrant: Entrant, outcome: Outcome): void {
    entrant.isBusy = false;
    const seeds = entrant.costs.push(shapedPenalty(outcome));
    const { firstTest, eachTest, test, confidence } = this.settings;
    if (seeds < firstTest || seeds % eachTest !== 0 || !this.entrants.includes(entrant)) return;

    const rivals = [...this.elites, ...this.entrants].filter(({ costs }) => costs.length >= seeds);
    const columns = rivals.map(({ costs }) => costs.slice(0, seeds));
    if (this.eliminates && rivals.length > 1) {
      const lost = losers(columns, test, confidence);
      this.entrants = this.entrants.filter((other) => other.costs.length !== seeds || !lost[rivals.indexOf(other)]);
    }
    // Racing one configuration for ever would give near-copies.
    if (seeds < FINISH * firstTest || !this.entrants.includes(entrant)) return;
    const score = scores(columns, test);
    this.entrants = this.entrants.filter((other) => other !== entrant);
    this.elites = [...this.elites, entrant]
      .sort((a, b) => score[rivals.indexOf(a)] - score[rivals.indexOf(b)])
      .slice(0, this.survivors);
  }
}
