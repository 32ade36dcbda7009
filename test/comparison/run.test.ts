// Whole comparisons in the real loop, with a simulated source and simulated solvers.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { standIns } from '../../bench/comparing/changes.js';
import { simulated } from '../../bench/comparing/simulation.js';
import { comparisonOf } from '../../src/comparison/result.js';
import { resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import { compare, verify } from '../../src/index.js';
import { checkLayer } from '../../src/settings/layer.js';
import { scratch } from '../support/scratch.js';
import { journalOf } from '../support/simulated.js';

/** The limit on CPU time is that of a 90-second run with two jobs. */
function experiment(keys = {}) {
  const files = Object.fromEntries(standIns('none', 0).map(({ name, text }) => [`${name}.yaml`, text]));
  const folder = scratch({ ...files, 'g.essence': '$ Simulated.\n' }, existsSync('/dev/shm') ? '/dev/shm' : undefined);
  const [first, second, generator, out] = ['old.yaml', 'new.yaml', 'g.essence', 'run'].map((name) =>
    join(folder, name),
  );
  return { first, second, generator, out, jobs: 1, cpuTime: 180, ...keys };
}

async function compared(scenario, keys = {}) {
  const { run, ending } = await runExperiment(experiment(keys), simulated(scenario));
  const comparison = comparisonOf([run], run.directory);
  return { ...comparison, ...comparison.problems[0], ending, run };
}

/** Every instance takes the old solver 0.7 s. */
const slowedBy = (factor) => ({ secondsOf: (data, side) => 0.7 * (side === 'new' ? factor(data) : 1) });

test('a solver is level with itself, also with lucky seeds on a busy machine', async () => {
  const { verdict, overall, regions } = await compared({ seedNoise: 0.7, isBusy: true });
  expect([verdict, regions, overall.interval[0] < 1, overall.interval[1] > 1]).toEqual(['level', [], true, true]);
});

test.each([
  [1.3, {}, 'first-faster'],
  [0.75, {}, 'second-faster'],
  [1.03, {}, 'level'],
  [1.3, { threshold: '50%' }, 'level'],
])('a uniform factor of %d with %j is %s, and the run stops early', async (factor, keys, verdict) => {
  const result = await compared(
    slowedBy(() => factor),
    { cpuTime: 3000, ...keys },
  );
  expect([result.verdict, result.ending, result.regions]).toEqual([verdict, 'decided', []]);
  expect(result.overall.ratio).toBeCloseTo((0.06 + 0.7 * factor) / 0.76, 1);
});

test('timeouts are counted, and not dropped', async () => {
  const { verdict, overall } = await compared(
    slowedBy(() => 50),
    { cpuTime: 300 },
  );
  expect([verdict, overall.isBound, overall.cutOff.first]).toEqual(['first-faster', true, 0]);
  expect(overall.ratio).toBeCloseTo(5 / 0.76, 0);
});

test('solvers that never reach the minimum time are compared all the same', async () => {
  const { verdict, overall } = await compared(
    { secondsOf: (_, side) => (side === 'new' ? 0.05 : 0.1) },
    { cpuTime: 30 },
  );
  expect([verdict, overall.minSeconds < overall.wantedSeconds]).toEqual(['second-faster', true]);
});

test('a slowdown that the average hides gets a rule, which was tested on instances drawn after it', async () => {
  const factor = ({ deadline }) => (deadline > 85 ? 3 : 0.6);
  const { verdict, overall, regions, run } = await compared(slowedBy(factor), { cpuTime: 500 });
  const region = regions.find(({ slower }) => slower === 'second');
  expect([verdict, region.rule, overall.ratio < 1]).toEqual([
    'mixed',
    expect.stringMatching(/^deadline >= (8\d|9\d)$/),
    true,
  ]);
  expect([region.ratio, region.elsewhere]).toEqual([expect.closeTo(2.84, 0), expect.closeTo(0.65, 0)]);
  const tested = run.evaluations.filter(({ purpose, runs }) => purpose === 'test' && runs.length > 0);
  expect(new Set(tested.map(({ instanceHash }) => instanceHash)).size).toBeGreaterThanOrEqual(region.instances);
});

test('the files say the same as the result, and the widest instances were confirmed with other seeds', async () => {
  const keys = experiment();
  keys.second = { name: keys.second, label: 'new `x` <b>' };
  const { comparison, report, runs } = await compare(keys, simulated({ change: 'capacity', seedNoise: 0.1 }));
  const text = (name) => readFileSync(join(keys.out, name), 'utf8');
  expect(JSON.parse(text('comparison.json'))).toEqual(JSON.parse(JSON.stringify(comparison)));
  expect(text('comparison.md')).toMatch(
    /^### autoig compare: first-faster\n[\s\S]*`` new `x` <b> `` is slower when `capacity` is under \d+\./,
  );
  expect(readFileSync(report, 'utf8')).toMatch(/new `x` &lt;b&gt; is slower when[\s\S]*Times of the two sides/);

  const [widest] = comparison.problems[0].widest.filter(({ slower }) => slower === 'second');
  expect([JSON.parse(text(widest.instance)).capacity < 40, widest.ratio > 2]).toEqual([true, true]);
  const onIt = runs[0].run.evaluations.filter(({ instance }) => instance?.endsWith(widest.source.split('/').at(-1)));
  const [found, fresh] = onIt.map((evaluation) => new Set(evaluation.runs.map(({ seed }) => seed)));
  expect([fresh.size, [...fresh].some((seed) => found.has(seed))]).toEqual([3, false]);
  await expect(verify(keys.out)).rejects.toThrow('a comparison has no verdict on each instance');
});

test('a stopped comparison replays its journal and goes on', async () => {
  const [keys, options, warnings] = [experiment({ cpuTime: 70, jobs: 3 }), simulated({ change: 'capacity' }), []];
  await runExperiment(keys, options);
  const before = journalOf(keys.out);
  const onEvent = ({ type, message }) => type === 'warning' && message.includes('journal') && warnings.push(message);
  const { run } = await resumeExperiment(keys.out, { cpuTime: 250 }, { ...options, onEvent });
  await resumeExperiment(keys.out, { cpuTime: 260 }, { ...options, onEvent });
  expect([warnings, journalOf(keys.out).slice(0, before.length)]).toEqual([[], before]);
  expect(comparisonOf([run], keys.out).verdict).toBe('first-faster');
});

test.each([
  [{ second: undefined }, 'needs "second", or two models'],
  [{ strategy: 'irace' }, '"strategy" has no meaning in a run that compares two sides'],
  [{ oracle: 'chuffed' }, '"oracle" has no meaning'],
  [{ threshold: 'much' }, 'threshold: expected a percentage'],
  [{ confidence: 0.95 }, 'confidence: is a percentage'],
  [
    { first: undefined, second: undefined, solver: 'chuffed', problem: 'mario', threshold: 5 },
    '"threshold" has no meaning',
  ],
])('%j is refused', async (keys, message) => {
  await expect(runExperiment(experiment(keys), simulated())).rejects.toThrow(message);
});

test('a threshold that may be meant as a share of 1 gets a note', () => {
  const notesOn = (threshold) => checkLayer({ threshold }, { directory: '.' }).notes;
  expect([notesOn(0.05), notesOn(5), notesOn(0)]).toEqual([[expect.stringContaining('read as 0.05%')], [], []]);
});
