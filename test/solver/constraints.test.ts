import { describe, expect, test } from 'vitest';
import { allSolutions, bruteForce, canonical, KINDS, RandomModel } from './randomModels.js';

const SEEDS = Number(process.env.SOLVER_TEST_SEEDS ?? 100);

function expectBruteForceSolutions(label, constraintsOf) {
  for (let seed = 0; seed < SEEDS; seed++) {
    const draw = new RandomModel(seed, label, 3, 3 + (seed % 2));
    const { model } = draw;
    for (const constraint of constraintsOf(draw)) model.post(constraint);
    const found = allSolutions(model, { phases: draw.phases(), seed });
    expect(canonical(found) === canonical(bruteForce(model)), `seed ${seed}: ${JSON.stringify(model)}`).toBe(true);
  }
}

describe.each(KINDS)('%s', (kind) => {
  test('has the solutions of its definition', () => {
    expectBruteForceSolutions(kind, (draw) => [draw.constraint(kind)]);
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
