// Real generators under the guided strategy, with a solver whose time is made up.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listValue } from '../../src/essence/value.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { acceptedOf } from '../../src/store/index.js';
import { packedProfile } from '../generation/support.js';
import { cellsOf, gradingTotals } from '../support/list-totals.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const LIST = 'matrix indexed by [int(1..40)] of int(1..9)';

/** Only lists with a total near 200 are graded, so a graded one's neighbours are worth more than new ones. */
const createExecutor = () => gradingTotals(215, 20);

function experiment(generator, settings = {}, givens = `given x : ${LIST}`) {
  const folder = scratch({ 'p.essence': `${givens}\nfind y : bool`, 'g.essence': generator });
  const files = { problem: join(folder, 'p.essence'), generator: join(folder, 'g.essence') };
  return simulatedExperiment({ ...files, strategy: 'guided', ...settings });
}

function leastDifference(run) {
  const lists = acceptedOf(run).map(({ instance }) => cellsOf(join(run.directory, instance)));
  const difference = (a, b) => a.filter((value, at) => value !== b[at]).length;
  return Math.min(...lists.flatMap((a, at) => lists.slice(0, at).map((b) => difference(a, b))));
}

test('neighbours are accepted more often than new candidates and keep their distance, through a stop and with overlapping trials', async () => {
  const settings = experiment(`find x : ${LIST}`, { budget: 50, jobs: 2 });
  await runExperiment(settings, { createExecutor });
  const warnings = [];
  const onEvent = ({ type, message }) =>
    type === 'warning' && !message.includes('jobs share') && warnings.push(message);
  const { run } = await resumeExperiment(settings.out, { budget: 120 }, { createExecutor, onEvent });
  const neighbours = run.evaluations.filter(({ parent }) => parent !== undefined);
  // A new list has a total of 205 to 225 with a chance of one in three.
  expect(neighbours.filter(({ status }) => status === 'graded').length).toBeGreaterThan(
    Math.max(25, 0.45 * neighbours.length),
  );
  // Two unrelated lists differ in 36 cells, give or take 2.
  expect(leastDifference(run)).toBeGreaterThanOrEqual(6);
  expect(leastDifference(run)).toBeLessThan(15);
  expect(warnings).toEqual([]);
});

test('what all candidates share makes none of them a near copy', async () => {
  const table = 'matrix indexed by [int(1..600)] of int(1..600)';
  const generator = `find x : ${LIST}\nletting t be [i | i : int(1..600)]`;
  const settings = experiment(generator, { budget: 30 }, `given x : ${LIST}\ngiven t : ${table}`);
  const { summary } = await runExperiment(settings, { createExecutor });
  expect(summary.accepted).toBeGreaterThan(5);
  expect(summary.statuses.duplicate).toBeUndefined();
});

/** Candidates differ in one of 40 cells. Only a trial's second call, the unrelated candidate, differs in all. */
function copier() {
  const world = simulation({ verdict: () => ({ status: 'graded', penalty: -1 }), perConfiguration: 1000 });
  const openGenerator = async () => {
    const generator = await world.openGenerator();
    let calls = 0;
    let length = -1;
    return {
      ...generator,
      space: { parameters: [{ kind: 'integer', name: 'n', min: 1, max: 1 }] },
      async generate(request) {
        calls = request.history.length === length ? calls + 1 : 0;
        length = request.history.length;
        const cells = Array.from({ length: 40 }, (_, at) => (calls === 1 || at === 0 ? request.seed : at));
        return {
          ...(await generator.generate(request)),
          profile: packedProfile({ x: listValue(cells) }),
        };
      },
    };
  };
  return { ...world, openGenerator };
}

test.each([
  ['guided', { graded: 1, duplicate: 5 }],
  ['irace', { graded: 6 }],
])('%s, given nothing but near copies, gives %j', async (strategy, statuses) => {
  const world = copier();
  const { summary } = await runExperiment(simulatedExperiment({ strategy, budget: 6 }), world);
  expect(summary.statuses).toEqual(statuses);
  expect(world.solved).toHaveLength(statuses.graded);
});

test.each([1, 5])(
  'with %i jobs, a run is not exhausted before each abandoned candidate has had all its time',
  async (jobs) => {
    const world = simulation({ size: 9, perConfiguration: 2, delayMs: (seed) => (jobs > 1 ? seed % 20 : 0) });
    const settings = simulatedExperiment({ strategy: 'guided', minTime: 1, maxTime: 1000, budget: 8, jobs });
    await runExperiment(settings, world);
    const { run, ending, summary } = await resumeExperiment(settings.out, { budget: 500 }, world);
    const verdicts = run.evaluations.filter(({ instance, status }) => instance && status !== 'abandoned');
    expect([ending, summary.statuses.abandoned > 0]).toEqual(['exhausted', true]);
    expect(new Set(verdicts.map(({ instanceHash }) => instanceHash)).size).toBe(verdicts.length);
    // Every candidate of a larger size is too difficult, and those sizes may be ruled out before they are used up.
    expect(verdicts.filter(({ configuration }) => configuration.n <= 5)).toHaveLength(10);
  },
);
