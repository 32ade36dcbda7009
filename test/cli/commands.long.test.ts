import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageVersion } from '../../src/support/package.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

test('the default job finds real instances and leaves a whole run directory', async () => {
  const folder = scratch();
  const { exitCode, stdout, stderr } = await autoig(
    folder,
    ...'graded --solver chuffed --set nTasks=12 --min-time 0 --max-time 10 --count 2 --jobs 1'.split(' '),
  );
  expect(stderr).toContain('runs the bundled problem');
  expect(exitCode, stderr).toBe(0);
  const run = join('runs', readdirSync(join(folder, 'runs'))[0]);
  expect(stdout).toContain('2 graded instances');
  expect(stdout).toContain(join(run, 'instances'));
  expect(readdirSync(join(folder, run))).toEqual(
    expect.arrayContaining([
      'experiment.yaml',
      'journal.jsonl',
      'summary.json',
      'report.html',
      'graded-instances-info.csv',
    ]),
  );
  expect(readdirSync(join(folder, run, 'instances'))).toHaveLength(2);
});

test.each([
  ['graded', /needs "solver"/],
  ['graded --solver chufed', /chufed/],
  ['graded --solver chuffed --budget 0', /at least 1/],
  ['graded --solver chuffed --min-time 9 --max-time 2', /must be below/],
  ['graded --solver chuffed --problem p.essence', /autoig init --problem/],
  ['graded --solver chuffed --problem p.essence --generator never.essence', /never\.essence:2/],
  ['graded --solver chuffed --problem p.essence --generator typo.essence', /typo\.essence:2/],
  ['graded --solvr chuffed', /Did you mean --solver/],
  ['discriminate chuffed chuffed', /both solvers are chuffed/],
  ['run missing.yaml', /missing\.yaml: no such file/],
  ['init --problem p.essence --out p.essence/x', /p\.essence: this is a file, not a directory/],
  ['resume .', /not a run/],
  ['report nowhere', /no such run/],
  ['solve p.essence', /p\.essence:1.*needs a value/],
])('`autoig %s` exits with 2 and a plain message, and writes nothing', async (line, message) => {
  const folder = scratch({
    'p.essence': 'given n : int\nfind x : int(1..n)\n',
    'never.essence': 'given k : int(1..5)\nwhere k > 9\nfind n : int(1..k)\n',
    'typo.essence': 'given k : int(1..5)\nfind n : int(1..j)\n',
  });
  const { exitCode, stdout, stderr } = await autoig(folder, ...line.split(' '));
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([exitCode, stdout, existsSync(join(folder, 'runs'))]).toEqual([2, '', false]);
});

test('generate writes each solution once, keeps earlier files, and says when there are no more', async () => {
  const folder = scratch({
    'g.essence': 'given n : int(1..9)\nfind x : int(1..n)\nfind AuxY : bool\n',
    'out/g-0001.json': '{"x": 0}',
  });
  const { exitCode, stdout } = await autoig(
    folder,
    ...'generate --generator g.essence --set n=3 --count 5 --format json --out out'.split(' '),
  );
  expect([exitCode, stdout]).toEqual([0, expect.stringMatching(/^3 instances.*\n.*no more/)]);
  const written = readdirSync(join(folder, 'out')).map((name) =>
    JSON.parse(readFileSync(join(folder, 'out', name), 'utf8')),
  );
  expect(written.toSorted((a, b) => a.x - b.x)).toEqual([{ x: 0 }, { x: 1 }, { x: 2 }, { x: 3 }]);
});

test.each([
  ['q.essence q.param --count', { status: 'satisfiable', solutions: 10, complete: true }],
  ['m.essence', { status: 'optimal', objective: 3 }],
  ['m.essence --count', { status: 'satisfiable', solutions: 2 }],
  ['a.fzn --all', { status: 'satisfiable', solutions: 3 }],
  ['a.minion', { status: 'unsatisfiable', solutions: 0 }],
])('`autoig solve %s --json` gives the right answer', async (line, expected) => {
  const folder = scratch({
    'q.essence': 'given n : int\nfind s : set (size 2) of int(1..n)\n',
    'q.param': 'letting n be 5\n',
    'm.essence': 'find x : int(1..4)\nsuch that x % 2 = 1\nmaximising x\n',
    'a.fzn': 'var 1..3: x :: output_var;\nvar 1..3: y :: output_var;\nconstraint int_lt(x, y);\nsolve satisfy;\n',
    'a.minion': 'MINION 3\n**VARIABLES**\nBOOL b[3]\n**CONSTRAINTS**\nalldiff(b)\n**EOF**\n',
  });
  const { stdout } = await autoig(folder, 'solve', ...line.split(' '), '--json');
  expect(JSON.parse(stdout)).toMatchObject({ ...expected, nodes: expect.any(Number), seconds: expect.any(Number) });
});

test('the version, the problems and the solvers are listed', async () => {
  const folder = scratch();
  expect((await autoig(folder, '--version')).stdout).toBe(packageVersion());
  expect((await autoig(folder, 'problems')).stdout).toMatch(
    /^carpet-cutting .*\nlot-sizing .*\nmacc .*\nmario .*\nracp /,
  );
  expect((await autoig(folder, 'solvers')).stdout).toMatch(/^chuffed +0\.\d+.*embedded/m);
});

test('an endless enumeration ends when its reader leaves', async () => {
  const child = autoig(
    scratch({ 'm.essence': 'find m : matrix indexed by [int(1..60)] of bool\n' }),
    'solve',
    'm.essence',
    '--all',
  );
  child.stdout.once('data', () => child.stdout.destroy());
  expect((await child).exitCode).toBe(0);
});
