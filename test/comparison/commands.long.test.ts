// The command, with real solvers and processes.
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, repeatFault, resumeComparison, shrink } from '../../src/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const DATA = `int: items; int: budget; array[1..items] of 0..99: price;\n`;
/** Buys as many items as the budget allows. */
const BY_FLAGS = `${DATA}array[1..items] of var 0..1: take;
constraint sum(i in 1..items)(price[i] * take[i]) <= budget;
solve maximize sum(take);\n`;
/** The same with another variable. Of two items with one price, it may prefer the earlier. It must not forbid both. */
const bySet = (relation) => `${DATA}var set of 1..items: bought;
constraint sum(i in 1..items)(price[i] * (i in bought)) <= budget;
constraint forall(i, j in 1..items where i < j /\\ price[i] = price[j])(${relation});
solve maximize card(bought);\n`;

const FILES = {
  'flags.mzn': BY_FLAGS,
  'sound.mzn': bySet('j in bought -> i in bought'),
  'unsound.mzn': bySet('not (j in bought)'),
  'data/a.dzn': 'items = 5; budget = 90; price = [31, 12, 47, 25, 18];',
  'data/b.dzn': 'items = 7; budget = 130; price = [14, 52, 33, 27, 45, 19, 38];',
};
const FLAGS = '--problem flags.mzn --from data --jobs 1 --max-time 1m --min-time 0 --exit-code --out run'.split(' ');
const json = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

test('an unsound symmetry break is found and shrunk, and its folder repeats wherever it is moved', async () => {
  const folder = scratch(FILES);
  const more = ['--against', 'unsound.mzn', '--shrink-time', '10m', '--budget', '200'];
  const { exitCode, stdout, stderr } = await autoig(folder, 'compare', 'builtin', ...FLAGS, ...more);
  expect(exitCode, stderr).toBe(3);
  expect(stdout).toMatch(/^disagree: [\s\S]*unsound.mzn: it called the objective 1 optimal, but flags.mzn found 2/);
  const [{ members, folder: own }] = json(folder, 'run', 'comparison.json').problems[0].disagreements;
  expect(members).toEqual({ items: 2 });

  expect((await shrink(join(folder, 'run', own))).finding).toMatchObject({
    side: 'unsound.mzn',
    members: { items: 2 },
  });

  const finding = join(folder, 'moved');
  renameSync(join(folder, 'run', own), finding);
  expect(readFileSync(join(finding, 'report.md'), 'utf8')).toMatch(/^# Two models[\s\S]*other-model\/flags.mzn/);
  expect((await repeatFault(finding)).outcome).toBe('reproduced');
});

test('a sound one agrees, also after the run is moved and resumed', async () => {
  const folder = scratch(FILES);
  const { exitCode, stdout, stderr } = await autoig(
    folder,
    'compare',
    'builtin',
    ...FLAGS,
    '--against',
    'sound.mzn',
    '--budget',
    '6',
    '--threshold',
    '1000%',
  );
  expect([exitCode, stdout], stderr).toEqual([
    0,
    expect.stringMatching(/^level: No difference between flags.mzn and sound.mzn/),
  ]);
  renameSync(join(folder, 'run'), join(folder, 'moved'));
  const { comparison } = await resumeComparison(join(folder, 'moved'), { budget: 12 });
  expect(comparison).toMatchObject({ verdict: 'level', second: { model: 'sound.mzn' } });
  expect(comparison.problems[0].tried).toMatchObject({
    otherFaults: 0,
    extreme: expect.toSatisfy((count) => count > 0),
  });
});

test.each([
  ['an assertion', 'constraint assert(items > 99, "too few");'],
  ['an output item', 'output [show(price[items + 1])];'],
])('data on which %s of the second model fails is no disagreement', async (_, line) => {
  const folder = scratch({ ...FILES, 'strict.mzn': `${BY_FLAGS}${line}` });
  const [problem, against, from, out] = ['flags.mzn', 'strict.mzn', 'data', 'run'].map((name) => join(folder, name));
  const { comparison } = await compare({ first: 'embedded:chuffed', problem, against, from, out, budget: 2, jobs: 1 });
  expect(comparison).toMatchObject({ verdict: 'level', problems: [{ tried: { instances: 2, otherFaults: 2 } }] });
});

test.each([
  [`${DATA}int: extra;\nvar 0..extra: x; solve maximize x;`, /other.mzn:2.*reads "extra", which flags.mzn does not/],
  ['int: items; var 0..items: x; solve maximize x;', /other.mzn: this model does not read budget, price/],
  [`${DATA}var 0..items: x; solve minimize x;`, /other.mzn: this model is to minimize and flags.mzn is to maximize/],
])('a second model that cannot be compared is refused before anything is written', async (model, message) => {
  const folder = scratch({ ...FILES, 'other.mzn': model });
  const [problem, against, from, out] = ['flags.mzn', 'other.mzn', 'data', 'run'].map((name) => join(folder, name));
  await expect(compare({ first: 'builtin', problem, against, from, out })).rejects.toThrow(message);
  expect(readdirSync(folder)).not.toContain('run');
});

test('without a problem it runs each bundled one, and a stop between two of them is resumed', async () => {
  const [out, stop] = [join(scratch(), 'run'), new AbortController()];
  const sides = { first: 'builtin', second: { name: 'builtin', flags: '--restarts off' } };
  const onEvent = ({ type }) => type === 'evaluation' && stop.abort();
  const keys = { ...sides, out, budget: 5, jobs: 1, maxTime: 0.3, threshold: '10000%' };
  const stopped = await compare(keys, { signal: stop.signal, onEvent });
  expect(stopped.comparison.problems.map(({ name }) => name)).toEqual(['carpet-cutting']);

  const { stdout, stderr, exitCode } = await autoig(out, 'resume', '.', '--exit-code');
  expect([exitCode, stdout], stderr).toEqual([0, expect.stringMatching(/^level: [\s\S]*On racp: /)]);
  const { problems, confidence } = json(out, 'comparison.json');
  expect([problems.length, confidence]).toEqual([5, 99]);
  expect(problems.map(({ run }) => json(out, run, 'summary.json').evaluations)).toEqual([1, 1, 1, 1, 1]);
});
