// The search for the widest gap, with a real generator and solvers whose times are made up.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluateCandidate } from '../../src/evaluation/index.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { adviceFor } from '../../src/report/advice/advice.js';
import { acceptedOf, readRun } from '../../src/store/index.js';
import { refutes, simulatedRunner } from '../evaluation/simulated.js';
import { cellsOf } from '../support/list-totals.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';

const LIST = 'matrix indexed by [int(1..30)] of int(1..10)';
/** It is about 0.2 for a drawn instance. */
const heavyShare = (file) => cellsOf(file).filter((value) => value > 8).length / 30;

function experiment(settings = {}) {
  const folder = scratch({ 'p.essence': `given x, z : ${LIST}\nfind y : bool`, 'g.essence': `find x, z : ${LIST}` });
  return simulatedExperiment({
    problem: join(folder, 'p.essence'),
    generator: join(folder, 'g.essence'),
    solver: undefined,
    favoured: 'chuffed',
    base: 'builtin',
    strategy: 'guided',
    widest: true,
    count: 3,
    minTime: 1,
    maxTime: 100,
    ...settings,
  });
}

/** The favoured solver takes a second, and `baseSeconds` gets the instance's file and the seed. */
function world(baseSeconds = (file) => 1 + 40 * heavyShare(file)) {
  const evaluate = (_key, request) => {
    const runner = simulatedRunner();
    const secondsOf = (run) => (run.solver.name === 'chuffed' ? 1 : baseSeconds(request.instancePath, run.seed));
    const solve = (run) => runner.solve({ ...run, solver: { timelines: refutes(secondsOf(run)) } });
    return evaluateCandidate(request, { ...runner, solve });
  };
  return { createExecutor: () => ({ evaluate, forget() {}, async close() {} }) };
}

test('it climbs to a planted weakness, through a stop, and gives the few widest distinct instances', async () => {
  const settings = experiment({ budget: 12, jobs: 2 });
  const first = await runExperiment(settings, world());
  expect([first.summary.accepted, first.summary.evaluations, first.ending]).toEqual([3, 12, 'budget']);
  const warnings = [];
  const onEvent = ({ type, message }) =>
    type === 'warning' && !/jobs share|WebAssembly/.test(message) && warnings.push(message);
  const { run, summary } = await resumeExperiment(settings.out, { budget: 80 }, { ...world(), onEvent });
  expect(warnings).toEqual([]);

  const given = acceptedOf(readRun(run.directory));
  const shares = given.map(({ instance }) => heavyShare(join(run.directory, instance)));
  expect(Math.max(...shares)).toBeGreaterThan(0.7);
  expect(summary.gaps.time.widest.value).toBeCloseTo(1 + 40 * Math.max(...shares), 1);
  expect(summary.gaps.time.widest.value).toBeGreaterThan(first.summary.gaps.time.widest.value);
  // What the first part gave has been replaced, in the folder and in the table too.
  expect(given).toHaveLength(3);
  expect(readdirSync(join(run.directory, 'instances'))).toHaveLength(3);
  const table = readFileSync(join(run.directory, 'discriminating-instances-info.csv'), 'utf8');
  expect(table.trim().split('\n')).toHaveLength(4);

  for (const { id, runs } of given) {
    const found = run.evaluations.find((one) => one.id === id && !one.confirms);
    const fresh = new Set(runs.map(({ seed }) => seed));
    expect([fresh.size, found.runs.some(({ seed }) => fresh.has(seed))]).toEqual([3, false]);
  }
  const cells = given.map(({ instance }) => ['x', 'z'].flatMap((name) => cellsOf(join(run.directory, instance), name)));
  const differences = cells.flatMap((a, at) => cells.slice(0, at).map((b) => a.filter((v, i) => v !== b[i]).length));
  expect(Math.min(...differences)).toBeGreaterThanOrEqual(8);
  expect(adviceFor(run).notes.join('\n')).toMatch(/Gap in time, on 3 instances.*\nA wide gap goes with a high x\./);
});

test('a gap that only the seeds of the search show is not accepted', async () => {
  const timings = new Map();
  const luckyOnce = (file) => {
    timings.set(file, (timings.get(file) ?? 0) + 1);
    return timings.get(file) <= 1 ? 30 : 0.5;
  };
  const { run, summary } = await runExperiment(experiment({ budget: 20 }), world(luckyOnce));
  expect(summary.statuses.unconfirmed).toBeGreaterThan(10);
  expect([summary.accepted, run.evaluations.filter(({ confirms }) => confirms).length]).toEqual([0, 3]);
  expect(adviceFor(run).diagnosis).toContain('fresh seeds have confirmed none');
});

test.each([
  [{ widest: undefined, gap: 'time' }, /needs --widest/],
  [{ strategy: 'irace' }, /strategy guided, not of irace/],
  [{ favoured: undefined, base: undefined, solver: 'chuffed' }, /needs two solvers/],
  [{ gap: 'objective' }, /has no objective/],
])('%j is refused', async (settings, message) => {
  await expect(runExperiment(experiment(settings), world())).rejects.toThrow(message);
});
