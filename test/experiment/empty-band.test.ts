// Runs on a generator whose data is one integer, with a solver whose times are made up.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluateCandidate } from '../../src/evaluation/index.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { adviceFor } from '../../src/report/advice/advice.js';
import { refutes, simulatedRunner } from '../evaluation/simulated.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';

function experiment(settings = {}) {
  const folder = scratch({
    'p.essence': 'given n : int\nfind y : bool',
    'g.essence': 'given n : int(1..200)',
  });
  const files = { problem: join(folder, 'p.essence'), generator: join(folder, 'g.essence') };
  return simulatedExperiment({ ...files, strategy: 'guided', minTime: 10, maxTime: 60, budget: 300, ...settings });
}

function world(secondsFor) {
  const evaluate = (_key, request) => {
    const runner = simulatedRunner();
    const n = Number(readFileSync(request.instancePath, 'utf8').match(/letting n be (\d+)/)[1]);
    const solve = (run) => runner.solve({ ...run, solver: { timelines: refutes(secondsFor(n)) } });
    return evaluateCandidate(request, { ...runner, solve });
  };
  return { createExecutor: () => ({ evaluate, forget() {}, async close() {} }) };
}

/** 7 takes 4 s, and 8 takes 80 s. */
const steep = (n) => 4 * 20 ** Math.min(n - 7, 10);

test.each([1, 2, 3])('with seed %i, it stops early and names the two sizes that enclose the band', async (seed) => {
  const { run, ending, summary } = await runExperiment(experiment({ seed }), world(steep));
  expect([ending, summary.accepted]).toEqual(['empty-band', 0]);
  expect(summary.statuses['too-difficult']).toBeLessThan(15);
  const advice = adviceFor(run);
  expect(advice.diagnosis).toContain('n=7 took 4s, and n=8 was not solved in 60s');
  expect(JSON.stringify(advice)).toMatch(/--min-time.{1,3}2s/);
});

test.each([1, 2, 3])('with seed %i, it finds the one size that fits', async (seed) => {
  const { summary, ending } = await runExperiment(experiment({ seed, maxTime: 100 }), world(steep));
  expect(summary.accepted).toBe(1);
  expect(ending).not.toBe('empty-band');
  expect(summary.statuses['too-difficult']).toBeLessThan(15);
});

test.each([
  ['easy', (n) => n / 100, 'everything was too easy, and even n=200 took 2s'],
  ['difficult', (n) => 100 * n, 'everything was too difficult, and even n=1 was not solved'],
])('when everything is too %s, it says so after trying the end of the range', async (_, secondsFor, message) => {
  const { run, ending } = await runExperiment(experiment(), world(secondsFor));
  expect([ending, run.evaluations.length < 100]).toEqual(['empty-band', true]);
  expect(adviceFor(run).diagnosis).toContain(message);
});

test('a larger budget has the band searched again', async () => {
  const settings = experiment();
  const { summary } = await runExperiment(settings, world(steep));
  const same = await resumeExperiment(settings.out, {}, world(steep));
  expect([same.ending, same.summary.evaluations]).toEqual(['empty-band', summary.evaluations]);
  const more = await resumeExperiment(settings.out, { budget: 400 }, world(steep));
  expect(more.summary.evaluations).toBeGreaterThan(summary.evaluations);
});

test('a search leaves the ranges in which it starts, and never those that bind it', async () => {
  const gentle = world((n) => 10 * 1.1 ** (n - 60));
  const start = { n: [20, 25] };
  const { run, summary } = await runExperiment(experiment({ start, budget: 40 }), gentle);
  expect(run.evaluations[0].configuration.n).toBeLessThan(30);
  expect(summary.accepted).toBeGreaterThan(5);
  const bound = await runExperiment(experiment({ start, parameters: { n: { range: [10, 40] } } }), gentle);
  expect(Math.max(...bound.run.evaluations.map(({ configuration }) => configuration.n))).toBe(40);
  await expect(runExperiment(experiment({ start: { m: [1, 2] } }), gentle)).rejects.toThrow(/no numeric parameter "m"/);
});
