import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, runExperiment } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { dice, range, sum } from './support.js';

/** The data has a solution only if `check` is a checksum of `w`, which no rule infers. */
const CHECKED = `int: n; int: check; array[1..n] of int: w; var 0..1: x;
constraint sum(i in 1..n)(i * w[i] * w[i]) mod 1009 = check + 2000 * x; solve satisfy;`;

function project(sizes, offset = 0, model = CHECKED) {
  const samples = sizes.map((n) => {
    const w = range(n).map(dice(n).bind(undefined, 20, 90));
    const check = (sum(w.map((value, at) => (at + 1) * value * value)) % 1009) + offset;
    return [`data/s${n}.dzn`, `n = ${n}; check = ${check}; w = [${w}];`];
  });
  const folder = scratch({ 'm.mzn': model, ...Object.fromEntries(samples) });
  return { folder, problem: join(folder, 'm.mzn'), from: [join(folder, 'data')] };
}

async function run({ folder, ...source }, settings = {}) {
  const warnings = [];
  const result = await runExperiment(
    {
      ...source,
      solver: 'chuffed',
      minTime: 0,
      maxTime: 20,
      budget: 9,
      jobs: 1,
      out: join(folder, 'run'),
      ...settings,
    },
    { onEvent: ({ type, message }) => type === 'warning' && /unsatisfiable/.test(message) && warnings.push(message) },
  );
  return { ...result, warnings };
}

test('a run warns once that its candidates have lost their solutions, and says where each instance came from', async () => {
  const { warnings, advice, report, summary, run: made } = await run(project([6, 9]));
  expect(warnings).toEqual([expect.stringMatching(/^6 of the 6 .* the sample s6.dzn has a solution/)]);
  expect(advice.join('\n')).toContain('s6.dzn has a solution');
  expect(readFileSync(report, 'utf8')).toContain('s6.dzn has a solution');
  expect(made.evaluations).toHaveLength(9);

  const [head, ...rows] = readFileSync(join(made.directory, 'graded-instances-info.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const from = (sample) => rows.filter((row) => row[head.indexOf('sample')] === sample).length;
  expect(summary.samples).toEqual({ 's6.dzn': from('s6.dzn'), 's9.dzn': from('s9.dzn') });
  expect(Math.min(from('s6.dzn'), from('s9.dzn'))).toBeGreaterThanOrEqual(3);
});

test.each([
  ['the samples have no solution either', 1, {}],
  ['unsatisfiable instances are wanted', 0, { types: 'unsat' }],
])('a run does not warn when %s', async (_, offset, settings) => {
  const { warnings, advice } = await run(project([6, 9], offset), { budget: 7, ...settings });
  expect([warnings, advice.filter((line) => line.includes('--rules'))]).toEqual([[], []]);
});

test('generate takes ten samples in turn', async () => {
  const { folder, ...source } = project(range(10, 5), 0, CHECKED.replace(/constraint.*?;/, ''));
  const notes = [];
  await generate({ ...source, count: 13, onNote: (note) => notes.push(note) });
  const counts = [...notes.join('\n').matchAll(/s\d+\.dzn: (\d+) instance/g)].map(([, count]) => Number(count));
  expect(counts.toSorted()).toEqual([1, 1, 1, 1, 1, 1, 1, 2, 2, 2]);
});

test('generate warns when flattening refutes most candidates but not the sample', async () => {
  const { folder, ...source } = project([6], 0, CHECKED.replace(/constraint.*?;/, 'constraint x + check < 1100;'));
  const notes = [];
  await generate({ ...source, set: { check: 1500 }, count: 2, onNote: (note) => notes.push(note) });
  expect(notes.filter((note) => note.includes('s6.dzn has a solution'))).toHaveLength(1);
  expect(notes.at(-1)).toContain('2 of the instances have no solution');
});
