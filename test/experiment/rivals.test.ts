import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { RunProgress } from '../../src/cli/run-progress.js';
import { runSummary } from '../../src/cli/run-summary.js';
import { evaluateCandidate, inRoles } from '../../src/evaluation/index.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { adviceFor } from '../../src/report/advice/advice.js';
import { readSource } from '../../src/verification/source.js';
import { hangs, proves, simulatedRunner } from '../evaluation/simulated.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

const base = ['slow', 'strong'].map((label) => ({ name: 'builtin', label }));
const experiment = (budget: number) =>
  simulatedExperiment({ solver: undefined, favoured: 'chuffed', base, strategy: 'random', minTime: 0.1, budget });

/** `slow` always loses, and `strong` wins with two seeds of three. */
function simulated(orders: string[] = []) {
  const evaluate = (_key, request) => {
    orders.push(request.rivalOrder.join());
    const runner = simulatedRunner();
    const timelines = { chuffed: proves(2), slow: hangs, strong: request.seed % 3 ? proves(1.5) : proves(6) };
    const solve = (run) => runner.solve({ ...run, solver: { timelines: timelines[run.solver.label] } });
    return evaluateCandidate(request, { ...runner, solve });
  };
  return { ...simulation(), createExecutor: () => ({ evaluate, forget() {}, async close() {} }) };
}

test('a resumed run orders its rivals as an unbroken one does', async () => {
  const [whole, parts] = [[], []];
  await runExperiment(experiment(40), simulated(whole));
  const { run } = await runExperiment(experiment(20), simulated(parts));
  await resumeExperiment(run.directory, { budget: 40 }, simulated(parts));
  expect(parts).toEqual(whole);
  expect([whole[0], whole.at(-1)]).toEqual(['slow,strong', 'strong,slow']);
});

test('the advice names the rival that blocks most, and the table the closest', async () => {
  const { run } = await runExperiment(experiment(40), simulated());
  expect(adviceFor(run)).toMatchObject({
    diagnosis: expect.stringContaining('most often strong.'),
    notes: [
      expect.stringMatching(/^Gap in time, on \d+ instances: the median is 3\.0 times/),
      expect.stringMatching(/^No feature/),
      expect.stringMatching(/^strong blocks most: it rejected \d+ of the \d+/),
    ],
  });
  const table = readFileSync(join(run.directory, 'discriminating-instances-info.csv'), 'utf8');
  expect(table).toContain('favouredTime,baseTime,baseCutOff,baseSolver,baseTime.slow,baseTime.strong,');
  expect(table).toContain(',1,3,false,strong,10,3,');
});

test('the first lines and the summary name every rival', async () => {
  const progress = new RunProgress();
  const say = vi.spyOn(console, 'error').mockImplementation(() => {});
  vi.spyOn(progress, 'start').mockImplementation(() => {});
  const result = await runExperiment(experiment(20), { ...simulated(), onEvent: progress.onEvent });
  expect(say.mock.calls.join()).toMatch(/on which chuffed \[.*\] beats slow \[.*\] and strong \[.*\] within/);
  expect(runSummary({ ...result, report: 'report.html', advice: [] })).toMatch(
    /rivals +strong rejected \d+ of \d+, slow rejected 0 of/,
  );
});

test('rankings and verifications find every rival in a run', async () => {
  const { run } = await runExperiment(experiment(20), simulated());
  for (const settings of [run.header.experiment, readSource(run.directory).accepted[0].settings])
    expect(inRoles('discriminating', settings)).toEqual([{ name: 'chuffed' }, ...base]);
});

test('the rivals cannot change on resuming', async () => {
  const { run } = await runExperiment(experiment(2), simulated());
  const file = join(run.directory, 'experiment.yaml');
  writeFileSync(file, readFileSync(file, 'utf8').replace('label: strong', 'label: other'));
  await expect(resumeExperiment(run.directory, { budget: 4 }, simulated())).rejects.toThrow(/"base" was \[.*strong/);
});
