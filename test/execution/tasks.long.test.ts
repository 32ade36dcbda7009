import { renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { saveTask } from '../../src/execution/slurm/task.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { scratch } from '../support/scratch.js';

const FILES = {
  'model.mzn': `enum COLOUR; int: limit; array[COLOUR] of int: price; var COLOUR: pick;
    constraint price[pick] <= limit; solve satisfy;`,
  'other.mzn': `enum COLOUR; int: limit; array[COLOUR] of int: price; var set of COLOUR: picks;
    constraint card(picks) = 1 /\\ forall(c in picks)(price[c] <= limit); solve satisfy;`,
  'shared.dzn': 'limit = 50;',
  'data/a.dzn': 'COLOUR = {red, green, blue}; price = [10, 60, 35];',
  'data/b.dzn': 'COLOUR = {red, green, blue, pink, grey}; price = [70, 20, 45, 5, 90];',
  'problem.essence': 'given n : int\nfind x : int(1..3)\nsuch that x <= n\n',
  'generator.essence': 'given low : int(1..9)\nfind n : int(low..low + 100)\n',
};

/** Stops a run at its first task, and gives the name of the folder that a Slurm job would get for it. */
async function firstTask(start) {
  const stop = new AbortController();
  let name: string | undefined;
  const createExecutor = ({ directory }) => ({
    async evaluate(key, request) {
      name = basename(saveTask(directory, join(directory, 'slurm'), key, request));
      stop.abort();
      throw stop.signal.reason;
    },
    forget() {},
    async close() {},
  });
  await start({ createExecutor, signal: stop.signal });
  return name;
}

test.each([
  ['a generator', (at) => ({ problem: at('problem.essence'), generator: at('generator.essence'), solver: 'builtin' })],
  [
    'samples and shared data, with solvers of one name',
    (at) => ({
      problem: at('model.mzn'),
      data: [at('shared.dzn')],
      from: [at('data')],
      favoured: 'builtin',
      base: { name: 'builtin', freeSearch: false },
    }),
  ],
  [
    'two models with shared data',
    (at) => ({
      problem: at('model.mzn'),
      against: at('other.mzn'),
      data: [at('shared.dzn')],
      from: [at('data')],
      first: 'builtin',
    }),
  ],
])('a moved run from %s finds the task that it had asked for before a stop', async (_, settingsIn) => {
  const folder = scratch(FILES);
  const at = (name) => join(folder, name);
  const settings = { ...settingsIn(at), budget: 4, jobs: 1, out: at('run') };
  const before = await firstTask((options) => runExperiment(settings, options));
  renameSync(at('run'), at('moved'));
  expect(before).toMatch(/^[0-9a-f]{20}$/);
  expect(await firstTask((options) => resumeExperiment(at('moved'), {}, options))).toBe(before);
});
