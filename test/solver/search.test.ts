import { describe, expect, test } from 'vitest';
import { MAX_VALUE, Model, Solver, satisfies } from '../../src/solver/index.js';
import { TooLargeError } from '../../src/support/errors.js';
import { allSolutions, bruteForce, canonical, RandomModel } from './random-models.js';

const list = (length, item) => Array.from({ length }, (_, i) => item(i));
const linear = (coefficients, variables, relation, constant) => ({
  kind: 'linear',
  coefficients,
  variables,
  relation,
  constant,
});
const phase = (variables, variableOrder, valueOrder) => ({ phases: [{ variables, variableOrder, valueOrder }] });

function forRandomModels(label, check) {
  for (let seed = 0; seed < 150; seed++) {
    const draw = new RandomModel(seed, label, 3, 3);
    draw.model.post({ kind: 'or', constraints: [draw.nested(1), draw.nested(0)] });
    check(draw, bruteForce(draw.model), { phases: draw.phases(), seed, restarts: seed % 2 === 0 });
  }
}

function queens(size) {
  const model = new Model();
  const rows = list(size, () => model.variable(0, size - 1));
  model.post({ kind: 'allDifferent', variables: rows });
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++)
      for (const gap of [i - j, j - i]) model.post(linear([1, -1], [rows[i], rows[j]], '!=', gap));
  }
  return { model, rows };
}

