import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, readRun, resumeExperiment, runExperiment } from '../../src/index.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { dice, range, sum } from './support.js';

const KNAPSACK = `int: n; int: capacity; array[1..n] of int: weight; array[1..n] of int: profit;
array[1..n] of var bool: x;
constraint sum(i in 1..n)(weight[i] * x[i]) <= capacity;
solve maximize sum(i in 1..n)(profit[i] * x[i]);`;

function knapsack(n) {
  const roll = dice(n);
  const [weight, profit] = [0, 0].map(() => range(n).map(() => roll(20, 90)));
  return `n = ${n}; capacity = ${sum(weight) >> 1}; weight = [${weight}]; profit = [${profit}];`;
}

const project = (more = {}) =>
  scratch({
    'm.mzn': KNAPSACK,
    'data/a.dzn': knapsack(6),
    'data/b.dzn': knapsack(9),
    'data/notes.txt': 'no data',
    ...more,
  });
const textsIn = (folder) => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));

test('generate --from says what it inferred, draws what is not set, and repeats for a seed', async () => {
  const folder = project();
  const run = (out, ...more) =>
    autoig(
      folder,
      'generate',
      '--problem',
      'm.mzn',
      '--from',
      'data',
      '--count',
      '6',
      '--format',
      'json',
      '--out',
      out,
      ...more,
    );
  const { stdout, stderr } = await run('one', '--set', 'n=10..14');
  expect(stderr).toContain('n (6 to 9): indexes weight, profit');
  expect(stdout).toBe('6 instances written to one');
  const sizes = textsIn(join(folder, 'one')).map((text) => JSON.parse(text).n);
  expect(sizes.every((n) => n >= 10 && n <= 14) && new Set(sizes).size > 1).toBe(true);
  await run('two', '--set', 'n=10..14');
  expect(textsIn(join(folder, 'two'))).toEqual(textsIn(join(folder, 'one')));
  expect((await run('x', '--set', 'm=3')).stderr).toMatch(/no parameter "m"/);
  expect((await run('x', '--keep', 'wieght')).stderr).toMatch(/cannot keep "wieght".*"weight"/);
  expect((await run('x', '--generator', 'racp')).stderr).toMatch(/cannot go with "generator"/);
});

test('neither a sample nor a repeat is given, so scalar data runs out', async () => {
  const folder = scratch({ 'm.mzn': 'int: n; array[1..n] of var 1..n: q; solve satisfy;', 'a.dzn': 'n = 4;' });
  const { instances, failure } = await generate({
    problem: join(folder, 'm.mzn'),
    from: join(folder, 'a.dzn'),
    set: { n: '3..6' },
    count: 9,
  });
  expect(instances.map(({ text }) => text).sort()).toEqual([3, 5, 6].map((n) => `n = ${n};\n`));
  expect(failure.status).toBe('generator-exhausted');
});

test('a sample of scalars that the model refuses is named', async () => {
  const folder = scratch({
    'm.mzn':
      'int: n; array[1..n] of var 1..n: x; predicate p(array[0..n] of var int: y) = sum(y) > 1; constraint p(x);',
    'a.dzn': 'n = 5;',
  });
  const made = generate({ problem: join(folder, 'm.mzn'), from: [join(folder, 'a.dzn')] });
  await expect(made).rejects.toThrow(/a\.dzn: the model refuses this sample/);
});

test('a run keeps its samples and resumes without the originals to the candidates of an unbroken one', async () => {
  const folder = project();
  const settings = {
    problem: join(folder, 'm.mzn'),
    from: join(folder, 'data'),
    solver: 'chuffed',
    strategy: 'random',
    minTime: 0,
    maxTime: 30,
    jobs: 1,
    confirm: 'off',
    parameters: { n: { range: [3, 12] } },
  };
  const whole = await runExperiment({ ...settings, budget: 9, out: join(folder, 'whole') });
  await runExperiment({ ...settings, budget: 9, count: 4, out: join(folder, 'broken') });
  rmSync(join(folder, 'data'), { recursive: true });
  await resumeExperiment(join(folder, 'broken'), { count: 9 });
  const run = readRun(join(folder, 'broken'));
  const hashes = ({ evaluations }) => evaluations.map(({ instanceHash }) => instanceHash);
  expect(hashes(run)).toEqual(hashes(readRun(join(folder, 'whole'))));
  expect(whole.summary.statuses).toEqual({ graded: 9 });
  expect(run.header.parameters.map(({ name }) => name)).toEqual(['sample', 'n', 'change', 'tightness']);
  expect(run.header.experiment.from).toEqual(['models/samples/a.dzn', 'models/samples/b.dzn']);
  expect(readFileSync(join(folder, 'broken', 'report.html'), 'utf8')).toMatch(/sample a\.dzn[\s\S]*sample b\.dzn/);
});

