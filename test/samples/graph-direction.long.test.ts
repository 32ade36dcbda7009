import { expect, test } from 'vitest';
import { dice, range, studied } from './support.js';

test('only the arcs that pointed backwards in a sample point backwards in a smaller instance', async () => {
  const model = `int: n; int: m; array[1..m] of 1..n: from; array[1..m] of 1..n: to; array[1..m] of 0..1: wraps;
    array[1..n] of var 0..99: at; constraint forall(e in 1..m)(at[from[e]] < at[to[e]] + 50 * wraps[e]);`;
  const sample = (n, roll = dice(n)) => {
    const chain = [1, 2, 3].flatMap((step) => range(n - step).map((from) => [from, from + step, 0]));
    const arcs = [...chain, ...range(3).map(() => [n - roll(0, 3), roll(1, 4), 1])].sort((a, b) => a[0] - b[0]);
    const [from, to, wraps] = [0, 1, 2].map((column) => arcs.map((arc) => arc[column]));
    return { n, m: arcs.length, from, to, wraps };
  };
  const { data, summary } = await studied(
    model,
    [14, 18, 23, 30].map((n) => sample(n)),
  );
  expect(summary).toMatch(/each node has .*edges/);
  const arcs = range(10).flatMap((seed) => {
    const { from, to, wraps } = data({ n: 8 + seed }, { seed, change: 0.25 });
    return from.map((node, at) => ({ isBackward: node > to[at], wraps: wraps[at] }));
  });
  expect(arcs.filter(({ isBackward }) => isBackward).length).toBeGreaterThan(5);
  expect(arcs.filter(({ isBackward, wraps }) => isBackward && wraps === 0)).toEqual([]);
});