describe('search', () => {
  test('counts the 724 ways to place ten queens, also with restarts', () => {
    for (const restarts of [false, true]) {
      const result = new Solver(queens(10).model).solve({ solutionLimit: Number.POSITIVE_INFINITY, restarts });
      expect(result).toMatchObject({ stop: 'complete', solutions: 724 });
    }
  });

  test('restarts still end in a proof', () => {
    const model = new Model();
    const pigeons = list(8, () => model.variable(1, 7));
    for (const x of pigeons) for (let y = 0; y < x; y++) model.post(linear([1, -1], [x, y], '!=', 0));
    const options = phase(pigeons, 'random', 'random');
    const restarted = new Solver(model).solve({ ...options, restarts: true });
    expect(restarted).toMatchObject({ stop: 'complete', solutions: 0 });
    expect(restarted.nodes).toBeGreaterThan(new Solver(model).solve(options).nodes);
  });

  test('reports each projection on distinctOn once, whatever the phases', () => {
    forRandomModels('projection', (draw, solutions, options) => {
      const distinctOn = draw.list(0, 3, draw.variable).filter((x) => x < 6);
      const project = (values) => String(distinctOn.map((x) => values[x]));
      const found = allSolutions(draw.model, { ...options, distinctOn });
      expect(canonical(found.map(project))).toBe(canonical([...new Set(solutions.map(project))]));
    });
  });

  test('improves strictly up to the true optimum, starting beyond betterThan', () => {
    forRandomModels('optimum', ({ model, pick, integers, integer }, solutions, options) => {
      const sign = pick([1, -1]);
      const variable = pick(integers);
      const betterThan = pick([undefined, integer(-3, 3)]);
      model.objective = { sense: sign > 0 ? 'maximize' : 'minimize', variable };
      const floor = betterThan === undefined ? Number.NEGATIVE_INFINITY : sign * betterThan;
      const found = [
        floor,
        ...allSolutions(model, { ...options, betterThan }).map((values) => sign * values[variable]),
      ];
      expect(found.every((value, i) => i === 0 || value > found[i - 1])).toBe(true);
      expect(found.at(-1) + 0).toBe(Math.max(floor, ...solutions.map((values) => sign * values[variable])) + 0);
      expect(allSolutions(model, { ignoreObjective: true })).toHaveLength(solutions.length);
    });
  });

  test('hints lose no solution, and a solution that is hinted at comes first', () => {
    forRandomModels('hints', ({ model }, solutions, options) => {
      const last = solutions.at(-1) ?? [];
      const hints = new Map([...last].map((value, variable) => [variable, value]));
      const hinted = allSolutions(model, { ...options, hints });
      expect(canonical(hinted)).toBe(canonical(solutions));
      expect([...(hinted[0] ?? [])]).toEqual([...last]);
    });
  });

  test('assumptions hold for one search alone', () => {
    forRandomModels('assumptions', ({ model, integers, integer }, solutions, options) => {
      const solver = new Solver(model);
      const value = integer(-2, 3);
      const assumed = allSolutions(model, { ...options, assumptions: [[integers[0], value]] }, solver);
      expect(canonical(assumed)).toBe(canonical(solutions.filter((values) => values[integers[0]] === value)));
      expect(canonical(allSolutions(model, options, solver))).toBe(canonical(solutions));
    });
  });

  test.each([
    ['static', 0],
    ['smallestDomain', 1],
    ['largestDomain', 2],
    ['smallestValue', 3],
    ['largestValue', 4],
  ])('%s branches first on the variable it names', (order, first) => {
    const model = new Model();
    const domains = [
      [3, 5],
      [3, 4],
      [2, 7],
      [1, 3],
      [6, 8],
    ];
    const variables = domains.map(([min, max]) => model.variable(min, max));
    const solutions = allSolutions(model, phase(variables, order, 'ascending'));
    const heldFor = (x) => solutions.findIndex((values) => values[x] !== solutions[0][x]);
    expect(Math.max(...variables.map(heldFor))).toBe(heldFor(first));
  });

  test.each([
    ['ascending', [1, 4, 5, 9, 20]],
    ['descending', [20, 9, 5, 4, 1]],
    ['median', [5, 4, 9, 1, 20]],
    ['lowerHalf', [1, 4, 5, 9, 20]],
    ['upperHalf', [20, 9, 5, 4, 1]],
  ])('%s tries values in its order', (order, expected) => {
    const model = new Model();
    const x = model.sparseVariable([
      [1, 1],
      [4, 5],
      [9, 9],
      [20, 20],
    ]);
    expect(allSolutions(model, phase([x], 'static', order)).flat()).toEqual(expected);
  });

  test.each([100, MAX_VALUE])('random values are uniform over a sparse domain that reaches %i', (far) => {
    const model = new Model();
    const x = model.sparseVariable([
      [-far, -far],
      [0, 1],
      [far, far],
    ]);
    const solver = new Solver(model);
    const drawn = list(2000, (seed) => solver.solve({ ...phase([x], 'static', 'random'), seed }).values[x]);
    for (const value of [-far, 0, 1, far])
      expect(Math.abs(drawn.filter((v) => v === value).length - 500)).toBeLessThan(80);
  });

  test('stops at the node limit, the failure limit, and when onSolution says so', () => {
    const solver = new Solver(queens(10).model);
    const everything = { solutionLimit: Number.POSITIVE_INFINITY };
    expect(solver.solve({ ...everything, nodeLimit: 50 })).toMatchObject({ stop: 'nodeLimit', nodes: 50 });
    const impatient = solver.solve({ ...everything, failureLimit: 20 });
    expect(impatient.stop).toBe('nodeLimit');
    expect(impatient.nodes).toBeLessThan(40);
    expect(solver.solve({ ...everything, onSolution: () => true })).toMatchObject({
      stop: 'solutionLimit',
      solutions: 1,
    });
  });

  test('a variable with an empty domain leaves no solution', () => {
    const model = new Model();
    model.variable(1, 0);
    expect(new Solver(model).solve()).toMatchObject({ stop: 'complete', solutions: 0 });
  });
});