test('what the model never takes is kept, and what it refuses now and then is no fault of the solver', async () => {
  const folder = scratch({
    'm.mzn': `int: n; int: m; array[1..n] of int: key; array[1..m] of int: weight; var 1..m: x;
      constraint assert(n = 5 /\\ sum(i in 1..n)(i * key[i] * key[i]) = 17015, "the key is wrong");
      constraint assert(m != 11, "eleven is unlucky"); solve maximize weight[x];`,
    'a.dzn': 'n = 5; key = [12, 40, 7, 31, 44]; m = 7; weight = [50, 93, 61, 77, 58, 84, 70];',
  });
  const notes = [];
  const { summary } = await runExperiment(
    {
      problem: join(folder, 'm.mzn'),
      from: [join(folder, 'a.dzn')],
      solver: 'chuffed',
      strategy: 'random',
      minTime: 0,
      budget: 14,
      jobs: 1,
      parameters: { m: { range: [10, 12] } },
      out: join(folder, 'run'),
    },
    { onEvent: ({ message }) => message && notes.push(message) },
  );
  const { header, evaluations } = readRun(join(folder, 'run'));
  expect(header.experiment.keep.toSorted()).toEqual(['key', 'n']);
  expect(notes.join('\n')).toMatch(/Kept as in the samples.*: n, key\./);
  expect(Object.keys(summary.statuses).sort()).toEqual(['generator-error', 'graded']);
  for (const { status, configuration, reason = '' } of evaluations) {
    expect([status, reason.includes('eleven is unlucky')]).toEqual(
      configuration.m === 11 ? ['generator-error', true] : ['graded', false],
    );
  }
  expect(existsSync(join(folder, 'run', 'faults'))).toBe(false);
});

test('a model that names a constructor from its data is run, verified and ranked', async () => {
  const folder = scratch({
    'm.mzn': 'enum Stop; array[Stop] of int: fare; var Stop: s; constraint s != At(1); solve minimize fare[s];',
    'a.dzn': 'Stop = At(1..4); fare = [1, 30, 20, 45];',
  });
  const said = async (...args) => {
    const { exitCode, stderr } = await autoig(folder, ...args);
    return exitCode === 0 ? 'done' : stderr;
  };
  expect(
    await said(
      'graded',
      '--solver',
      'chuffed',
      '--problem',
      'm.mzn',
      '--from',
      'a.dzn',
      '--min-time',
      '0',
      '--count',
      '2',
      '--out',
      'run',
    ),
  ).toBe('done');
  expect(await said('verify', 'run')).toBe('done');
  expect(await said('rank', 'run', '--solvers', 'chuffed,builtin')).toBe('done');
});

test('written generators give tuples, records and enums of any size, and arrays of the wrong size are refused', async () => {
  const folder = scratch({
    'm.mzn': `enum Van; int: n; array[Van] of record(Van: tows, tuple(int, bool): load): van; array[1..n] of var 1..9: slot; solve satisfy;`,
    'g.mzn': `2..5: n; enum Van = V(1..n); array[Van] of var record(Van: tows, tuple(7..7, bool): load): van;
      constraint forall(v in Van)(van[v].tows = V(n) /\\ van[v].load.2);`,
    'g.essence': `given n : int(2..5)\nletting Van be n\nfind van : matrix indexed by [int(1..n)] of record {tows : int(n), load : (int(7), bool)}
      find booked : function (size 1) int(2) --> int(4)\nsuch that forAll v : int(1..n) . van[v][load][2]`,
    'short.essence':
      'given n : int(2..9)\nletting Van be n + 1\nfind van : matrix indexed by [int(1..n)] of record {tows : int(1), load : (int(1..7), bool)}',
  });
  const made = async (generator, more) =>
    (await generate({ problem: join(folder, 'm.mzn'), generator: join(folder, generator), set: { n: 2 }, ...more }))
      .instances[0].text;
  const vans = (last) =>
    `n = 2;\nvan = [${range(2)
      .map(() => `(tows: ${last}, load: (7, true))`)
      .join(', ')}];\n`;
  const lines = (text) => text.split('\n').sort();
  expect(lines(await made('g.mzn'))).toEqual(lines(`Van = V(1..2);\n${vans('V(2)')}`));
  expect(lines(await made('g.essence', { rename: { booked: 'slot' } }))).toEqual(
    lines(`Van = {Van_1, Van_2};\n${vans('Van_2')}slot = [_, 4];\n`),
  );
  await expect(made('short.essence')).rejects.toThrow(/short\.essence: .*does not fit m\.mzn: Index set mismatch.*van/);
  const run = runExperiment({
    problem: join(folder, 'm.mzn'),
    generator: join(folder, 'short.essence'),
    solver: 'chuffed',
    jobs: 1,
    out: join(folder, 'run'),
  });
  await expect(run).rejects.toThrow(/Index set mismatch[\s\S]*refused each of the first 5 candidates/);
});
