// What an outcome says about where the band lies.
import { isRejection, isSuccess } from '../ledger.js';
import type { Outcome } from '../tuner.js';
import type { Point } from './basis.js';

/**
 * Where a run ended relative to the band. An `abandoned` run was stopped inside it, and a `failure` gave no usable
 * time.
 */
export type Side = 'easy' | 'band' | 'abandoned' | 'hard' | 'failure';

export interface Result {
  readonly point: Point;
  readonly side: Side;
  readonly outcome: Outcome;
}

/** With two solvers, an instance on which the base solver takes long enough is in the band, whichever solver wins. */
export function sideOf(outcome: Outcome): Side {
  const { difficulty = Number.NaN, censored, advantage, duplicate, looseness } = outcome;
  if (duplicate || looseness !== undefined || isRejection(outcome)) return 'failure';
  if (isSuccess(outcome)) return 'band';
  if (censored && advantage === undefined) return difficulty < 1 ? 'abandoned' : 'hard';
  if (Number.isNaN(difficulty)) return 'failure';
  return difficulty < 0 ? 'easy' : difficulty > 1 && advantage === undefined ? 'hard' : 'band';
}

/** Whether one instance was satisfiable and the other was refuted. */
export function differInType(one: Outcome, other: Outcome): boolean {
  return one.satisfiable !== undefined && other.satisfiable === !one.satisfiable;
}
