// Keeps the instances whose neighbours are worth a trial. A neighbour is an instance of the same configuration that
// keeps most of its parent's data.
import { isSuccess } from '../ledger.js';
import { configurationKey } from '../space.js';
import type { Outcome } from '../tuner.js';
import type { Point } from './basis.js';
import type { RunTime } from './run-time.js';
import type { Measures } from './surrogate.js';

/** Only this many of the latest instances are kept as parents. */
const MOST_PARENTS = 100;
/**
 * A miss is near if its shortfall is less than this. The shortfall is the effort that it lacks to reach the band, plus
 * the logarithm of the factor by which the favoured solver lost.
 */
const NEAR_MISS_SHORTFALL = 0.3;

/** The instances of one configuration that descend from one candidate. */
export interface Family {
  readonly key: string;
  readonly point: Point;
  trials: number;
  successes: number;
  /** The expected number of successes, which is the sum of the chances that were forecast for the family's trials. */
  expected: number;
  /** Whether one of the family's trials is running. */
  isBusy: boolean;
}

/** An instance that was accepted or nearly so. */
export interface Parent extends Measures {
  /** The id of the instance's trial. An instance that another tuner found has none. */
  readonly id?: number;
  readonly family: Family;
}

export class Parents {
  all: readonly Parent[] = [];

  constructor(private readonly time: RunTime) {}

  /** Keeps an instance if it was accepted or is a near miss. Without `family`, it starts a new one. */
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

  /** Drops all parents of the configuration with this key. */
  reject(key: string): void {
    this.all = this.all.filter(({ family }) => family.key !== key);
  }

  private isNearMiss(outcome: Outcome): boolean {
    const { difficulty, censored, advantage, looseness } = outcome;
    if (difficulty === undefined || looseness !== undefined || (censored && advantage === undefined)) return false;
    const miss = Math.max(0, this.time.shortfall(outcome)) + Math.max(0, -(advantage ?? 0));
    return miss > 0 && miss < NEAR_MISS_SHORTFALL;
  }
}
