import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Deadline } from '../../src/generation/deadline.js';
import { FingerprintCodec } from '../../src/generation/sampling/fingerprint.js';
import { Network } from '../../src/generation/sampling/network.js';
import { Sampler } from '../../src/generation/sampling/sampler.js';
import { satisfies } from '../../src/solver/index.js';
import { MAX_VALUE, Model } from '../../src/solver/model.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';

const linear = (coefficients, variables, relation, constant) => ({
  kind: 'linear',
  coefficients,
  variables,
  relation,
  constant,
});
const shownFind = (variables) => ({ variables, shown: true, drawnOnce: false });
const draw = (sampler, seed) => sampler.sample(seed, new Deadline(100));

/** Three numbers and two Booleans under a few constraints of every kind, which may define variables in cycles. */
function randomModel(seed) {
  const random = seededRandom(seed);
  const between = (min, max) => randomInteger(random, min, max);
  const model = new Model();
  const sparse = model.sparseVariable([
    [-2, -1],
    [1, 3],
  ]);
  const numbers = [model.variable(-1, 2), model.variable(0, 3), sparse];
  const booleans = [model.boolean(), model.boolean()];
  const any = () => [...numbers, ...booleans][between(0, 4)];
  const some = () => Array.from({ length: between(1, 3) }, any);
  const literal = () => (random() < 0.5 ? booleans[between(0, 1)] : ~booleans[between(0, 1)]);
  const sum = (variables = some()) =>
    linear(
      variables.map(() => [-2, -1, 1, 1][between(0, 3)]),
      variables,
      ['<=', '=', '=', '!='][between(0, 3)],
      between(-1, 2),
    );
  const rounding = () => (random() < 0.5 ? 'floor' : 'truncate');
  const kinds = [
    sum,
    sum,
    () => ({ kind: 'reify', literal: literal(), constraint: sum() }),
    () => ({ kind: 'imply', literal: literal(), constraint: sum() }),
    () => ({ kind: 'reify', literal: literal(), constraint: { kind: 'member', variable: any(), ranges: [[0, 1]] } }),
    () => ({ kind: 'clause', literals: [literal(), literal()] }),
    ...['product', 'power'].map((kind) => () => ({ kind, left: any(), right: any(), result: any() })),
    ...['divide', 'modulo'].map((kind) => () => ({
      kind,
      rounding: rounding(),
      left: any(),
      right: any(),
      result: any(),
    })),
    ...['minimum', 'maximum'].map((kind) => () => ({ kind, variables: some(), result: any() })),
    () => ({ kind: 'absolute', operand: any(), result: any() }),
    () => ({ kind: 'element', variables: some(), index: any(), firstIndex: 0, result: any() }),
    () => ({ kind: 'occurrence', variables: some(), value: 1, count: any() }),
  ];
  for (let count = between(1, 3); count > 0; count--) model.post(kinds[between(0, kinds.length - 1)]());
  return { model, numbers, booleans };
}

function bruteForce(model) {
  let rows = [[]];
  for (const ranges of model.domains) {
    const values = ranges.flatMap(([min, max]) => Array.from({ length: max - min + 1 }, (_, step) => min + step));
    rows = rows.flatMap((row) => values.map((value) => [...row, value]));
  }
  return rows
    .map((row) => Int32Array.from(row))
    .filter((row) => model.constraints.every((constraint) => satisfies(constraint, row)));
}

/** Of twenty draws for each solution, against the uniform distribution. */
function chiSquared(sampler, solutions) {
  const counts = new Map();
  for (let seed = 0; seed < 20 * solutions; seed++) {
    const { fingerprint } = draw(sampler, seed);
    counts.set(fingerprint, (counts.get(fingerprint) ?? 0) + 1);
  }
  expect(counts.size).toBe(solutions);
  return [...counts.values()].reduce((sum, count) => sum + (count - 20) ** 2 / 20, 0);
}

