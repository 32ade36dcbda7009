import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { Archive } from '../../src/experiment/run/archive.js';
import { readRun } from '../../src/store/index.js';
import { dice, range, sum } from '../samples/support.js';
import { cellsOf, gradingTotals } from '../support/list-totals.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

test('rebuilt from the journal, it knows each verdict, what was abandoned, and the best instances', async () => {
  const settings = simulatedExperiment({ strategy: 'guided', minTime: 1, maxTime: 1000, budget: 150 });
  await runExperiment(settings, simulation({ size: 9, perConfiguration: 5 }));
  const run = readRun(settings.out);
  const archive = new Archive(run, {}, 'param');

  const judged = run.evaluations.filter(({ instance }) => instance);
  const last = new Map(judged.map((evaluation) => [evaluation.instanceHash, evaluation]));
  expect(
    judged.some(({ status, instanceHash }) => status === 'abandoned' && last.get(instanceHash).status !== status),
  ).toBe(true);
  for (const [hash, { status, penalty }] of last) {
    const isOpen = status === 'abandoned';
    expect([archive.isAbandoned(hash), archive.penaltyOf(hash)]).toEqual([isOpen, isOpen ? undefined : penalty]);
  }
  expect(archive.penaltyOf('0'.repeat(64))).toBeUndefined();
});

test('a trial that asked for a neighbour and got none says so', async () => {
  const { run } = await runExperiment(simulatedExperiment({ strategy: 'guided', budget: 80 }), simulation());
  expect(run.evaluations.filter(({ unrelated }) => unrelated).length).toBeGreaterThan(0);
  expect(run.evaluations.filter(({ parent }) => parent !== undefined)).toEqual([]);
});

test('a run from samples gets neighbours, which resemble their parents, also after a stop', async () => {
  const list = (size) => {
    const roll = dice(size);
    return `letting n be ${size}\nletting x be [${range(size).map(() => roll(1, 900))}]`;
  };
  const folder = scratch({
    'p.essence': 'given n : int(1..) given x : matrix indexed by [int(1..n)] of int(1..900) find y : bool',
    'data/a.param': list(60),
    'data/b.param': list(70),
  });
  // Only a total near 18,000 is graded, so a graded list's neighbours are worth more than new lists.
  const options = { createExecutor: () => gradingTotals(18_000, 1200) };
  const source = { problem: join(folder, 'p.essence'), generator: undefined, from: join(folder, 'data') };
  const settings = simulatedExperiment({ ...source, parameters: { n: 40 }, strategy: 'guided', budget: 40 });
  await runExperiment(settings, options);
  const { run } = await resumeExperiment(settings.out, { budget: 80 }, options);

  const listOf = (id) => cellsOf(join(run.directory, run.evaluations.find((one) => one.id === id).instance));
  const neighbours = run.evaluations.filter(({ parent }) => parent !== undefined);
  expect(neighbours.filter(({ number, parent }) => number > 40 && parent <= 40).length).toBeGreaterThan(0);
  const kept = neighbours.map(
    ({ id, parent }) => listOf(id).filter((value, at) => value === listOf(parent)[at]).length,
  );
  expect(kept.length).toBeGreaterThan(10);
  expect(Math.max(...kept)).toBeLessThan(40 - 4);
  expect(sum(kept) / kept.length).toBeGreaterThan(20);
});
