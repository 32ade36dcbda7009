// The direct evaluator judges what the solver makes of a term, and brute force judges the split into components.
import { expect, test } from 'vitest';
import { Poster } from '../../src/samples/repair/post.js';
import { problemOf, repairBySolving } from '../../src/samples/repair/solve.js';
import { assign, unknownsOf } from '../../src/samples/repair/unknowns.js';
import { isTrue } from '../../src/samples/terms/evaluate.js';
import { COMPARISONS, cell, fold, forAll, formulaTerm, holds, operation } from '../../src/samples/terms/term.js';
import { componentsOf } from '../../src/solver/components.js';
import { pick, seededRandom } from '../../src/support/random.js';
import { allSolutions, bruteForce, KINDS, RandomModel } from '../solver/random-models.js';
import { dice, range, studied, sum } from './support.js';

const MODEL = `given n, k : int(1..)
given a, b : matrix indexed by [int(1..n)] of int
given s : matrix indexed by [int(1..n)] of set of int(1..n)
find x : bool`;

async function studiedLists(a, b) {
  const sets = a.map((_, at) => `{${at + 1}}`);
  const text = `letting n be ${a.length}\nletting k be 777\nletting a be [${a}]\nletting b be [${b}]\nletting s be [${sets}]`;
  const { analysis } = await studied(MODEL, { 'one.param': text });
  const fields = Object.fromEntries(analysis.fields.map((field) => [field.name, field]));
  return { analysis, instance: analysis.samples[0].copy(), ...fields };
}

test('the solutions of a posted term are exactly the instances of which it is true', async () => {
  const { instance, a, b, k, s } = await studiedLists([40, 70], [90, 30]);
  const unknown = (field, position, domain, more = {}) => ({
    field,
    cell: position,
    origin: 0,
    step: 1,
    current: -9,
    usual: domain,
    domain: [domain],
    ...more,
  });
  const unknowns = [
    unknown(a, 0, [-1, 2]),
    unknown(a, 1, [0, 2], { origin: 1, step: 2 }),
    unknown(k, 0, [1, 3]),
    unknown(s, 0, [0, 1], { member: 2 }),
  ];
  const everyAssignment = bruteForce(problemOf(unknowns).model);
  const sizes = range(150).map((seed) => {
    const [random, roll] = [seededRandom(seed), dice(seed)];
    const number = (depth, i) =>
      pick(random, [
        () => roll(-2, 4),
        () => cell(a, i),
        () => cell(a, i),
        () => formulaTerm({ operator: '*', operands: ['k', 'n'] }),
        () => operation('div', cell(b, i), cell(k)),
        () => ({ kind: 'cardinality', cell: cell(s, i) }),
        ...(depth === 0
          ? []
          : [
              () => operation(pick(random, ['+', '-', '*', 'min', 'max']), number(depth - 1, i), number(depth - 1, i)),
              () => operation(pick(random, ['div', 'mod']), number(depth - 1, i), cell(k)),
              () => operation('abs', number(depth - 1, i)),
              () => operation('if', condition(depth - 1, i), number(depth - 1, i), number(depth - 1, i)),
              () => fold(pick(random, ['min', 'max']), a.axes, (j) => number(depth - 1, j)),
              () =>
                fold(
                  'sum',
                  a.axes,
                  (j) => number(depth - 1, j),
                  (j) => condition(0, j),
                ),
            ]),
      ])();
    const condition = (depth, i) =>
      pick(random, [
        () => operation(pick(random, COMPARISONS), number(depth, i), number(depth, i)),
        () => operation(pick(random, COMPARISONS), number(depth, i), number(depth, i)),
        () => holds(cell(s, i), 2),
        () => ({ kind: 'among', operand: number(0, i), values: [0, 1, 5] }),
        ...(depth === 0
          ? []
          : [
              () =>
                operation(
                  pick(random, ['and', 'or', 'implies', 'iff']),
                  condition(depth - 1, i),
                  condition(depth - 1, i),
                ),
              () => operation('not', condition(depth - 1, i)),
              () =>
                fold(
                  pick(random, ['forall', 'exists']),
                  a.axes,
                  (j) => condition(depth - 1, j),
                  (j) => condition(0, j),
                ),
              () => fold('allDifferent', a.axes, (j) => number(depth - 1, j)),
            ]),
      ])();
    const term = seed % 2 ? forAll(a.axes, (i) => condition(2, i)) : condition(2, 1);
    const problem = problemOf(unknowns);
    expect(new Poster(problem, instance).require(term), `seed ${seed}`).toBe(true);
    const solved = new Set(
      allSolutions(problem.model).map((values) => String(problem.variables.map((one) => values[one]))),
    );
    const expected = everyAssignment.filter((values) => {
      const tried = instance.copy();
      assign(tried, unknowns, values);
      return isTrue(term, tried);
    });
    expect([...solved].sort(), `seed ${seed}`).toEqual(expected.map(String).sort());
    return expected.length;
  });
  expect(sizes.filter((size) => size > 0 && size < everyAssignment.length).length).toBeGreaterThan(60);
});