describe('wide domains', () => {
  function creeping(reach) {
    const model = new Model();
    const [x, y] = list(2, () => model.variable(-reach, reach));
    const calm = model.boolean();
    const cycle = [linear([1, -1], [x, y], '<=', -1), linear([-1, 1], [x, y], '<=', -1)];
    model.post({ kind: 'imply', literal: ~calm, constraint: { kind: 'and', constraints: cycle } });
    return { solver: new Solver(model), options: phase([calm, x, y], 'static', 'ascending') };
  }

  test('the time limit holds inside one endless propagation, and the solver stays usable', () => {
    const { solver, options } = creeping(MAX_VALUE);
    expect(solver.solve({ ...options, seconds: 0.05 })).toMatchObject({ stop: 'timeLimit', nodes: 1 });
    expect([...solver.solve({ ...options, assumptions: [[2, 1]] }).values]).toEqual([-MAX_VALUE, -MAX_VALUE, 1]);
  });

  test('bounds come back exactly after creeping for millions of steps', () => {
    const { solver, options } = creeping(1_000_000);
    expect([...solver.solve(options).values]).toEqual([-1_000_000, -1_000_000, 1]);
  });

  test('sums are exact up to 2^53 and refused beyond', () => {
    const solve = (factor) => {
      const model = new Model();
      const variables = [model.variable(0, 2 ** 30), model.variable(0, 1)];
      model.post(linear([factor, 1], variables, '=', factor * (2 ** 30 - 5) + 1));
      return [...new Solver(model).solve().values];
    };
    expect(solve(2 ** 21 + 1)).toEqual([2 ** 30 - 5, 1]);
    expect(() => solve(2 ** 23 + 1)).toThrow(TooLargeError);
  });

  test('a sum of 20,000 terms is met without a dead end', () => {
    const model = new Model();
    const variables = list(20_000, (i) => model.variable(0, 1 + (i % 50)));
    const sum = linear(
      variables.map(() => 1),
      variables,
      '=',
      123_456,
    );
    model.post(sum);
    const { values } = new Solver(model).solve({ ...phase(variables, 'random', 'random'), failureLimit: 1 });
    expect(satisfies(sum, values)).toBe(true);
  });
});

describe('history', () => {
  test('yields each assignment of its variables once, then proves that none is left', () => {
    forRandomModels('history', (draw, solutions, options) => {
      const variables = draw.list(0, 4, () => draw.integer(0, 5));
      const solver = new Solver(draw.model);
      const history = solver.history(variables);
      const found = [];
      for (let result = solver.solve(options); result.values; result = solver.solve(options)) {
        found.push(variables.map((x) => result.values[x]));
        history.add(found.at(-1));
        expect(history.size).toBeLessThanOrEqual(solutions.length);
      }
      const expected = new Set(solutions.map((values) => String(variables.map((x) => values[x]))));
      expect(found.map(String).sort()).toEqual([...expected].sort());
    });
  });

  test('a used solver answers exactly as a fresh one with the same history', () => {
    const draw = new RandomModel(1, 'reuse', 0, 0);
    const { model, rows } = queens(12);
    const bits = list(90, () => model.boolean());
    const literal = () => draw.pick(bits) ^ draw.pick([0, -1]);
    for (let i = 0; i < 720; i++) model.post({ kind: 'clause', literals: list(4, literal) });
    for (const [i, row] of rows.entries()) {
      model.post({ kind: 'imply', literal: literal(), constraint: linear([1], [row], '<=', 8) });
      model.post({ kind: 'element', variables: rows, index: row, firstIndex: 0, result: model.variable(i % 2, 11) });
    }
    const tuples = list(60, () => list(3, () => draw.integer(0, 11)));
    model.post({ kind: 'negativeTable', variables: rows.slice(0, 3), tuples });
    model.post({ kind: 'allDifferent', variables: rows, matching: true });
    const used = new Solver(model);
    const history = used.history(rows);
    const past = [];
    for (let seed = 0; seed < 20; seed++) {
      const options = { ...phase([...rows, ...bits], 'domOverWdeg', 'random'), seed, restarts: true };
      used.solve({ seed, nodeLimit: 7 * seed, assumptions: [[rows[0], seed % 12]] });
      const fresh = new Solver(model);
      const replayed = fresh.history(rows);
      for (const tuple of past) replayed.add(tuple);
      const result = used.solve(options);
      expect({ ...result, seconds: 0 }).toEqual({ ...fresh.solve(options), seconds: 0 });
      past.push(result.values.slice(0, rows.length));
      history.add(past.at(-1));
    }
  });

  test('refuses a tuple of the wrong length', () => {
    const { model, rows } = queens(4);
    expect(() => new Solver(model).history(rows).add([1])).toThrow(RangeError);
  });
});
