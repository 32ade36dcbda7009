import { expect, test } from 'vitest';
import { SampleParameters } from '../../src/generation/samples/parameters.js';
import { recordedResults, recordedResultWarnings } from '../../src/samples/recorded-results.js';
import { freedomOf } from '../../src/samples/variation/freedom.js';
import { dice, range, studied } from './support.js';

const costs = (n) => range(n).map(dice(n).bind(undefined, 20, 90));

/** A choice of items with one more scalar, whose values in three samples follow nothing. */
function choice(name, rest) {
  const model = `int: n; array[1..n] of int: cost; int: ${name}; array[1..n] of var 0..1: x;
    constraint forall(i in 2..n)(x[i - 1] + x[i] >= 1); ${rest}`;
  const samples = [6, 9, 14].map((n, at) => ({ n, cost: costs(n), [name]: [317, 101, 223][at] }));
  return studied(model, samples);
}

const TOTAL = 'sum(i in 1..n)(cost[i] * x[i])';
const found = ({ analysis }) =>
  recordedResults(analysis).map(({ field, bound, relaxed }) => [field.name, bound?.side, relaxed]);

test.each([
  ['k', `set of int: R = k - 1..9999; var R: t = ${TOTAL}; solve minimize t;`, 'lower', 0],
  ['lb', `var 5..9999: t; constraint t = ${TOTAL} /\\ lb <= t; solve minimize t;`, 'lower', 5],
  ['best', `constraint sum(j in 1..n)(x[j] * cost[j]) >= best; solve maximize ${TOTAL};`, 'lower', 0],
  ['ub', `int: top = ub + 1; var 0..9999: t = ${TOTAL}; constraint t < top; solve maximize -t;`, 'upper', 9999],
  ['k', `var 0..k: t = ${TOTAL}; solve minimize t;`, 'upper', undefined],
  // This may be a demand that the problem states, so it is left as it is.
  ['k', `constraint ${TOTAL} >= k; solve minimize ${TOTAL};`, 'lower', undefined],
  ['lb', `var lb..9999: t = ${TOTAL}; constraint assert(lb > 0, ""); solve minimize t;`, 'lower', undefined],
  [
    'k',
    `include "knapsack.mzn"; var 0..99: w; constraint knapsack(cost, cost, x, w, k); solve maximize ${TOTAL};`,
    'equal',
    undefined,
  ],
  ['z', `solve minimize ${TOTAL};`, undefined, undefined],
  ['k', `solve minimize ${TOTAL}; output ["The optimum is \\(k)"];`, undefined, undefined],
])('%s is a recorded result in: %s', async (name, rest, side, relaxed) => {
  expect(found(await choice(name, rest))).toEqual([[name, side, relaxed]]);
});

test.each([
  ['capacity', `constraint ${TOTAL} <= capacity; solve maximize ${TOTAL};`],
  ['horizon', 'array[1..n] of var 0..horizon: s; var 0..horizon: t = max(s); solve minimize t;'],
  ['k', `var int: t = ${TOTAL}; constraint x[1] = 1 -> t >= k; solve minimize t;`],
  ['k', `constraint sum(i in 1..n where i > 2)(cost[i] * x[i]) >= k; solve minimize ${TOTAL};`],
  ['k', `solve minimize ${TOTAL};`],
])('%s is none in: %s', async (name, rest) => {
  expect(found(await choice(name, rest))).toEqual([]);
});

test('an Essence bound is relaxed and warned of, unless the user sets or keeps it', async () => {
  const model = `given n, lb : int
given cost : matrix indexed by [int(1..n)] of int
find x : matrix indexed by [int(1..n)] of int(0..1)
such that x[1] + x[2] >= 1, (sum i : int(1..n) . cost[i] * x[i]) >= lb
minimising sum j : int(1..n) . cost[j] * x[j]`;
  const param = (n, lb) => `letting n be ${n}\nletting lb be ${lb}\nletting cost be [${costs(n)}]`;
  const { analysis } = await studied(model, { 'a.param': param(6, 317), 'b.param': param(9, 101) });
  const asked = (kept, configuration) =>
    new SampleParameters(freedomOf(analysis, kept))
      .variationOf(configuration, [])
      .asked.get(analysis.scalars.get('lb'));
  expect([asked([], {}), asked([], { lb: 7 }), asked(['lb'], {})]).toEqual([0, 7, undefined]);
  expect(recordedResultWarnings(analysis)).toEqual([
    expect.stringMatching(/^lb is .* from below .* lb = 0.*--set lb=/),
  ]);
  expect(recordedResultWarnings(analysis, ['lb'])).toEqual([]);
});
