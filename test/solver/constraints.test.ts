import { describe, expect, test } from 'vitest';
import { GLOBALS } from '../../src/solver/globals/index.js';
import { Model } from '../../src/solver/index.js';
import { allSolutions, bruteForce, canonical, KINDS, RandomModel } from './random-models.js';

const SEEDS = Number(process.env.SOLVER_TEST_SEEDS ?? 100);

function expectBruteForceSolutions(label, constraintsOf, crowded = false) {
  for (let seed = 0; seed < (crowded ? 3 * SEEDS : SEEDS); seed++) {
    const draw = crowded
      ? new RandomModel(seed, label, 1 + (seed % 2), 2)
      : new RandomModel(seed, label, 3, 3 + (seed % 2));
    const { model } = draw;
    for (const constraint of constraintsOf(draw)) model.post(constraint);
    const found = allSolutions(model, { phases: draw.phases(), seed });
    expect(canonical(found), `seed ${seed}: ${JSON.stringify(model)}`).toBe(canonical(bruteForce(model)));
  }
}

describe.each(KINDS)('%s', (kind) => {
  test('has the solutions of its definition', () => {
    expectBruteForceSolutions(kind, (draw) => [draw.constraint(kind)]);
  });

  test('has the solutions of its definition when a few variables fill all its places', () => {
    expectBruteForceSolutions(`${kind} crowded`, (draw) => [draw.constraint(kind)], true);
  });

  test.each(['reify', 'imply'])('has the solutions of its definition under %s', (wrapper) => {
    expectBruteForceSolutions(kind + wrapper, (draw) => [
      { kind: wrapper, literal: draw.literal(), constraint: draw.constraint(kind) },
    ]);
  });

  test('has the solutions of its definition among other constraints', () => {
    expectBruteForceSolutions(`${kind} mixed`, (draw) => [
      draw.nested(1),
      { kind: 'or', constraints: [draw.constraint(kind), draw.nested(0)] },
      draw.constraint(kind),
    ]);
  });
});

test('an element whose index is one of its entries keeps every solution', () => {
  const model = new Model();
  const index = model.variable(-2, 1);
  const [first, second, result] = [model.boolean(), model.boolean(), model.boolean()];
  model.post({ kind: 'element', variables: [index, first, second], index, firstIndex: -1, result });
  const phases = [{ variables: [second, result], variableOrder: 'static', valueOrder: 'ascending' }];
  expect(canonical(allSolutions(model, { phases }))).toBe(canonical(bruteForce(model)));
});

test('random models have every global constraint', () => {
  expect(KINDS).toEqual(expect.arrayContaining(Object.keys(GLOBALS)));
});
