import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, rankSolvers, resumeExperiment, runExperiment, selectInstances } from '../../src/index.js';
import { withCopies } from '../../src/inputs/copies.js';
import { readMiniZinc } from '../../src/instance/minizinc/read.js';
import { combined } from '../../src/minizinc/batch.js';
import { compile } from '../../src/minizinc/compile.js';
import { modelSources } from '../../src/minizinc/sources.js';
import { readyDriver } from '../../src/minizinc/wasm/driver.js';
import { draftPlan } from '../../src/ranking/plan.js';
import { assertInstances, loadProblem } from '../../src/targets/problem.js';
import { convertData } from '../../src/targets/worker/data-formats.js';
import { scratch } from '../support/scratch.js';

const SHOP = `enum Kind; array[Kind] of int: price; array[0..1, Kind] of set of int: open;
int: n; array[1..n] of Kind: kind; array[1..n] of 1..9: stock;
array[1..n] of var 0..9: sold;
constraint forall(i in 1..n)(assert(stock[i] != 7, "item \\(i) of \\(n) is unlucky", sold[i] <= stock[i]));
solve :: int_search(sold, input_order, indomain_max) maximize sum(i in 1..n)(sold[i] * price[kind[i]]) + card(open[0, max(Kind)])`;
const COMMON = {
  Kind: ['tea', 'jam'],
  price: [2, 5],
  open: [
    [{ set: [] }, { set: [[1, 3]] }],
    [{ set: [1] }, { set: [2] }],
  ],
};
const FILES = {
  'shop.mzn': SHOP,
  'common.json': JSON.stringify(COMMON),
  'days/mon.dzn': 'n = 3; kind = [tea, jam, jam]; stock = [1, 2, 3];',
  'days/tue.json': '{"n": 4, "kind": ["jam", "tea", "tea", "jam"], "stock": [4, 1, 2, 2]}',
};
const solvers = [{ name: 'chuffed' }, { name: 'gecode' }];

function objectivesIn(directory: string): number[] {
  const [, ...runs] = readFileSync(join(directory, 'ranking.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return runs.filter(({ solver }) => solver === 0).map(({ run }) => run.objective);
}

test('a ranking takes a mixed folder with shared data', async () => {
  const folder = scratch(FILES);
  const [days, problem, data, out] = ['days', 'shop.mzn', 'common.json', 'out'].map((name) => join(folder, name));
  await rankSolvers([days], { problem, data: [data], solvers, out, jobs: 1 });
  expect(objectivesIn(out)).toEqual([30, 39]);
});

test('a run whose files vanish during start-up resumes, and its set stands alone', async () => {
  const folder = scratch(FILES);
  const [from, problem, data] = ['days', 'shop.mzn', 'common.json'].map((name) => join(folder, name));
  const [out, set] = ['run', 'set'].map((name) => join(scratch(), name));
  const onEvent = () => rmSync(folder, { recursive: true, force: true });
  const keys = { solver: 'chuffed', minTime: 0, maxTime: 60, confirm: 'off', jobs: 1 } as const;
  await runExperiment({ ...keys, problem, data, from, out, budget: 2 }, { onEvent });
  await resumeExperiment(out, { budget: 3 });
  expect(selectInstances([out], 1, set).selected).toBe(1);
  const [instance] = readdirSync(join(set, 'instances')).map((name) => join(set, 'instances', name));
  expect(readFileSync(instance, 'utf8')).not.toContain('price');
  await assertInstances(await loadProblem(join(set, 'model/shop.mzn')), [instance]);

  const other = join(scratch({ 'other.mzn': SHOP }), 'other.mzn');
  const warnings = [];
  const draft = await draftPlan([out, set], { problem: other, solvers }, { onWarning: (text) => warnings.push(text) });
  expect(draft.problems[0].files.map(({ name }) => name)).toContain(join('shared-data', 'common.json'));
  expect(warnings).toContainEqual(expect.stringContaining('set contributes no instance'));
});

test('samples are varied for a model that includes a data file', async () => {
  const folder = scratch({
    'm.mzn': 'include "c.dzn"; int: k; array[1..k] of int: cost; int: n; array[1..n] of 1..9: w; var 0..sum(cost): x;',
    'c.dzn': 'k = 2; cost = [3, 4];',
    'a.dzn': 'n = 4; w = [1, 8, 3, 5];',
  });
  const { instances } = await generate({ problem: join(folder, 'm.mzn'), from: folder });
  expect(instances[0].text).toMatch(/^n = \d+;\nw = [^;]*;\n$/);
});

test('a program gets the shared data and the instance in one file', () => {
  const folder = scratch(FILES);
  const inputs = { problem: join(folder, 'shop.mzn'), data: [join(folder, 'common.json')] };
  return withCopies(
    { ...inputs, data: [join(scratch({ 'c.dzn': 'Kind = {tea, jam}; price = [2, 5]' }), 'c.dzn')] },
    undefined,
    async (copies) => {
      const [instancePath, file] = ['days/mon.dzn', 'input'].map((name) => join(folder, name));
      const problem = await loadProblem(copies.problem);
      await convertData({ problem, instancePath, format: 'json', file });
      expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({ price: [2, 5], n: 3 });
      await convertData({ problem, instancePath, format: 'dzn', file });
      expect(readFileSync(file, 'utf8')).toContain('price = [2, 5];\nn = 3;');
    },
  );
});

test('files that share a run of MiniZinc are read and refused as each is alone', async () => {
  const day = (number: number, stock = number) => {
    const kinds = number % 2 ? ['tea', 'jam'] : ['jam', 'ice cream'];
    const data = { ...COMMON, Kind: kinds, n: 2, kind: kinds.toReversed(), stock: [1, stock] };
    return number < 3
      ? [`${number}.json`, JSON.stringify(data, null, 1)]
      : [
          `${number}.dzn`,
          `Kind = {pie, jam}; price = [1, ${number}]; open = array2d(0..1, Kind, [{}, {}, {}, 1..2]);\nn = 1; kind = [jam];\nstock = [${stock}];`,
        ];
  };
  const days = [0, 1, 2, 3, 4].map((number) => day(number, number + 1));
  const folder = scratch({ 'shop.mzn': SHOP, ...Object.fromEntries(days) });
  const files = days.map(([name]) => ({ name, file: join(folder, name) }));
  const paths = files.map(({ file }) => file);
  const problem = await loadProblem(join(folder, 'shop.mzn'));
  const data = paths.map((file) => ({ text: readFileSync(file, 'utf8'), json: file.endsWith('.json') }));
  const together = compile(await readyDriver(), combined(modelSources(problem.path), data), {}, Infinity);
  expect(together.flatZinc).toContain('autoigCopy4_sold');
  const { samples } = await readMiniZinc(problem, files, false);
  for (const at of [1, 2, 4]) expect(samples[at]).toEqual((await readMiniZinc(problem, [files[at]], false)).samples[0]);

  writeFileSync(paths[3], day(3, 10)[1]);
  await expect(assertInstances(problem, paths.slice(1))).rejects.toThrow(
    /3\.dzn:3: shop\.mzn refuses this data.*1\.\.9/,
  );
  writeFileSync(paths[2], day(2, 7)[1]);
  await expect(assertInstances(problem, paths.slice(0, 3))).rejects.toThrow(/2\.json.*item 2 of 2 is unlucky/);
  const text = day(1, 10)[1];
  writeFileSync(paths[1], text);
  const line = text.slice(0, text.indexOf('"stock"')).split('\n').length;
  await expect(readMiniZinc(problem, [files[1]])).rejects.toThrow(`1.json:${line}: "stock" does not fit`);
});
