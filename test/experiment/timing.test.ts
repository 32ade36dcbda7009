import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { thisMachine } from '../../src/processes/machine.js';
import { writeReport } from '../../src/report/index.js';
import { selectInstances } from '../../src/selection/select.js';
import { acceptedOf } from '../../src/store/index.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL } from '../support/scripted-solvers.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

function listening(options = simulation()) {
  const events = [];
  const warnings = () => events.filter(({ type }) => type === 'warning').map(({ message }) => message);
  return { events, warnings, options: { ...options, onEvent: (event) => events.push(event) } };
}

function editJournal(directory, edit) {
  const file = join(directory, 'journal.jsonl');
  writeFileSync(file, edit(readFileSync(file, 'utf8')));
}

test.each([
  ['net', /waiting for a core. They are not charged/],
  ['wall', /waiting for a core. The wall clock charges them/],
])('on the %s clock, a busy machine is reported once, with the evaluation that shows it', async (clock, message) => {
  const run = {
    role: 'solver',
    solver: 'chuffed',
    seed: 1,
    limitSeconds: 10,
    claim: 'unsatisfiable',
    stop: 'exited',
    trace: [],
  };
  let count = 0;
  const verdict = () => ({
    runs: [
      { ...run, seconds: 1, cpuSeconds: 1, overheadCpuSeconds: 0, wallSeconds: 4, waitSeconds: ++count > 2 ? 3 : 0.1 },
    ],
  });
  const { events, warnings, options } = listening(simulation({ verdict }));
  await runExperiment(simulatedExperiment({ clock, budget: 20 }), options);
  expect(warnings()).toEqual([expect.stringMatching(message)]);
  const before = events.slice(
    0,
    events.findIndex(({ type }) => type === 'warning'),
  );
  expect(before.filter(({ evaluation }) => evaluation?.runs.length)).toHaveLength(3);
});

test.each([
  ['on', 'number'],
  [false, 'undefined'],
])('with confirm: %s, evaluations get a noise that is a %s', async (confirm, type) => {
  const simulated = simulation();
  const noises = new Set();
  const createExecutor = () => {
    const executor = simulated.createExecutor();
    return {
      ...executor,
      evaluate: (key, request) => noises.add(typeof request.noise) && executor.evaluate(key, request),
    };
  };
  await runExperiment(simulatedExperiment({ confirm, budget: 5 }), { ...simulated, createExecutor });
  expect([...noises]).toEqual([type]);
});

test('a run and its set record the machine, and resuming on one of another speed warns', async () => {
  const settings = simulatedExperiment({ budget: 30 });
  const { summary } = await runExperiment(settings, simulation());
  expect(summary.machine).toEqual(thisMachine());
  expect(summary.machine).toMatchObject({ cpu: expect.stringMatching(/\w/), node: process.versions.node });
  const { directory } = selectInstances([settings.out], 1, join(settings.out, '../set'));
  expect(JSON.parse(readFileSync(join(directory, 'manifest.json'), 'utf8')).instances[0].machine).toEqual(
    summary.machine,
  );

  const same = listening();
  await resumeExperiment(settings.out, {}, same.options);
  expect(same.warnings()).toEqual([]);
  editJournal(settings.out, (text) => text.replace(/"speed":(\d+)/, (_, speed) => `"speed":${3 * speed}`));
  const other = listening();
  await resumeExperiment(settings.out, {}, other.options);
  expect(other.warnings()).toEqual([expect.stringContaining('3.0 times slower')]);
});

test("a real solver's fixed cost is recorded, and a band that starts near it is warned of", async () => {
  const folder = scratch({ 'm.mzn': SCRIPTED_MODEL, 'g.essence': 'given top : int(4..9)\nfind n : int(2..top)\n' });
  const { warnings, options } = listening({});
  const files = { problem: join(folder, 'm.mzn'), generator: join(folder, 'g.essence'), out: join(folder, 'run') };
  const { run } = await runExperiment({ ...files, solver: 'chuffed', minTime: '1ms', budget: 1, jobs: 1 }, options);
  expect(run.header.fixedCosts.solver).toBeGreaterThan(0.001);
  expect(warnings()).toContainEqual(expect.stringMatching(/^chuffed takes [\d.]+s on an empty instance/));
});

describe('accepted instances whose files are damaged', () => {
  async function damagedRun() {
    const settings = simulatedExperiment({ budget: 60, count: 5 });
    const { run } = await runExperiment(settings, simulation());
    const [missing, altered, lost] = acceptedOf(run).map(({ instance }) => join(settings.out, instance));
    const texts = [missing, altered].map((file) => readFileSync(file, 'utf8'));
    for (const file of [missing, lost, join(settings.out, 'candidates', basename(lost))]) rmSync(file);
    appendFileSync(altered, '$ my note\n');
    const expectRestored = (warnings) => {
      expect([missing, altered].map((file) => readFileSync(file, 'utf8'))).toEqual(texts);
      expect(readFileSync(join(settings.out, 'altered', basename(altered)), 'utf8')).toContain('my note');
      expect(warnings).toEqual(
        [
          `${missing} was missing, and is restored`,
          `${altered} was altered, and is restored`,
          `${lost} was missing and cannot be restored`,
        ].map((text) => expect.stringContaining(text)),
      );
    };
    return { out: settings.out, lost, expectRestored };
  }

  test('are restored or named by resume, which finds another for one that is lost', async () => {
    const { out, lost, expectRestored } = await damagedRun();
    const { warnings, options } = listening();
    const { summary } = await resumeExperiment(out, {}, options);
    expectRestored(warnings());
    expect([summary.accepted, summary.statuses.graded]).toEqual([5, 6]);
    expect(readFileSync(join(out, 'graded-instances-info.csv'), 'utf8')).not.toContain(basename(lost));
    expect(readFileSync(await writeReport([out]), 'utf8')).toContain('5 graded instances');
  });

  test('are restored or named by select', async () => {
    const { out, expectRestored } = await damagedRun();
    const warnings = [];
    expect(
      selectInstances([out], 9, join(out, '../set'), { onWarning: (message) => warnings.push(message) }).selected,
    ).toBe(4);
    expectRestored(warnings);
  });
});
