import { expect, test } from 'vitest';
import { Model, rangesOf, Solver } from '../../src/solver/index.js';
import { allSolutions, bruteForce, canonical, RandomModel } from './random-models.js';

/** Distinct variables with holes, drawn from `0..top`. */
function fresh(draw, count, top) {
  return draw.list(count, count, () =>
    draw.model.sparseVariable(rangesOf(draw.list(2, 5, () => draw.integer(0, top)))),
  );
}

const DOMAIN_CONSISTENT = {
  'all-different by matching': (draw) => ({ kind: 'allDifferent', variables: fresh(draw, 5, 5), matching: true }),
  'a small element': (draw) => {
    const [index, result] = fresh(draw, 2, 4);
    return { kind: 'element', variables: fresh(draw, 4, 4), index, firstIndex: draw.integer(0, 1), result };
  },
  'a compact table': (draw) => ({
    kind: 'table',
    variables: fresh(draw, 4, 4),
    tuples: draw.list(30, 200, () => draw.list(4, 4, () => draw.integer(0, 4))),
  }),
  'a watched table': (draw) => ({
    kind: 'table',
    variables: [...fresh(draw, 3, 3), draw.model.sparseVariable(rangesOf([0, 1, 2, 100_000]))],
    tuples: draw.list(10, 60, () => draw.list(4, 4, () => draw.integer(0, 3))),
  }),
  lex: (draw) => ({ kind: 'lex', left: fresh(draw, 3, 2), right: fresh(draw, 3, 2), strict: draw.pick([true, false]) }),
  parity: (draw) => ({ kind: 'xor', literals: draw.list(2, 7, () => draw.model.boolean()) }),
};

test.each(Object.keys(DOMAIN_CONSISTENT))('%s lists its solutions without one dead end', (name) => {
  for (let seed = 0; seed < 60; seed++) {
    const draw = new RandomModel(seed, name, 0, 0);
    const { model } = draw;
    model.post(DOMAIN_CONSISTENT[name](draw));
    const phases = [{ variables: [...model.domains.keys()], variableOrder: 'random', valueOrder: 'random' }];
    const { solutions, nodes } = new Solver(model).solve({ phases, seed, solutionLimit: Number.POSITIVE_INFINITY });
    expect(solutions).toBe(bruteForce(model).length);
    // A binary tree whose leaves are all solutions has one decision fewer than leaves.
    expect(nodes).toBe(Math.max(0, solutions - 1));
  }
});

test.each([
  [2, 24],
  [3, 40],
  [1, 70],
])('the choices of %i among %i Booleans are counted without one dead end', (chosen, length) => {
  const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  for (const sign of [1, -1]) {
    const model = new Model();
    const variables = Array.from({ length }, () => model.boolean());
    const coefficients = variables.map(() => 1);
    model.post({
      kind: 'linear',
      variables,
      coefficients,
      relation: '=',
      constant: sign > 0 ? chosen : length - chosen,
    });
    const phases = [{ variables, variableOrder: 'random', valueOrder: 'random' }];
    const result = new Solver(model).solve({ phases, solutionLimit: Number.POSITIVE_INFINITY });
    expect(result).toMatchObject({ solutions: choose(length, chosen), nodes: choose(length, chosen) - 1 });
  }
});

test.each([
  [false, 120],
  [true, 410],
])('six nodes have the known number of circuits (partial: %s)', (partial, count) => {
  for (let seed = 0; seed < 10; seed++) {
    const model = new Model();
    const successors = Array.from({ length: 6 }, () => model.variable(0, 7));
    model.post({ kind: 'circuit', successors, firstIndex: 1, partial });
    const phases = [{ variables: successors, variableOrder: 'random', valueOrder: 'random' }];
    expect(allSolutions(model, { phases, seed })).toHaveLength(count);
  }
});

test('schedules of five tasks on one resource agree with brute force', () => {
  for (let seed = 0; seed < 25; seed++) {
    const draw = new RandomModel(seed, 'schedules', 0, 0);
    const { model, integer, list } = draw;
    const amount = () => (integer(0, 7) === 0 ? model.variable(1, 2) : model.constant(integer(1, 3)));
    const starts = list(5, 5, () => model.variable(integer(0, 2), integer(3, 5)));
    model.post({
      kind: 'cumulative',
      starts,
      durations: starts.map(amount),
      demands: starts.map(amount),
      capacity: model.variable(3, 4),
    });
    const phases = [{ variables: starts, variableOrder: 'random', valueOrder: draw.pick(['random', 'lowerHalf']) }];
    expect(canonical(allSolutions(model, { phases, seed }))).toBe(canonical(bruteForce(model)));
  }
});