test('the components of a model have its solutions, for every kind of constraint', () => {
  for (const kind of KINDS) {
    for (const seed of range(4)) {
      const drawn = new RandomModel(seed, kind, 3, 2);
      for (const own of [kind, 'member']) drawn.model.post(drawn.constraint(own));
      const { model } = drawn;
      const components = componentsOf(model).map(({ model: part, variables }) => ({
        variables,
        solutions: new Set(bruteForce(part).map(String)),
      }));
      const free = { domains: model.domains, constraints: [] };
      const joined = bruteForce(free).filter((values) =>
        components.every(({ variables, solutions }) => solutions.has(String(variables.map((one) => values[one])))),
      );
      expect(joined, `${kind} ${seed}`).toEqual(bruteForce(model));
    }
  }
});

test('a repair leaves the rows that hold, and moves the wider column of the others as little as it can', async () => {
  const roll = dice(1);
  const [days, prices] = [range(200).map(() => roll(5, 9)), range(200).map(() => roll(1000, 5000))];
  const { analysis, instance, a, b } = await studiedLists(days, prices);
  const term = forAll(a.axes, (i) => operation('=', operation('mod', cell(b, i), cell(a, i)), 0));
  const random = seededRandom(1);
  expect(
    repairBySolving(problemOf(unknownsOf([a, b], instance, analysis, random)), [{ term }], instance, random),
  ).toBeUndefined();
  expect(instance.numbers(a)).toEqual(days);
  const inside = range(200, 0).filter(
    (at) => prices[at] > Math.min(...prices) + 9 && prices[at] < Math.max(...prices) - 9,
  );
  expect(inside.map((at) => Math.abs(instance.numbers(b)[at] - prices[at]))).toEqual(
    inside.map((at) => Math.min(prices[at] % days[at], days[at] - (prices[at] % days[at]))),
  );
});

test('a total is met by small moves of many values, and an impossible one changes nothing', async () => {
  const roll = dice(2);
  const values = range(100).map(() => roll(1000, 2000));
  const { analysis, instance, a } = await studiedLists(
    values,
    values.toReversed().map((value) => value + roll(1, 99)),
  );
  const random = seededRandom(1);
  const repair = (total) =>
    repairBySolving(
      problemOf(unknownsOf([a], instance, analysis, random)),
      [
        {
          term: operation(
            '=',
            fold('sum', a.axes, (i) => cell(a, i)),
            total,
          ),
        },
      ],
      instance,
      random,
    );
  expect(repair(99)).toBe('impossible');
  expect(instance.numbers(a)).toEqual(values);
  expect(repair(sum(values) + 2000)).toBeUndefined();
  expect(sum(instance.numbers(a))).toBe(sum(values) + 2000);
  expect(Math.max(...instance.numbers(a).map((value, at) => Math.abs(value - values[at])))).toBeLessThanOrEqual(32);
});
