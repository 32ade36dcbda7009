import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { draft } from '../../src/drafting/index.js';
import { generate } from '../../src/experiment/generate.js';
import { scratch } from '../support/scratch.js';

/** Drafts from a model and samples, then generates JSON instances of one configuration. */
async function drafted(files, set) {
  const folder = scratch(files);
  const [problem, ...from] = Object.keys(files).map((name) => join(folder, name));
  const result = await draft({ problem, from, out: folder });
  const text = readFileSync(result.generator, 'utf8');
  const generated = set && (await generate({ generator: result.generator, set, count: 6, format: 'json' }));
  return {
    ...result,
    folder,
    problem,
    text,
    instances: generated?.instances.map((instance) => JSON.parse(instance.text)),
  };
}

const ROUTES = `
int: n; int: last; int: fuel;
set of int: Town = 1..n;
array[Town, Town] of int: distance;
array[Town] of int: opening;
array[int] of int: order;
array[Town] of set of Town: after;
constraint assert(last = n - 1 /\\ index_set(order) = Town, "shape");
constraint assert(forall(i, j in Town)(distance[i, j] = distance[j, i] /\\ distance[i, i] = 0), "distances");
var Town: home;
solve minimize sum(t in Town)(distance[home, order[t]]);
`;

test('regularities of every sample hold in instances of a size that no sample has', async () => {
  const { trial, text, instances, shortfalls } = await drafted(
    {
      'routes.mzn': ROUTES,
      'a.dzn':
        'n = 3; last = 2; fuel = 40; distance = [|0, 50, 70|50, 0, 20|70, 20, 0|]; opening = [10, 10, 30]; order = [2, 3, 1]; after = [{}, {1, 3}, {1}];',
      'b.dzn': `n = 5; last = 4; fuel = 90; opening = [0, 20, 20, 45, 60]; order = [5, 1, 4, 2, 3]; after = [{5}, {1, 4}, {}, {3}, {}];
        distance = [|0, 1, 2, 3, 4|1, 0, 5, 6, 7|2, 5, 0, 8, 9|3, 6, 8, 0, 10|4, 7, 9, 10, 0|];`,
    },
    { n: 4, fuel: 50 },
  );
  expect(trial.outcome).toBe('satisfiable');
  expect(shortfalls).toEqual([]);
  expect(text).toMatch(/^letting last be n - 1 +\$ GUESS/m);
  expect(text).toMatch(/^given fuel : int\(20\.\.90\) +\$ GUESS/m);
  expect(text).toContain('find order : matrix indexed by [int(1..n)] of int(1..n)');
  expect(text.match(/^such that.*/gm).filter((line) => !line.includes('GUESS'))).toEqual([]);
  expect(instances).toHaveLength(6);
  for (const { distance, opening, order, after } of instances) {
    expect(distance).toEqual(distance.map((row, i) => row.map((_, j) => (i === j ? 0 : distance[j][i]))));
    expect(opening).toEqual(opening.toSorted((a, b) => a - b));
    expect(order.toSorted()).toEqual([1, 2, 3, 4]);
    const members = after.map(({ set }) =>
      set.flatMap((item) => (Array.isArray(item) ? [1, 2, 3, 4].filter((v) => v >= item[0] && v <= item[1]) : item)),
    );
    let reached = [1, 2, 3, 4];
    for (let step = 0; step < 4; step++) reached = reached.flatMap((town) => members[town - 1]);
    expect(reached).toEqual([]);
  }
});

test('what one sample breaks is not assumed', async () => {
  const { text } = await drafted({
    'm.mzn': 'int: n; array[1..n, 1..n] of int: w; array[1..n] of int: v; solve satisfy;',
    'a.dzn': 'n = 3; w = [|0, 1, 2|1, 0, 3|2, 3, 0|]; v = [10, 20, 30];',
    'b.dzn': 'n = 4; w = [|0, 7, 2, 3|7, 0, 4, 5|2, 4, 0, 6|3, 5, 9, 0|]; v = [10, 30, 20, 40];',
  });
  expect(text).toContain('zero diagonal');
  expect(text).not.toMatch(/symmetric|sorted|permutation/);
});

