import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ortoolsVersion } from '../../src/engines/index.js';
import { resolveSolver } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { LIMITS, runner } from '../targets/support.js';
import { GLOBALS, globalModel } from './global-models.js';

vi.stubEnv('AUTOIG_MINIZINC', 'none');

const SEEDS = Number(process.env.SEEDS ?? 1);
const ENGINES = ['builtin', 'sat', ...(ortoolsVersion() ? ['ortools'] : [])];
const NAMES = Object.keys(GLOBALS);

/** Runs every solver, expects one answer from all, and returns the runs by solver. */
async function agree({ sense, text }) {
  const directory = scratch({ 'model.mzn': text, 'none.dzn': '' });
  const problem = { language: 'minizinc', path: join(directory, 'model.mzn'), includes: [], sense, parameters: [] };
  const request = { problem, instancePath: join(directory, 'none.dzn'), seed: 1, limits: LIMITS };
  const runs = {};
  for (const name of ['chuffed', ...ENGINES]) {
    const run = await runner.solve({ ...request, solver: await resolveSolver({ name }) });
    runs[name] = run;
    const context = `${name} on\n${text}\n${run.message}`;
    expect(['optimal', 'unsatisfiable'], context).toContain(run.claim);
    expect([run.claim, run.objective], context).toEqual([runs.chuffed.claim, runs.chuffed.objective]);
  }
  return runs;
}

// Several globals share a model, because a run's fixed cost is far above its search.
test.each([0, 2, 4, 6, 8, 10, 12].map((at) => NAMES.slice(at, at + 2)))(
  'the engines and Chuffed agree on the optimum with %s and %s, which reach CP-SAT whole if it has them',
  async (...names) => {
    let optima = 0;
    for (let seed = 0; optima < SEEDS; seed++) {
      const { chuffed, ortools } = await agree(globalModel(names, 2, seed));
      if (chuffed.claim !== 'optimal' || ++optima > 1 || !ortools) continue;
      for (const whole of names.flatMap((name) => GLOBALS[name][1] ?? [])) {
        expect(Object.keys(ortools.features).join(' ')).toContain(whole.replace(/^(fzn|autoig)_/, ''));
      }
    }
  },
);

test('the engines and Chuffed agree on which tight models have no solution', async () => {
  let refuted = 0;
  for (let seed = 0; refuted < SEEDS; seed++) {
    const { chuffed } = await agree(globalModel(['circuit', 'cumulative'], 16, seed));
    if (chuffed.claim === 'unsatisfiable') refuted++;
  }
});
