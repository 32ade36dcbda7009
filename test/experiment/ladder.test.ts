// Runs for a ladder, with a real generator and a solver whose times are made up.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { median } from 'simple-statistics';
import { expect, test } from 'vitest';
import { evaluateCandidate, solveAndCheck } from '../../src/evaluation/evaluate.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { adviceFor } from '../../src/report/advice/advice.js';
import { selectLadder } from '../../src/selection/ladder.js';
import { withPreset } from '../../src/settings/presets.js';
import { resolveExperiment } from '../../src/settings/resolve.js';
import { acceptedOf, readSet } from '../../src/store/index.js';
import { seededRandom } from '../../src/support/random.js';
import { evaluate, finds, refutes, simulatedRunner, solver } from '../evaluation/simulated.js';
import { scratch } from '../support/scratch.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const experiment = (settings = {}) =>
  simulatedExperiment({ strategy: 'guided', budget: undefined, ladder: 12, minTime: 0.4, maxTime: 12, ...settings });

const numbersIn = (file) => readFileSync(file, 'utf8').match(/\d+/g).map(Number);
const growing = (n, serial) => 0.02 * 1.15 ** (n + serial / 4);

/** `secondsOf` gets an instance's two numbers. Seeds change a time by up to 5%, and an n below `solvable` is refuted. */
function world(secondsOf = growing, solvable = 0) {
  const runner = simulatedRunner();
  const solve = (run) => {
    const [n, serial] = numbersIn(run.instancePath);
    const seconds = secondsOf(n, serial) * (0.95 + 0.1 * seededRandom(run.seed, 'time')());
    return runner.solve({ ...run, solver: { timelines: (n < solvable ? refutes : finds)(seconds) } });
  };
  const judged = [];
  const executor = {
    evaluate(key, request) {
      judged.push(key);
      return evaluateCandidate(request, { ...runner, solve });
    },
    solve: (_key, request) => solveAndCheck(request, { ...runner, solve }),
    forget() {},
    async close() {},
  };
  return { openGenerator: simulation({ size: 64 }).openGenerator, createExecutor: () => executor, judged };
}

function tableIn(folder) {
  const [header, ...rows] = readFileSync(join(folder, 'ladder.csv'), 'utf8').trim().split('\n');
  return rows.map((row) => Object.fromEntries(row.split(',').map((cell, at) => [header.split(',')[at], cell])));
}

test('a run ends when its ladder is full, and each step has the median of three runs', async () => {
  const { run, ending, summary } = await runExperiment(experiment({ jobs: 2 }), world(growing, 6));
  expect([ending, summary.ladder]).toEqual(['ladder-full', { steps: 12, filled: 12, empty: [] }]);
  const folder = join(run.directory, 'ladder');
  const table = tableIn(folder);
  const names = table.map(({ instance }) => instance);
  expect(readdirSync(folder).sort()).toEqual([
    'ladder.csv',
    'manifest.json',
    ...names,
    'problem-toy.param',
    'problem.essence',
  ]);
  const { instances } = readSet(folder);
  expect(instances).toHaveLength(12);
  for (const [step, { instance, seconds }] of table.entries()) {
    const { runs } = acceptedOf(run).find(({ instanceHash }) => instanceHash === instances[step].sha256);
    expect(new Set(runs.map(({ seed }) => seed)).size).toBe(3);
    expect(Number(seconds)).toBeCloseTo(median(runs.map((one) => one.seconds)), 2);
    expect(seconds / growing(...numbersIn(join(folder, instance)))).toBeCloseTo(1, 0.9);
    if (step > 0) expect(seconds / table[step - 1].seconds).toSatisfy((ratio) => ratio >= 1 && ratio <= 2);
  }
  // The smallest draws are unsatisfiable here, so they are no toys.
  expect(numbersIn(join(folder, 'problem-toy.param'))[0]).toSatisfy((n) => n >= 6 && growing(n, 0) < 0.4);
  expect(adviceFor(run).notes.join()).not.toContain('toy');
});

test('a stopped run has its ladder so far, and resumes to a full one without a repeat', async () => {
  const [settings, simulated, stop] = [experiment(), world(), new AbortController()];
  let accepted = 0;
  const onEvent = ({ evaluation }) => evaluation?.status === 'graded' && ++accepted === 5 && stop.abort();
  const first = await runExperiment(settings, { ...simulated, signal: stop.signal, onEvent });
  const folder = join(settings.out, 'ladder');
  expect([first.ending, tableIn(folder).length]).toEqual(['interrupted', first.summary.ladder.filled]);
  expect(existsSync(join(folder, 'problem-toy.param'))).toBe(true);
  const advice = adviceFor(first.run);
  expect(advice.notes.join()).toMatch(/Steps .*\d+ \(.*s to .*s\).* are empty/);
  expect(advice.command).toMatch(/resume \S+$/);

  rmSync(folder, { recursive: true });
  const warnings = [];
  const { ending } = await resumeExperiment(
    settings.out,
    {},
    { ...simulated, onEvent: (one) => warnings.push(one.message) },
  );
  expect([ending, tableIn(folder).length, readdirSync(folder).length]).toEqual(['ladder-full', 12, 16]);
  expect(warnings.join()).not.toContain('journal');
  const again = await resumeExperiment(settings.out, {}, simulated);
  expect(again.ending).toBe('ladder-full');
  expect(simulated.judged).toHaveLength(again.run.evaluations.filter(({ runs }) => runs.length > 0).length);
});

