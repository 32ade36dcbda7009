import { join } from 'node:path';
import { vi } from 'vitest';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';

/** Under the limit from which CP-SAT is optimised first, and far above what any test needs. */
export const LIMITS = { seconds: 29, memoryBytes: 2 ** 30 };

/** The optimum for n = 6 is 17. Proving it for n = 14 is out of reach, but solutions come at once. */
export const GOLOMB = `include "all_different.mzn";
int: n;
array[1..n] of var 0..n * n * n: mark;
constraint mark[1] = 0 /\\ forall(i in 2..n)(mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..n where i < j]);
solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
`;

/** The objective is an expression, and the output has an enum, a set, an optional value and a 0-based array. */
export const KNAPSACK = `enum Item = {rope, lamp, book, axe};
int: capacity;
array[Item] of int: weight = [3, 4, 5, 6];
array[Item] of int: worth = [4, 5, 7, 9];
var set of Item: taken;
var opt Item: spare;
array[0..1] of var 0..1: flags;
constraint sum(i in taken)(weight[i]) <= capacity /\\ card(taken) >= 1;
constraint flags[0] < flags[1];
solve maximize sum(i in taken)(worth[i]) + 1;
`;

export async function instanceOf(model: string, data = '', modelName = 'model.mzn', dataName = 'data.dzn') {
  const directory = scratch({ [modelName]: model, [dataName]: data });
  return { problem: await loadProblem(join(directory, modelName)), instancePath: join(directory, dataName) };
}

/** Test files that run in one process share these warm workers, which end when it does. */
export const runner = createRunner();

export function sharedRunner(limits = LIMITS) {
  return {
    runner,
    async solve(choice, instance, { seconds = limits.seconds, signal = undefined, ...more } = {}) {
      const solver = await resolveSolver(typeof choice === 'string' ? { name: choice } : choice);
      return runner.solve({ solver, ...instance, seed: 1, limits: { ...limits, seconds }, ...more }, signal);
    },
    check: (instance, { solution, objective = undefined }) =>
      runner.check({ ...instance, solution, objective, limits }),
  };
}

export function hideNativeMiniZinc() {
  vi.stubEnv('AUTOIG_MINIZINC', 'none');
  vi.stubEnv('MZN_SOLVER_PATH', '');
}
