// Satisfiable variations. The referees are Chuffed, and searches through all solutions that are written here.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { generate, resumeExperiment, runExperiment } from '../../src/index.js';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';
import { dice, range, sum, toJson } from '../samples/support.js';
import { scratch } from '../support/scratch.js';
import { problemWith } from './stated-support.js';

/** Each total can be paid with some of its row's three coins. No rule on the data alone says so. */
const PURSES = `int: n;
array[1..n, 1..3] of int: coin; array[1..n] of int: total;
array[1..n, 1..3] of var 0..1: taken;
array[1..n] of var 0..max(total): paid = [sum(c in 1..3)(coin[i, c] * taken[i, c]) | i in 1..n];
predicate pays(int: i, int: amount) = paid[i] = amount;
constraint forall(i in 1..n)(pays(i, total[i]));
solve maximize sum(taken);`;
const ESSENCE = `given n : int(1..)
given coin : matrix indexed by [int(1..n), int(1..3)] of int(1..)
given total : matrix indexed by [int(1..n)] of int(1..)
find taken : matrix indexed by [int(1..n)] of set of int(1..3)
letting paid be [sum c in taken[i] . coin[i, c] | i : int(1..n)]
such that forAll i : int(1..n) . paid[i] = total[i]`;

const purses = [8, 10, 12].map((n, at) => {
  const roll = dice(at);
  const coin = range(n).map(() => range(3).map(() => roll(10, 90)));
  return { n, coin, total: coin.map((own) => sum(own.filter((_, c) => c !== roll(0, 2))) || own[0]) };
});
const canPay = ({ coin, total }) =>
  coin.every((own, at) => range(8, 0).some((bits) => sum(own.filter((_, c) => bits & (1 << c))) === total[at]));

const runner = createRunner();
afterAll(() => runner.close());

/** What Chuffed says of each of some data files. */
async function claims(model, files) {
  const [solver, problem] = [await resolveSolver({ name: 'chuffed' }), await loadProblem(model)];
  const limits = { seconds: 60, memoryBytes: 2 ** 31 };
  const all = [];
  for (const instancePath of files)
    all.push((await runner.solve({ solver, problem, instancePath, seed: 1, limits })).claim);
  return all;
}

function filesOf(model, samples) {
  const data = samples.map((one, at) => [`data/s${at}.json`, toJson(one)]);
  const folder = scratch({ 'm.mzn': model, ...Object.fromEntries(data) });
  return { problem: join(folder, 'm.mzn'), from: join(folder, 'data'), out: join(folder, 'out') };
}