describe('a network', () => {
  test('keeps every change that is a solution, and no other unless it mends it reversibly', () => {
    let [kept, mended] = [0, 0];
    for (let seed = 0; seed < 400; seed++) {
      const { model, numbers } = randomModel(seed);
      const solutions = bruteForce(model);
      if (solutions.length === 0) continue;
      const network = new Network(model, new Set(numbers));
      const byFreeValues = new Map(solutions.map((row) => [network.free.map((v) => row[v]).join(), row]));
      expect(byFreeValues.size, `seed ${seed}`).toBe(solutions.length);
      network.load(solutions[0]);
      const random = seededRandom(seed, 'moves');
      for (let move = 0; move < 30 && network.free.length > 0; move++) {
        const before = network.values.slice();
        const wanted = network.free.map((v) => (random() < 0.5 ? before[v] : randomInteger(random, -2, 3)));
        for (const [at, variable] of network.free.entries()) network.propose(variable, wanted[at]);
        const solution = byFreeValues.get(wanted.join());
        const valid = network.settle();
        if (valid && !solution) {
          mended++;
          expect(solutions.map(String), `seed ${seed}`).toContain(String(network.values));
          for (const [at, v] of network.free.entries()) if (wanted[at] !== before[v]) network.propose(v, before[v]);
          expect(network.settle(), `seed ${seed}`).toBe(true);
        } else expect(valid, `seed ${seed}`).toBe(solution !== undefined);
        expect(network.values.join(), `seed ${seed}`).toBe((solution ?? before).join());
        if (solution) kept++;
      }
    }
    expect(kept).toBeGreaterThan(1000);
    expect(mended).toBeGreaterThan(0);
  });
});

describe('a sampler', () => {
  test('gives every solution of the shown variables once, and then none', () => {
    for (let seed = 0; seed < 40; seed++) {
      const { model, numbers, booleans } = randomModel(seed);
      const shown = numbers.slice(0, 2);
      const project = (row) => shown.map((variable) => row[variable]).join();
      const solutions = bruteForce(model);
      const hidden = { variables: [numbers[2], ...booleans], shown: false, drawnOnce: seed % 2 === 0 };
      const sampler = new Sampler(model, [shownFind(shown), hidden]);
      const seen = [];
      for (let sample = draw(sampler, 0); sample !== 'none' && seen.length <= 16; sample = draw(sampler, seen.length)) {
        expect(solutions.map(String)).toContain(String(sample.solution));
        seen.push(project(sample.solution));
        sampler.exclude(sample.fingerprint);
      }
      expect(seen.sort(), `seed ${seed}`).toEqual([...new Set(solutions.map(project))].sort());
    }
  });

  test('spreads evenly over the 35 ways to split 4 into four parts', () => {
    const model = new Model();
    const parts = [0, 1, 2, 3].map(() => model.variable(0, 4));
    model.post(linear([1, 1, 1, 1], parts, '=', 4));
    // 65.2 is the 99.9th percentile of chi-squared with 34 degrees of freedom.
    expect(chiSquared(new Sampler(model, [shownFind(parts)]), 35)).toBeLessThan(65.2);
  });

  test('spreads evenly where an equation holds only under a condition', () => {
    const model = new Model();
    const [tied, a, b, c] = [model.boolean(), model.variable(0, 2), model.variable(0, 2), model.variable(0, 2)];
    model.post({ kind: 'imply', literal: tied, constraint: linear([1, 1, -1], [a, b, c], '=', 0) });
    // 27 untied solutions and 6 tied ones; 62.5 is the 99.9th percentile with 32 degrees of freedom.
    expect(chiSquared(new Sampler(model, [shownFind([tied]), shownFind([a, b, c])]), 33)).toBeLessThan(62.5);
  });

  test('does not pile a total onto a few of a hundred variables', () => {
    const model = new Model();
    const parts = Array.from({ length: 100 }, () => model.variable(0, 1000));
    model.post(linear(Array(100).fill(1), parts, '=', 1000));
    const { solution } = draw(new Sampler(model, [shownFind(parts)]), 1);
    expect(Math.max(...solution)).toBeLessThan(120);
  });

  test('leaves dice as they were drawn, however many solutions each face allows', () => {
    const model = new Model();
    const [die, amount] = [model.boolean(), model.variable(0, 1000)];
    model.post({ kind: 'reify', literal: die, constraint: linear([1], [amount], '!=', 0) });
    const face = model.variable(1, 4);
    model.post({ kind: 'reify', literal: die, constraint: linear([1], [face], '=', 1) });
    const sampler = new Sampler(model, [{ variables: [face], shown: false, drawnOnce: true }, shownFind([amount])]);
    const used = Array.from({ length: 200 }, (_, seed) => draw(sampler, seed).solution[amount] > 0).filter(Boolean);
    expect(used.length).toBeGreaterThan(30);
    expect(used.length).toBeLessThan(70);
  });
});

test('a fingerprint gives back the values that it packed', () => {
  const number = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -MAX_VALUE, max: MAX_VALUE }));
  const ordered = fc.array(number, { minLength: 3, maxLength: 3 }).map((numbers) => numbers.sort((a, b) => a - b));
  fc.assert(
    fc.property(fc.array(ordered), (triples) => {
      const codec = new FingerprintCodec(triples.map(([min, , max]) => [min, max]));
      const values = triples.map(([, value]) => value);
      expect(codec.unpack(codec.pack(values))).toEqual(values);
    }),
    { seed: 1 },
  );
});
