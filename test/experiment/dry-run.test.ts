import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dryRunSummary } from '../../src/cli/dry-run-summary.js';
import { runExperiment } from '../../src/experiment/index.js';
import { dryResume, dryStart } from '../../src/experiment/run/dry-run.js';
import { checkLayer } from '../../src/settings/layer.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const layerOf = (settings) => checkLayer(settings, { directory: '/' });
const LIMITS = { maxTime: 1200, generatorTime: 30, budget: 100, jobs: 8 };

test('a dry run prints the worst case and the sbatch line, and neither solves nor writes', async () => {
  const settings = simulatedExperiment({ ...LIMITS, executor: 'slurm', slurm: { account: 'cp lab' } });
  const world = simulation();
  const text = dryRunSummary(await dryStart(layerOf(settings), world));
  // 30 s to generate, two timings of 20 minutes and a check of 20 minutes.
  expect(text).toContain('4d4h of CPU time: up to 100 evaluations of up to 1h');
  expect(text).toMatch(/sbatch .*--time=62 .*'--account=cp lab' .*--array=0-7 /);
  expect([world.solved, readdirSync(join(settings.out, '..')).sort()]).toEqual([
    [],
    ['generator.essence', 'problem.essence'],
  ]);
});

test('a dry resume counts what is left, under the stop rules', async () => {
  const settings = simulatedExperiment({ ...LIMITS, budget: 10, jobs: 1 });
  await runExperiment(settings, simulation());
  const worst = async (changes) => (await dryResume(settings.out, layerOf(changes), simulation())).worstSeconds.all;
  expect([await worst({ budget: 12 }), await worst({ budget: 99, wallTime: 50 })]).toEqual([2 * 3630, 50]);
});

test('a generator whose candidates the model refuses fails a dry run', async () => {
  const world = simulation();
  const openGenerator = async () => {
    const generator = await world.openGenerator();
    return {
      ...generator,
      generate: async (request) => ({
        ...(await generator.generate(request)),
        status: 'generated',
        text: 'letting n be 1',
      }),
    };
  };
  await expect(dryStart(layerOf(simulatedExperiment()), { ...world, openGenerator })).rejects.toThrow(
    /generator.essence: none of the first configurations.*serial/s,
  );
});