describe('a candidate that is asked to have a solution', () => {
  test('has one, stays near its variation, and obeys the stated rules', async () => {
    const rule = 'constraint n > 12 -> forall(i in 1..n)(coin[i, 1] mod 2 = 0);';
    const { make } = await (await problemWith(PURSES, purses)).under(rule);
    const order = { configuration: { n: 14 } };
    const [plain, planted] = [await make(order), await make({ ...order, wantsSolution: true })];
    expect([canPay(plain.data), plain.hasKnownSolution]).toEqual([false, undefined]);
    expect([canPay(planted.data), planted.hasKnownSolution]).toEqual([true, true]);
    expect(planted.data.coin.filter(([first]) => first % 2 !== 0)).toEqual([]);
    const [before, after] = [plain, planted].map(({ data }) => [...data.coin.flat(), ...data.total]);
    expect(after.filter((value, at) => value === before[at]).length).toBeGreaterThan(before.length / 2);
    expect(planted.data.coin.flat().filter((value) => value < 10 || value > 90)).toEqual([]);
    expect((await make({ ...order, wantsSolution: true })).text).toBe(planted.text);

    const neighbour = await make({ ...order, wantsSolution: true, parent: { choices: planted.choices, change: 0.5 } });
    expect([neighbour.data.n, canPay(neighbour.data)]).toEqual([14, true]);
  });

  test('has one in Essence', async () => {
    const samples = purses.map(
      ({ n, coin, total }) => `letting n be ${n}\nletting coin be ${JSON.stringify(coin)}\nletting total be [${total}]`,
    );
    const dataOf = ({ text }) => {
      const value = (name) =>
        JSON.parse(
          new RegExp(`letting ${name} be (.*?)\\s*(?=letting|$)`, 's').exec(text)[1].replaceAll(/;[^\]]*/g, ''),
        );
      return { coin: value('coin'), total: value('total') };
    };
    const { make } = await (await problemWith(ESSENCE, samples)).under(
      'such that n > 12 -> forAll i : int(1..n) . coin[i, 1] % 2 = 0',
    );
    for (const seed of range(3)) {
      const order = { seed, configuration: { n: 14 } };
      expect(canPay(dataOf(await make(order)))).toBe(false);
      const planted = await make({ ...order, wantsSolution: true });
      expect([canPay(dataOf(planted)), planted.hasKnownSolution]).toEqual([true, true]);
      expect(dataOf(planted).coin.filter(([first]) => first % 2 !== 0)).toEqual([]);
    }
  });

  test('goes out as it was if it has one already, or if no data may move', async () => {
    const order = { configuration: { n: 14 } };
    const cases = [
      [PURSES.replace('paid[i] = amount', 'paid[i] <= amount'), [], true],
      [PURSES.replace('solve', 'constraint n < 13;\nsolve'), [], false],
      [PURSES.replace('solve', 'constraint n < 13 \\/ total[1] < 0;\nsolve'), ['coin', 'total'], false],
    ];
    for (const [model, kept, hasKnownSolution] of cases) {
      const { make } = await (await problemWith(model, purses)).under(undefined, { kept });
      const { text } = await make(order);
      expect(await make({ ...order, wantsSolution: true })).toMatchObject({ text, hasKnownSolution });
    }
  });

  test('gets a recorded optimum that can be reached, and keeps its other data', async () => {
    const model = `int: n; int: z; array[1..n] of int: profit; array[1..n] of var 0..1: x;
var int: objective = sum(i in 1..n)(profit[i] * x[i]);
constraint sum(x) <= 3; constraint objective = z; solve maximize objective;`;
    const samples = [8, 10, 12].map((n, at) => {
      const roll = dice(at);
      const profit = range(n).map(() => roll(1000, 9000));
      return { n, profit, z: sum(profit.toSorted().slice(-3)) };
    });
    const { make } = await (await problemWith(model, samples)).under(undefined);
    const order = { configuration: { n: 9 } };
    const [plain, { data }] = [await make(order), await make({ ...order, wantsSolution: true })];
    const totals = range(2 ** 9, 0)
      .map((bits) => data.profit.filter((_, at) => bits & (1 << at)))
      .flatMap((some) => (some.length <= 3 ? sum(some) : []));
    expect(data.profit).toEqual(plain.data.profit);
    expect([totals.includes(plain.data.z), totals.includes(data.z)]).toEqual([false, true]);
  });
});

describe('--types sat', () => {
  test('has generate solve for every instance, and say so', async () => {
    const [files, notes] = [filesOf(PURSES, purses), []];
    const { instances } = await generate({ ...files, types: 'sat', count: 3, onNote: (note) => notes.push(note) });
    expect(notes).toContain('A solution is known for 3 of 3 instances.');
    expect(instances.map(({ sample }) => sample).sort()).toEqual(['s0.json', 's1.json', 's2.json']);
    const written = instances.map(({ file }) => file);
    expect(await claims(files.problem, written)).toEqual(['optimal', 'optimal', 'optimal']);
    await expect(generate({ ...files, types: 'unsat' })).rejects.toThrow('cannot make unsatisfiable');
    await expect(generate({ generator: files.problem, types: 'sat' })).rejects.toThrow('needs samples');
  });

  test('has a run ask once its candidates are unsatisfiable, also after resuming', async () => {
    const files = filesOf(PURSES, purses);
    const limits = { minTime: 0, maxTime: 20, jobs: 1, confirm: 'off' };
    await runExperiment({ ...files, ...limits, solver: 'chuffed', types: 'sat', parameters: { n: 14 }, budget: 7 });
    await resumeExperiment(files.out, { budget: 9 });
    const lines = readFileSync(join(files.out, 'journal.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
    const evaluations = lines.filter(({ type }) => type === 'evaluation');
    expect(evaluations.map(({ hasKnownSolution, instanceType }) => [hasKnownSolution, instanceType])).toEqual([
      ...range(6).map(() => [undefined, 'unsat']),
      ...range(3).map(() => [true, 'sat']),
    ]);
  });
});
