import { isSuccess } from '../ledger.js';
import { configurationKey } from '../space.js';
import type { Outcome } from '../tuner.js';
import type { Point } from './basis.js';
import type { RunTime } from './run-time.js';
import type { Measures } from './surrogate.js';

const MOST_PARENTS = 100;
/** In effort below the band, and in the log of a losing solver's time over the winner's. */
const NEAR_MISS = 0.3;

/** The instances of one configuration that descend from one candidate. */
export interface Family {
  readonly key: string;
  readonly point: Point;
  trials: number;
  successes: number;
  /** The sum of the chances that were forecast for its trials. */
  expected: number;
  isBusy: boolean;
}

/** An instance that was accepted or nearly so. */
export interface Parent extends Measures {
  /** Of its trial. Another tuner's instance has none. */
  readonly id?: number;
  readonly family: Family;
}

/** The latest instances whose neighbours are worth a trial. */
export class Parents {
  all: readonly Parent[] = [];

  constructor(private readonly time: RunTime) {}

  offer(id: number | undefined, point: Point, outcome: Outcome, family?: Family): void {
    const { advantage, duplicate } = outcome;
    if (duplicate || !(isSuccess(outcome) || this.isNearMiss(outcome))) return;
    const own = family ?? {
      key: configurationKey(point.configuration),
      point,
      trials: 0,
      successes: 0,
      expected: 0,
      isBusy: false,
    };
    this.all = [
      ...this.all.slice(1 - MOST_PARENTS),
      { id, family: own, effort: this.time.effortOf(outcome), advantage },
    ];
  }

  reject(key: string): void {
    this.all = this.all.filter(({ family }) => family.key !== key);
  }

  private isNearMiss(outcome: Outcome): boolean {
    const { difficulty, censored, advantage, looseness } = outcome;
    if (difficulty === undefined || looseness !== undefined || (censored && advantage === undefined)) return false;
    const miss = Math.max(0, this.time.shortfall(outcome)) + Math.max(0, -(advantage ?? 0));
    return miss > 0 && miss < NEAR_MISS;
  }
}
