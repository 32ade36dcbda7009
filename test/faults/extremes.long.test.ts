import { expect, test } from 'vitest';
import { Editor, NO_HISTORY } from '../../src/generation/editor.js';
import { extremeSource } from '../../src/generation/extremes/source.js';
import { Shrinker } from '../../src/generation/shrinking/shrinker.js';
import { SmallTuner } from '../../src/racing/small.js';
import { GENERATOR, knapsackOf, knapsackSource } from './support.js';

async function drawn(source, count: number) {
  const tuner = new SmallTuner({ space: source.space, budget: count, seed: 1 });
  const instances = [];
  for (let trial = tuner.ask(); trial; trial = tuner.ask()) {
    const made = await source.generate({ ...trial, history: NO_HISTORY });
    if (made.status === 'generated') instances.push(knapsackOf(made.text));
  }
  expect(instances.length).toBeGreaterThan(0.9 * count);
  return instances;
}

const total = (values) => values.reduce((a, b) => a + b, 0);
const hasZero = ({ weight }) => weight.includes(0);

test('variations reach what no sample has, within the declarations, and are steered away from a known cause', async () => {
  const source = extremeSource(await knapsackSource(), []);
  const instances = await drawn(source, 100);
  const extremes = {
    zero: hasZero,
    tie: ({ profit }) => new Set(profit).size < profit.length,
    none: ({ items }) => items === 0,
    one: ({ items }) => items === 1,
    largest: ({ weight, profit }) => [...weight, ...profit].includes(500),
    fit: ({ weight, capacity }) => weight.length > 1 && capacity > 0 && total(weight) === capacity,
  };
  expect(Object.keys(extremes).filter((name) => !instances.some(extremes[name]))).toEqual([]);
  for (const { items, capacity, weight, profit } of instances) {
    expect([weight.length, profit.length, items <= 8, capacity >= 0, capacity !== 7]).toEqual([
      items,
      items,
      true,
      true,
      true,
    ]);
    expect([...weight, ...profit].filter((value) => value < 0 || value > 500)).toEqual([]);
  }

  for (let times = 0; times < 100; times++) source.steering.met('first', ['a zero in weight']);
  expect((await drawn(source, 40)).filter(hasZero).length).toBeLessThan(
    instances.slice(0, 40).filter(hasZero).length / 3,
  );
});

test('stated rules and what the user has set always hold', async () => {
  const rules = { 'rules.essence': 'such that forAll i : int(1..items) . weight[i] >= 2\n' };
  const parameters = { items: { range: [3, 12] }, profit: { range: [5, 99] } };
  const instances = await drawn(
    extremeSource(await knapsackSource(rules, { parameters }), Object.keys(parameters)),
    40,
  );
  expect(Math.min(...instances.map(({ items }) => items))).toBe(3);
  expect(Math.min(...instances.flatMap(({ weight }) => weight))).toBe(2);
  expect(Math.min(...instances.flatMap(({ profit }) => profit))).toBeGreaterThanOrEqual(5);
});

test("a generator's constraints and domains always hold", async () => {
  const instances = await drawn(extremeSource(await knapsackSource(GENERATOR), []), 15);
  expect(instances.some(hasZero)).toBe(true);
  for (const { items, capacity, weight, profit } of instances)
    expect([items >= 2, capacity >= 10, weight.every((value, at) => value <= profit[at] && profit[at] <= 60)]).toEqual([
      true,
      true,
      true,
    ]);
});

async function shrunk(editor, first, holds) {
  const shrinker = new Shrinker(editor, first, async ({ candidate }) =>
    holds(knapsackOf(candidate.text)) ? 'holds' : 'fails',
  );
  await shrinker.shrink();
  return knapsackOf(shrinker.best.candidate.text);
}

test('shrinking a sample ends at the least instance, or at the least that the model takes', async () => {
  const editor = new Editor(await knapsackSource(), [], 1);
  const first = await editor.sample(1);
  const isHeavy = ({ weight }) => weight.filter((value) => value >= 40).length >= 2;
  expect(await shrunk(editor, first, isHeavy)).toEqual({ items: 2, capacity: 0, weight: [40, 40], profit: [0, 0] });
  expect(await shrunk(editor, first, ({ capacity }) => capacity >= 7)).toEqual({
    items: 0,
    capacity: 8,
    weight: [],
    profit: [],
  });
});

test("shrinking a generator's instance stays within the generator", async () => {
  const editor = new Editor(await knapsackSource(GENERATOR), [], 1);
  const first = await editor.draw({ items: 12 }, 1);
  const { items, capacity, weight, profit } = await shrunk(
    editor,
    first,
    (instance) => Math.max(...instance.weight) >= 9,
  );
  expect([items, capacity, weight.toSorted(), profit.toSorted()]).toEqual([2, 10, [0, 9], [0, 9]]);
});
