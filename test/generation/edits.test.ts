// Edits of the other kinds of value that a generator can give. The contract of all sources is in moves.long.test.ts.
import { expect, test } from 'vitest';
import { loadProblem } from '../../src/targets/index.js';
import { range } from '../samples/support.js';
import { fileWith, first, historyOf, open } from './support.js';

async function editing(text, configuration, problem?) {
  const options = { format: 'json', problem: problem && (await loadProblem(fileWith('p.mzn', problem))) };
  const source = await open(text, options);
  const read = ({ text: json, reason, status }) =>
    json ? JSON.parse(json, (_, value) => value?.set ?? value?.e ?? value) : (reason ?? status);
  const parent = await first(source, configuration);
  expect(parent.reason).toBeUndefined();
  const request = { configuration, choices: parent.choices, seed: 2, history: historyOf([parent.fingerprint]) };
  const edit = async (wanted) => {
    const made = await source.edit({ ...request, edit: wanted });
    return { data: read(made), movedTo: made.movedTo };
  };
  return { data: read(parent), edit, source };
}
const drop = (entity, ...positions) => ({ kind: 'drop', members: { entity, positions } });
const without = (list, position) => list.toSpliced(position, 1);

test('a relation that the problem takes as a matrix or as sets, and a member of an enumerated type', async () => {
  const { data, edit } = await editing(
    `letting Shade be new type enum {dark, pale, plain} given n : int(2..9)
     find near, next : relation of (int(1..n) * int(1..n)) find shade : matrix indexed by [int(1..n)] of Shade`,
    { n: 6 },
    `enum Shade = {plain, pale, dark}; int: n; array[1..n, 1..n] of bool: near; array[1..n] of set of 1..n: next;
     array[1..n] of Shade: shade;`,
  );
  const renumbered = (set) => set.filter((node) => node !== 3).map((node) => (node > 3 ? node - 1 : node));
  expect((await edit(drop('n', 2))).data).toEqual({
    n: 5,
    near: without(data.near, 2).map((row) => without(row, 2)),
    next: without(data.next, 2).map(renumbered),
    shade: without(data.shade, 2),
  });

  const { data: changed } = await edit({ kind: 'change', part: { members: { entity: 'n', positions: [0] } } });
  const rest = ({ near, next, shade }) => [near, next, shade].map((rows) => rows.slice(1));
  expect([changed.near[0], changed.next[0], changed.shade[0]]).not.toEqual([data.near[0], data.next[0], data.shade[0]]);
  expect(rest(changed)).toEqual(rest(data));

  const settings = [
    { field: 'next', position: 1, value: [6, 4] },
    { field: 'shade', position: 4, value: 3 },
  ];
  const expected = { ...data, next: data.next.with(1, [4, 6]), shade: data.shade.with(4, 'dark') };
  expect((await edit({ kind: 'set', settings })).data).toEqual(expected);
});

test('a size that follows from a given which instances do not hold', async () => {
  const generator = 'given pairs : int(1..9) find mass : matrix indexed by [int(1..2 * pairs)] of int(10..99)';
  const { data, edit } = await editing(generator, { pairs: 4 });
  expect(await edit(drop('n_mass', 0, 5))).toEqual({
    data: { mass: without(without(data.mass, 5), 0) },
    movedTo: { pairs: 3 },
  });
  expect((await edit(drop('n_mass', 0))).data).toMatch(/no instance of the generator was found/);
});

test('distances that follow from hidden positions, which no short search could find again', async () => {
  const { data, edit } = await editing(
    `given n : int(2..50) find AuxX, AuxY : matrix indexed by [int(1..n)] of int(0..900)
     find far : matrix indexed by [int(1..n), int(1..n)] of int(0..3000)
     such that forAll a, b : int(1..n) . far[a, b] - |AuxX[a] - AuxX[b]| - |AuxY[a] - AuxY[b]| in toSet([0, 1, 2])`,
    { n: 14 },
  );
  expect((await edit(drop('n_far', 5))).data.far).toEqual(without(data.far, 5).map((row) => without(row, 5)));
});

test('a set that is drawn member by member keeps its other members, and has neighbours afterwards', async () => {
  const generator = `given m : int(1..500) find edges : set (size m) of (int(1..300), int(1..300))
    such that forAll (a, b) in edges . a < b`;
  const { data, source } = await editing(generator, { m: 320 });
  const { choices } = await first(source, { m: 320 });
  const request = { configuration: { m: 320 }, seed: 2, history: historyOf() };
  const smaller = await source.edit({ ...request, choices, edit: drop('n_edges', ...range(10, 0)) });
  expect([JSON.parse(smaller.text).edges, smaller.movedTo]).toEqual([data.edges.slice(10), { m: 310 }]);

  const parent = { choices: smaller.choices, change: 0.1 };
  const neighbour = await source.generate({ ...request, configuration: smaller.movedTo, parent });
  const before = new Set(data.edges.map(String));
  expect(JSON.parse(neighbour.text).edges.filter((edge) => before.has(String(edge))).length).toBeGreaterThan(250);
});
