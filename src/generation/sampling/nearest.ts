import type { Variable } from '../../solver/model.js';
import type { Random } from '../../support/random.js';
import type { Deadline } from '../deadline.js';
import type { Search } from './search.js';

/**
 * Finds a solution in which as many as possible of the `preferred` 0/1 variables are 1, with priority for the earlier
 * ones. It assumes a whole run of them at once, and splits the run in half if that fails. So a few conflicts among many
 * preferences take few searches. The result is greedy, not optimal: a preference is dropped if a short search cannot
 * meet it. Search tries the `hinted` variables at 1 first.
 */
export function nearestSolution(
  search: Search,
  preferred: readonly Variable[],
  hinted: readonly Variable[],
  random: Random,
  deadline: Deadline,
): Int32Array | 'none' | 'timeout' {
  const hints = new Map(hinted.map((variable) => [variable, 1]));
  const assuming = (literals: readonly Variable[]) =>
    search.runAssuming(
      literals.map((literal) => [literal, 1]),
      random,
      deadline,
      hints,
    );
  const exact = assuming(preferred);
  if (exact) return exact;
  const first = search.run(random, deadline, hints);
  if (typeof first === 'string') return first;

  let best = first.solution;
  let satisfied: readonly Variable[] = [];
  const satisfyHalves = (literals: readonly Variable[]): void => {
    for (const half of literals.length > 1
      ? [literals.slice(0, literals.length >> 1), literals.slice(literals.length >> 1)]
      : []) {
      if (deadline.secondsLeft === 0) return;
      const found = half.every((literal) => best[literal] === 1) ? best : assuming([...satisfied, ...half]);
      if (found) [best, satisfied] = [found, [...satisfied, ...half]];
      else satisfyHalves(half);
    }
  };
  satisfyHalves(preferred);
  return deadline.secondsLeft === 0 ? 'timeout' : best;
}