test.each([
  [
    (n, serial) => 0.1 + (n + serial / 12) / 40,
    /Steps 3 to 4 \(.*\) are empty/,
    /No candidate took longer than 1\.[6-8]s/,
    '--max-time',
  ],
  [
    (n, serial) => 1.2 + (n + serial / 12) / 6,
    /Step 1 \(.*\) is empty/,
    /No candidate was solved in less than [12]\.\d+s/,
    '--min-time',
  ],
])(
  'steps that no instance reaches are named, with a command that moves the ladder (%#)',
  async (secondsOf, steps, reason, flag) => {
    const { run, ending } = await runExperiment(experiment({ ladder: 4, budget: 40 }), world(secondsOf));
    const { notes, diagnosis, command } = adviceFor(run);
    expect(ending).toBe('budget');
    expect(notes.join()).toMatch(steps);
    expect(diagnosis).toMatch(reason);
    expect(command).toContain(flag);
  },
);

test('when no candidate has a solution, a sample that has one is the toy', async () => {
  const satisfiable = 'letting n be 200\nletting serial be 0\n';
  const from = scratch({ 'a.param': 'letting n be 7\nletting serial be 0\n', 'b.param': satisfiable });
  const settings = experiment({ generator: undefined, from, parameters: { n: '2..9' }, budget: 3 });
  await runExperiment(settings, { createExecutor: world(() => 0.01, 100).createExecutor });
  expect(readFileSync(join(settings.out, 'ladder/problem-toy.param'), 'utf8')).toBe(satisfiable);
});

test('only a first run on an empty step is repeated', async () => {
  const judge = (...times) =>
    evaluate(
      {
        kind: 'graded',
        solver: solver(
          's',
          times.map((one) => finds(one)),
        ),
        runsPerInstance: 3,
      },
      'satisfy',
      {
        repeatWithin: [[0.4, 0.6]],
      },
    ).then(({ status, seconds, runs }) => [status, seconds, runs.length]);
  expect(await judge(100, 300, 120)).toEqual(['graded', 120, 3]);
  expect(await judge(20, 100, 100)).toEqual(['unconfirmed', 20, 1]);
  expect(await judge(5, 100, 100)).toEqual(['too-easy-sat', 5, 1]);
});

test("neither a preset's count nor the usual budget ends a ladder", () => {
  const settings = { goal: 'graded', problem: 'mario', solver: { name: 'chuffed' }, ladder: 30 };
  const { count, wallTime, budget } = resolveExperiment(withPreset({ settings, places: {}, notes: [] }));
  expect([count, wallTime, budget]).toEqual([undefined, undefined, 6000]);
});

test.each([
  [{ ladder: 1 }, /at least 2/],
  [{ count: 5 }, /cannot go with "count"/],
  [{ minTime: 0 }, /must be above 0/],
  [{ strategy: 'irace' }, /strategy guided, not of irace/],
  [{ coverage: 'none' }, /must be band or all/],
  [{ solver: undefined, favoured: 'chuffed', base: 'builtin' }, /not a discriminating run/],
])('%j is refused', async (settings, message) => {
  await expect(runExperiment(experiment(settings), world())).rejects.toThrow(message);
});

test('a ladder is selected from an ordinary run, which says what it lacks', async () => {
  const { run } = await runExperiment(experiment({ ladder: undefined, budget: 40 }), world());
  const out = join(scratch(), 'ladder');
  const { filled, empty, timedOnce, toy } = await selectLadder([run.directory], 4, out, { maxTime: 360 });
  expect([filled, empty.map(({ step }) => step), timedOnce]).toEqual([3, [4], 3]);
  expect(toy).toEqual({ name: 'problem-toy.param', isChecked: false });
  expect(tableIn(out).map(({ instance }) => basename(instance, '.param'))).toEqual([
    'problem-01',
    'problem-02',
    'problem-03',
  ]);

  const other = await runExperiment(experiment({ ladder: undefined, budget: 10, solver: 'builtin' }), world());
  const select = (runs, options = {}) => selectLadder(runs, 4, join(scratch(), 'ladder'), options);
  await expect(select([run.directory, other.run.directory])).rejects.toThrow(/times of one solver/);
  await expect(select([run.directory], { minTime: 20, maxTime: 30 })).rejects.toThrow(/no accepted instance took/);
  await expect(select([run.directory], { minTime: 20 })).rejects.toThrow(/below its maxTime/);
});
