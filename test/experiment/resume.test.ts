import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { lockDirectory, readRun } from '../../src/store/index.js';
import { scratch } from '../support/scratch.js';
import { decisions, simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

/** Options that interrupt a run after some evaluations, and collect its warnings. */
function watched(evaluations = Number.POSITIVE_INFINITY, world = simulation()) {
  const controller = new AbortController();
  const warnings = [];
  let seen = 0;
  const onEvent = (event) => {
    if (event.type === 'warning' && !event.message.includes('jobs share')) warnings.push(event.message);
    if (event.type === 'evaluation' && ++seen >= evaluations) controller.abort();
  };
  return { ...world, signal: controller.signal, onEvent, warnings };
}

async function stoppedRun(settings = {}) {
  const experiment = simulatedExperiment(settings);
  expect((await runExperiment(experiment, watched(25))).ending).toBe('interrupted');
  return experiment.out;
}

async function unbroken(settings = {}) {
  const experiment = simulatedExperiment(settings);
  await runExperiment(experiment, simulation());
  return decisions(experiment.out);
}

function edit(file, change) {
  writeFileSync(file, change(readFileSync(file, 'utf8')));
}

test('an interrupted run that has moved goes on as if unbroken', async () => {
  const directory = await stoppedRun();
  const moved = join(directory, '../déplacé run');
  renameSync(directory, moved);
  await resumeExperiment(moved, {}, simulation());
  expect(decisions(moved)).toEqual(await unbroken());
});

test.each(['guided', 'irace', 'random'])(
  '%s replays exactly through many stops with overlapping trials and changing jobs',
  async (strategy) => {
    const settings = simulatedExperiment({ strategy, jobs: 6, budget: 90 });
    const world = simulation({ delayMs: (seed) => seed % 7 });
    let { ending } = await runExperiment(settings, watched(7, world));
    for (let round = 0; ending === 'interrupted'; round++) {
      const options = watched(11, world);
      ({ ending } = await resumeExperiment(settings.out, { jobs: 1 + ((round * 5) % 8) }, options));
      expect(options.warnings).toEqual([]);
    }
    const lines = decisions(settings.out);
    expect(lines.map(({ id }) => id)).toEqual(Array.from({ length: 90 }, (_, index) => index + 1));
    // An abandoned run is no verdict, so its candidate may come once more.
    const made = lines
      .filter((line) => line.instanceHash)
      .map(({ configuration, instanceHash, status }) =>
        status === 'abandoned' ? instanceHash : JSON.stringify([configuration, instanceHash]),
      );
    expect(made).toEqual([...new Set(made)]);
  },
);

test('a run keeps its coverage through a stop, and only guided has one', async () => {
  const settings = { strategy: 'guided', coverage: 'none' };
  const whole = await unbroken(settings);
  expect(whole).not.toEqual(await unbroken({ strategy: 'guided' }));
  const directory = await stoppedRun(settings);
  await expect(resumeExperiment(directory, { coverage: 'all' }, simulation())).rejects.toThrow('"coverage" was "none"');
  await resumeExperiment(directory, {}, simulation());
  expect(decisions(directory)).toEqual(whole);
  await expect(runExperiment(simulatedExperiment({ coverage: 'none', strategy: 'irace' }))).rejects.toThrow(
    'coverage is a setting of the strategy guided, not of irace',
  );
});

test('a larger budget extends a finished run, and stays', async () => {
  const settings = simulatedExperiment({ budget: 45, count: 1 });
  const always = simulation({ verdict: () => ({ status: 'graded', penalty: -1 }) });
  expect((await runExperiment(settings, always)).ending).toBe('count');
  await resumeExperiment(settings.out, { budget: 70 }, watched(10));
  const options = watched();
  expect((await resumeExperiment(settings.out, {}, options)).summary.evaluations).toBe(70);
  expect(options.warnings).toEqual([]);
  await expect(resumeExperiment(settings.out, { budget: 50 }, simulation())).rejects.toThrow(/can only grow/);
});

test.each(['{"type":"evalu', '\0\0\0\0"}\n'])('a torn last line %j is dropped', async (torn) => {
  const directory = await stoppedRun();
  appendFileSync(join(directory, 'journal.jsonl'), torn);
  await resumeExperiment(directory, {}, simulation());
  expect(decisions(directory)).toEqual(await unbroken());
});

test.each([
  ['cut short', (lines) => lines.with(6, lines[6].slice(0, 40)), /journal\.jsonl:7: .*not JSON/],
  [
    'with an unknown status',
    (lines) => lines.with(6, lines[6].replace('"status":"', '"status":"x')),
    /journal\.jsonl:7: .*status/,
  ],
  [
    'accepted without an instance',
    (lines) => lines.with(6, JSON.stringify({ ...JSON.parse(lines[6]), status: 'graded', instance: undefined })),
    /journal\.jsonl:7: .*lacks its "instance"/,
  ],
  ['missing', (lines) => lines.toSpliced(6, 1), /journal\.jsonl:7: .*missing or repeated/],
  [
    'from a later format',
    (lines) => lines.with(0, lines[0].replace('"format":1', '"format":99')),
    /journal\.jsonl:1: .*later version/,
  ],
])('an earlier line that is %s is an error that names it, and nothing is lost', async (_, damage, message) => {
  const journal = join(await stoppedRun(), 'journal.jsonl');
  edit(journal, (text) => damage(text.split('\n')).join('\n'));
  const damaged = readFileSync(journal, 'utf8');
  await expect(resumeExperiment(join(journal, '..'), {}, simulation())).rejects.toThrow(message);
  expect(readFileSync(journal, 'utf8')).toBe(damaged);
});

test('a changed model is refused, but other line ends are no change', async () => {
  const directory = await stoppedRun();
  const model = join(directory, 'models/problem/problem.essence');
  edit(model, (text) => text.replaceAll('\n', '\r\n'));
  await resumeExperiment(directory, {}, watched(1));
  edit(model, (text) => text.replace('1..3', '1..4'));
  await expect(resumeExperiment(directory, {}, simulation())).rejects.toThrow(
    /problem\.essence: this model has changed/,
  );
});

test('a changed time band is refused with its line', async () => {
  const directory = await stoppedRun();
  edit(join(directory, 'experiment.yaml'), (text) => text.replace('maxTime: 10', 'maxTime: 20'));
  await expect(resumeExperiment(directory, {}, simulation())).rejects.toThrow(/experiment\.yaml:\d+: "maxTime" was 10/);
});

test('a changed solver version is reported and recorded', async () => {
  const directory = await stoppedRun();
  edit(join(directory, 'journal.jsonl'), (text) => text.replace(/"version":"[^"]*"/, '"version":"0.0.1"'));
  const options = watched(1);
  const { summary } = await resumeExperiment(directory, {}, options);
  expect(options.warnings).toEqual([expect.stringMatching(/chuffed was 0\.0\.1 \(wasm\) and is now/)]);
  expect(summary.solvers.solver.version).not.toBe('0.0.1');
});

test('a lost solution history is an error that names the file', async () => {
  const directory = await stoppedRun();
  rmSync(join(directory, 'history'), { recursive: true });
  await expect(resumeExperiment(directory, {}, simulation())).rejects.toThrow(/history.\d+\.json: .*missing/);
});

test('a journal that another tuner wrote keeps its results and goes on from its elites', async () => {
  const directory = await stoppedRun();
  edit(join(directory, 'journal.jsonl'), (text) => text.replace(/("number":3,.*?"seed":)\d+/, '$10'));
  const before = decisions(directory);
  const first = watched(10);
  await resumeExperiment(directory, {}, first);
  const second = watched();
  await resumeExperiment(directory, {}, second);
  expect(first.warnings).toEqual([expect.stringMatching(/journal\.jsonl:4: .*starts again/)]);
  expect(second.warnings).toEqual([]);
  expect(decisions(directory).slice(0, 25)).toEqual(before);
  expect(new Set(decisions(directory).map(({ id }) => id)).size).toBe(60);
});

test('a run has one writer, while it can be read and a copy of it resumed', async () => {
  const directory = await stoppedRun();
  const lock = lockDirectory(directory);
  await expect(resumeExperiment(directory, {}, simulation())).rejects.toThrow(`process ${process.pid} on`);
  expect(readRun(directory).evaluations).toHaveLength(25);
  const copy = join(scratch(), 'copy');
  cpSync(directory, copy, { recursive: true });
  expect((await resumeExperiment(copy, {}, simulation())).ending).toBe('budget');
  lock.assertHeld();
  lock.release();
});

test('an owner on another machine keeps the lock until its heartbeat stops', () => {
  const directory = scratch({ 'lock/node17+4242+1+1+x': '' });
  expect(() => lockDirectory(directory)).toThrow(/process 4242 on node17/);
  const longAgo = new Date(Date.now() - 600_000);
  utimesSync(join(directory, 'lock/node17+4242+1+1+x'), longAgo, longAgo);
  lockDirectory(directory).release();
  expect(readdirSync(join(directory, 'lock'))).toEqual([]);
});

test("a run that leaves the cluster does not take the cluster's number of jobs along", async () => {
  const directory = await stoppedRun();
  edit(join(directory, 'experiment.yaml'), (text) =>
    text.replace('executor: local', 'executor: slurm').replace('jobs: 1', 'jobs: 999'),
  );
  await resumeExperiment(directory, { executor: 'local' }, watched(1));
  expect(readFileSync(join(directory, 'experiment.yaml'), 'utf8')).toContain(`jobs: ${availableParallelism()}\n`);
});
