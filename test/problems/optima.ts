import { join } from 'node:path';
import { expect, test } from 'vitest';
import { problemPath } from '../../src/settings/resolve.js';
import { loadProblem, resolveSolver } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { LIMITS, runner } from '../targets/support.js';
import { dataOf } from './data.js';
import { SMALL } from './small.js';

/** Declares a test for each bundled model: the solver proves what exhaustive search finds, with a valid solution. */
export function testOptima(solverName) {
  test.each(SMALL)(
    `${solverName} proves the optima of exhaustive search on $name`,
    async ({ name, referee, instances }) => {
      const solver = await resolveSolver({ name: solverName });
      const problem = await loadProblem(problemPath(name));
      for (const text of await instances()) {
        const request = { problem, instancePath: join(scratch({ 'small.dzn': text }), 'small.dzn'), limits: LIMITS };
        const { claim, objective, solution } = await runner.solve({ ...request, solver, seed: 1 });
        const best = referee(dataOf(text));
        if (Number.isFinite(best)) {
          expect({ claim, objective }, text).toEqual({ claim: 'optimal', objective: best });
          expect(await runner.check({ ...request, solution, objective }), text).toMatchObject({ verdict: 'valid' });
        } else {
          expect(claim, text).toBe('unsatisfiable');
        }
      }
    },
  );
}
