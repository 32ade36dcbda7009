import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readRun } from '../../src/store/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const FILES = {
  'my pick.essence': `given n : int(1..)
    given weight : matrix indexed by [int(1..n)] of int(1..99)
    find pick : int(1..n)
    maximising weight[pick]`,
  'gen.essence': 'given n : int(2..40)\nfind weight : matrix indexed by [int(1..n)] of int(1..99)',
  'my data/a.param': 'letting n be 3\nletting weight be [5, 80, 31]',
  'my data/b.param': 'letting n be 5\nletting weight be [64, 7, 22, 90, 13]',
};
const OUT = `-it's <b> "$HOME" & é`;

/** No machine takes 50 s for these, so every candidate is too easy. */
const TOO_EASY = [
  '--problem',
  'my pick.essence',
  '--min-time',
  '50',
  '--max-time',
  '60',
  '--budget',
  '1',
  '--jobs',
  '1',
];
const GOALS = { graded: ['graded', '--solver', 'builtin'], discriminating: ['discriminate', 'builtin', 'builtin-lns'] };
const SOURCES = { generator: ['--generator', 'gen.essence', '--set', 'n=2..4'], samples: ['--from', 'my data'] };

function commandInReport(run) {
  const entities = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };
  const [, text] = /<pre><code>([^<]*)<\/code>/.exec(readFileSync(join(run, 'report.html'), 'utf8'));
  return text.replaceAll(/&([^;]+);/g, (_, name) => entities[name]);
}

test.skipIf(process.platform === 'win32').each([
  ['graded', 'samples', 'terminal'],
  ['discriminating', 'generator', 'report'],
])('after a %s run from its %s, the command in the %s runs with larger instances', async (goal, source, place) => {
  const cwd = scratch(FILES);
  const first = await autoig(cwd, ...GOALS[goal], ...TOO_EASY, ...SOURCES[source], `--out=${OUT}`);
  expect(first.stdout, first.stderr).toMatch(/100% of the evaluations were too easy/);
  if (source === 'samples') expect(first.stdout + first.stderr).not.toMatch(/generator/);
  const [shown, reported] = [first.stdout.split('\n').at(-1), commandInReport(join(cwd, OUT))];
  expect(reported.split(' --')[1]).toBe(shown.split(' --')[1]);

  // The report may be read anywhere.
  const elsewhere = place === 'report' ? scratch() : cwd;
  await execa('sh', ['-c', place === 'report' ? reported : shown], { cwd: elsewhere });
  const [before, after] = [join(cwd, OUT), join(elsewhere, 'runs', readdirSync(join(elsewhere, 'runs'))[0])].map(
    readRun,
  );
  const largest = ({ header }) => header.parameters.find(({ name }) => name === 'n').max;
  expect(largest(after)).toBeGreaterThan(largest(before));
  expect([after.header.experiment.goal, after.evaluations.length]).toEqual([goal, 1]);
});