test('a bare model with enums, offsets, set parameters and awkward names gives an accepted draft', async () => {
  const { trial, doubts, experiment } = await drafted({
    'm.mzn': `enum Colour; enum Side = {Left, Right}; set of int: Slot; 2..6: find; bool: strict; int: k; 1..k: first;
      array[Colour, 0..2 * find - 1] of 0..k: cost; array[Slot] of Side: side; array[index_set(side)] of bool: open;
      array[Slot] of string: title;
      var Colour: c; constraint cost[c, 0] >= 0; solve satisfy;`,
  });
  expect(trial).toEqual({ outcome: 'satisfiable' });
  expect(doubts).toEqual([expect.stringContaining('without sample data')]);
  expect(readFileSync(experiment, 'utf8')).toContain('find_: find');
});

test("what cannot be inferred is said, in the model's own words", async () => {
  const named = await drafted({ 'm.mzn': 'int: n; record(int: find, bool: b): label; solve satisfy;' });
  expect(named.trial.outcome).toBe('no-instance');
  expect(named.doubts).toContainEqual(expect.stringMatching(/^label .* no counterpart/));
  const picky = await drafted({
    'm.mzn': 'int: n; constraint assert(n = 1234, "n must be the magic number"); solve satisfy;',
  });
  expect(picky.trial).toEqual({ outcome: 'refused', message: expect.stringContaining('n must be the magic number') });
});

test('an Essence problem keeps its domains and conditions, and nothing is overwritten', async () => {
  const { trial, text, folder, problem, generator } = await drafted({
    'p.essence': `given n : int(1..)\ngiven Kind new type enum\nletting Item be domain int(1..n)
      given weight : function (total) Item --> int(1..)\ngiven kind : function (total) Item --> Kind\ngiven extra : sequence of int
      where weight(1) > 10\nfind taken : set of Item\nmaximising sum i in taken . weight(i)`,
    'a.param': `letting n be 6\nletting Kind be new type enum {a, b}\nletting extra be sequence(70, 90)
      letting weight be function(1-->11, 2-->12, 3-->20, 4-->20, 5-->25, 6-->40)\nletting kind be function(1-->a, 2-->a, 3-->b, 4-->a, 5-->b, 6-->b)`,
  });
  expect(trial).toEqual({ outcome: 'satisfiable' });
  expect(text).toContain('find weight : function (total) Item --> int(11..40)');
  expect(text).toContain('find extra : sequence (maxSize 2) of int(70..90)');
  expect(text).toMatch(/such that .*weight\(1\) > 10[\s\S]*weight\(i\) <= weight\(i \+ 1\)/);
  writeFileSync(generator, 'edited');
  await expect(draft({ problem, out: folder })).rejects.toThrow(/exists already/);
  expect(readFileSync(generator, 'utf8')).toBe('edited');
});

test('a draft has clues, records and an enum of tunable size, and says what keeps it from a sample', async () => {
  const { text, shortfalls } = await drafted({
    'm.mzn': `enum Port; array[Port] of record(int: depth, float: fee): port; array[Port] of var Port: after; ann: search;
      solve satisfy;`,
    'a.dzn': `Port = {A, B, C}; port = [(depth: 14, fee: 2.0), (depth: 30, fee: 3.0), (depth: 22, fee: 8.0)]; after = [_, C, _]; search = int_search(after, input_order, indomain_min);`,
    'b.dzn': `Port = {A, B}; port = [(depth: 17, fee: 2.5), (depth: 25, fee: 3.0)]; after = [B, _]; search = seq_search([]);`,
  });
  expect(text).toMatch(/^given Port : int\(2\.\.3\)/m);
  expect(text).toContain('of record {depth : int(14..30), fee : int(2..8)}');
  expect(text).toMatch(/^find after_given : function .*int\(1\.\.Port\) --> int\(1\.\.Port\)/m);
  expect(shortfalls).toEqual([
    expect.stringContaining('The samples set "search", and the draft does not'),
    expect.stringMatching(/cannot produce b\.dzn: .*find port/),
  ]);
});

test('an interrupted trial leaves the draft', async () => {
  const folder = scratch({ 'm.mzn': 'int: n; array[1..n] of int: w; solve satisfy;' });
  const stop = new AbortController();
  const watch = setInterval(() => existsSync(join(folder, 'm-generator.essence')) && stop.abort(), 1);
  const result = await draft({ problem: join(folder, 'm.mzn'), out: folder, signal: stop.signal }).finally(() =>
    clearInterval(watch),
  );
  expect(result.trial).toBeUndefined();
  expect(readFileSync(result.generator, 'utf8')).toContain('find w');
  expect(existsSync(result.experiment)).toBe(true);
});
