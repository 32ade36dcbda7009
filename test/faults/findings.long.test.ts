// Whole runs on a real source, with solvers that answer in this process.
import { readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { createLocalExecutor } from '../../src/execution/local.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { fuzzNotes } from '../../src/report/findings.js';
import { readFindings } from '../../src/store/findings.js';
import { seededRandom } from '../../src/support/random.js';
import { scratch } from '../support/scratch.js';
import { KNAPSACK, knapsackOf, optimumOf } from './support.js';

const program = (name) => `name: ${name}
input: param
command: [echo, "{input}"]
check: [echo]
patterns: { objective: "(\\\\d+)", optimal: best }
`;

/** `faults` gives, by a solver's name, what it does on an instance in place of answering rightly. */
function setUp(faults, keys = {}) {
  const folder = scratch({ ...KNAPSACK, 'mine.yaml': program('mine'), 'other.yaml': program('other') });
  const runner = {
    async solve({ solver, instancePath }) {
      const instance = knapsackOf(readFileSync(instancePath, 'utf8'));
      const fault = faults[solver.name]?.(instance);
      const objective = optimumOf(instance) - Number(fault === 'worse');
      const times = { seconds: 0.01, cpuSeconds: 0.01, overheadCpuSeconds: 0, output: '', trace: [] };
      if (fault && fault !== 'worse') return { ...times, claim: 'unknown', stop: 'error', message: fault };
      return { ...times, claim: 'optimal', stop: 'exited', objective, solution: `best ${objective}` };
    },
    check: async () => ({ verdict: 'valid', cpuSeconds: 0 }),
    close: async () => {},
  };
  const [problem, from, solver, oracle, out] = ['knapsack.essence', 'data', 'mine.yaml', 'other.yaml', 'run'].map(
    (name) => join(folder, name),
  );
  return {
    out,
    experiment: { goal: 'faulty', problem, from, solver, oracle, out, budget: 40, jobs: 2, ...keys },
    options: { createExecutor: () => createLocalExecutor(() => runner) },
  };
}

const instanceOf = ({ folder, instance }) => knapsackOf(readFileSync(join(folder, instance), 'utf8'));

test('two causes of one symptom, and a crash, give one finding each with the fewest members', async () => {
  const { experiment, options, out } = setUp({
    mine: ({ weight, profit }) =>
      weight.length >= 5
        ? `overflow at ${weight}`
        : (weight.includes(0) || new Set(profit).size < profit.length) && 'worse',
  });
  const { summary } = await runExperiment(experiment, options);
  const findings = readFindings(out);
  expect(findings.map((finding) => [finding.symptom, finding.traits, instanceOf(finding).items]).sort()).toEqual([
    ['a false optimum', ['a zero in weight'], 1],
    ['a false optimum', ['equal values in profit'], 2],
    ['overflow at N', [], 5],
  ]);
  expect(findings.flatMap(({ evaluations }) => evaluations)).toHaveLength(summary.accepted);
  expect(summary).toMatchObject({ findings: 3, accepted: expect.toSatisfy((count) => count > 3) });
});

test('a fault of the referee alone is no finding, and the summary says whose it is', async () => {
  const { experiment, options, out } = setUp({ other: ({ weight }) => weight.includes(0) && 'worse' }, { budget: 20 });
  const { run } = await runExperiment(experiment, options);
  expect(readFindings(out)).toEqual([]);
  expect(fuzzNotes(run).join()).toMatch(
    /^Only the referee, other, failed on \d+ instances?, so this is no finding against mine/,
  );
});

test('a fault that comes and goes is shrunk all the same, and its rate is stated', async () => {
  const random = seededRandom(5);
  const { experiment, options, out } = setUp(
    { mine: ({ items }) => items >= 2 && random() < 0.5 && 'worse' },
    { count: 1, jobs: 1 },
  );
  expect((await runExperiment(experiment, options)).ending).toBe('count');
  const [finding] = readFindings(out);
  expect([finding.members, finding.rate.seen < finding.rate.tries]).toEqual([{ items: 2 }, true]);
  expect(readFileSync(join(finding.folder, 'report.md'), 'utf8')).toContain(
    `showed in ${finding.rate.seen} of 12 further runs`,
  );
});

test('a stop in the middle of shrinking keeps the fault, and a resumed run files what a kill left unfiled', async () => {
  const stop = new AbortController();
  let seen = 0;
  const mine = ({ items }) => {
    if (items >= 2 && ++seen === 3) stop.abort();
    return items >= 2 && 'worse';
  };
  const { experiment, options, out } = setUp({ mine }, { budget: 6, jobs: 1 });
  expect((await runExperiment(experiment, { ...options, signal: stop.signal })).ending).toBe('interrupted');
  expect(readFindings(out)).toMatchObject([{ isMinimal: false }]);

  rmSync(join(out, 'findings'), { recursive: true });
  const { summary } = await resumeExperiment(out, {}, options);
  const findings = readFindings(out);
  expect(findings.map(({ folder, isMinimal, members }) => [basename(folder), isMinimal, members])).toEqual([
    ['1-wrong-answer', true, { items: 2 }],
  ]);
  expect([summary.evaluations, findings[0].evaluations.length]).toEqual([6, summary.accepted]);
});
