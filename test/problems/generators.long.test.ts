import { describe, expect, test } from 'vitest';
import { sampleInstances, within } from '../../bench/problems/instances.js';
import { dataOf } from './data.js';
import { range, total } from './lists.js';
import { squaresOf } from './referees/carpet-cutting.js';

function racp({ n_tasks, succ, dur, t_max }) {
  const tasks = range(1, n_tasks);
  const before = tasks.map((task) => tasks.filter((other) => succ[other - 1].includes(task)));
  expect(tasks.filter((task) => before[task - 1].some((other) => other >= task))).toEqual([]);
  const longestPaths = (weight) => {
    const ends = [];
    for (const [t, earlier] of before.entries())
      ends.push(weight(t) + Math.max(0, ...earlier.map((other) => ends[other - 1])));
    return ends;
  };
  expect(t_max).toBeGreaterThanOrEqual(Math.max(...longestPaths((t) => dur[t])));
  const depths = longestPaths(() => 1);
  expect(succ.map((later) => later.length === 0)).toEqual(depths.map((depth) => depth === Math.max(...depths)));
}

function mario({ MarioHouse, LuigiHouse, conso, goldInHouse, goldTotalAmount, fuelMax }) {
  const ends = [MarioHouse - 1, LuigiHouse - 1];
  expect(MarioHouse).not.toBe(LuigiHouse);
  expect([...ends.map((house) => goldInHouse[house]), conso[ends[0]][ends[1]]]).toEqual([0, 0, 0]);
  expect(goldTotalAmount).toBe(total(goldInHouse));
  expect(conso).toEqual(conso.map((_, a) => conso.map((row) => row[a])));
  expect(fuelMax).toBeLessThan(total(conso.map((row, a) => Math.min(...row.filter((_, b) => b !== a)))));
}

function lotSizing({ nb_orders, nb_of_orders, item_type, due_period, change_cost: cost }) {
  const orders = range(1, nb_orders);
  expect([item_type[0], ...cost[0], ...cost.map((row) => row[0])].filter(Boolean)).toEqual([]);
  expect(item_type.slice(1)).toEqual(nb_of_orders.flatMap((count, item) => Array(count).fill(item + 1)));
  expect(orders.filter((o) => item_type[o - 1] === item_type[o] && due_period[o - 2] > due_period[o - 1])).toEqual([]);
  expect(due_period.toSorted((a, b) => a - b).filter((due, earlier) => due <= earlier)).toEqual([]);
  const pairs = orders.flatMap((a) => orders.map((b) => [a, b]));
  expect(pairs.filter(([a, b]) => (cost[a][b] === 0) !== (item_type[a] === item_type[b]))).toEqual([]);
  expect(pairs.filter(([a, b]) => orders.some((via) => cost[a][via] + cost[via][b] < cost[a][b]))).toEqual([]);
}

function isConnected(squares) {
  const unseen = new Set(squares.slice(1).map(String));
  const reached = [squares[0]];
  for (const [x, y] of reached) {
    const neighbours = [-1, 1].flatMap((step) => [
      [x + step, y],
      [x, y + step],
    ]);
    reached.push(...neighbours.filter((square) => unseen.delete(String(square))));
  }
  return unseen.size === 0;
}

function carpetCutting(data) {
  const drawing = (squares) => squares.map(String).sort().join(' ');
  const extent = (squares, axis) => new Set(squares.map((square) => square[axis])).size;
  expect(data.rm_rec_ids.flat()).toEqual(range(1, data.n_rm_rec));
  for (const room of data.rm_rec_ids.keys()) {
    const box = [data.rm_max_len[room], data.rm_max_wid[room]];
    let squares = squaresOf(data, room, 1);
    expect(new Set(squares.map(String)).size).toBe(squares.length);
    expect(isConnected(squares)).toBe(true);
    expect([extent(squares, 0), extent(squares, 1)]).toEqual(box);
    expect(Math.max(...box)).toBeLessThanOrEqual(data.roll_wid);
    expect(data.rm_ori[room]).toContain(1);
    for (const turn of [2, 3, 4]) {
      squares = squares.map(([x, y]) => [box[(turn + 1) % 2] - 1 - y, x]);
      expect(drawing(squaresOf(data, room, turn))).toBe(drawing(squares));
    }
  }
  const fits = (s) =>
    data.st_len[s] % data.st_no_steps[s] === 0 &&
    data.st_min_steps[s] <= data.st_no_steps[s] &&
    data.st_wid[s] <= data.roll_wid;
  expect(range(0, data.n_st - 1).every(fits)).toBe(true);
  expect(total([...data.rm_max_len, ...data.st_len])).toBeLessThanOrEqual(data.max_roll_len);
}

function macc({ X, Y, Z, building }) {
  expect([X, Y]).toEqual([building.length, building.length]);
  expect(
    [...building[0], ...building.at(-1), ...building.flatMap((row) => [row[0], row.at(-1)])].filter(Boolean),
  ).toEqual([]);
  expect(range(1, Z - 1)).toContain(Math.max(...building.flat()));
}

describe('every configuration gives an instance that keeps the implicit constraints:', () => {
  test.each([
    ['racp has an acyclic graph without loose ends, and time for its critical path', 'racp', racp, {}],
    ['mario has symmetric roads, a free direct route and too little fuel for all the houses', 'mario', mario, {}],
    ['lot-sizing has sorted orders that can be met, and metric changeovers', 'lot-sizing', lotSizing, {}],
    [
      'carpet-cutting has contiguous rooms that turn rigidly and fit the roll',
      'carpet-cutting',
      carpetCutting,
      { rollWidth: [50, 70] },
    ],
    ['macc has a square site with a clear border and something to build', 'macc', macc, {}],
  ])('%s', async (_, name, check, ranges) => {
    for (const text of await sampleInstances(name, within(ranges), 6)) check(dataOf(text));
  });
});

test('a macc building has the ground cover and the mean height asked for', async () => {
  const [text] = await sampleInstances('macc', { side: 7, nColumns: 8, maxHeight: 3, heightPercent: 25 }, 1);
  const columns = dataOf(text).building.flat().filter(Boolean);
  expect([columns.length, total(columns) / columns.length]).toEqual([8, 1.5]);
});

test('a racp task needs a resource about as often as asked for', async () => {
  const [text] = await sampleInstances('racp', { nTasks: 50, nResources: 8, usagePercent: 30 }, 1);
  expect(dataOf(text).rr.flat().filter(Boolean).length / 400).toBeCloseTo(0.3, 1);
});
