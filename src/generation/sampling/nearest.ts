import type { Variable } from '../../solver/model.js';
import type { Random } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import type { Search } from './search.js';

/**
 * A solution in which as many of the `wished` 0/1 variables are 1 as can be, the earlier ones first. It tries to grant
 * a run of wishes at once and halves the run when that fails, so a few conflicts among many wishes take few searches.
 * A wish that a short search cannot grant counts as refused.
 */
export function nearestSolution(
  search: Search,
  wished: readonly Variable[],
  hinted: readonly Variable[],
  random: Random,
  deadline: Deadline,
): Int32Array | 'none' | 'timeout' {
  const hints = new Map(hinted.map((variable) => [variable, 1]));
  const assuming = (wishes: readonly Variable[]) =>
    search.under(
      wishes.map((wish) => [wish, 1]),
      random,
      deadline,
      hints,
    );
  const exact = assuming(wished);
  if (exact) return exact;
  const first = search.run(random, deadline, hints);
  if (typeof first === 'string') return first;

  let best = first.solution;
  let granted: readonly Variable[] = [];
  const grantHalves = (wishes: readonly Variable[]): void => {
    for (const half of wishes.length > 1
      ? [wishes.slice(0, wishes.length >> 1), wishes.slice(wishes.length >> 1)]
      : []) {
      if (deadline.secondsLeft === 0) return;
      const found = half.every((wish) => best[wish] === 1) ? best : assuming([...granted, ...half]);
      if (found) [best, granted] = [found, [...granted, ...half]];
      else grantHalves(half);
    }
  };
  grantHalves(wished);
  return deadline.secondsLeft === 0 ? 'timeout' : best;
}
