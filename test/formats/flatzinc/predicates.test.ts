import { expect, test } from 'vitest';
import { outputValues, outputVariables, readFlatZinc } from '../../../src/formats/flatzinc/index.js';
import { Solver } from '../../../src/solver/index.js';
import { BUILTIN_ONLY, randomCall, STANDARD } from './definitions.js';

const SEEDS = Number(process.env.SEEDS ?? 30);

test.each([...STANDARD, ...BUILTIN_ONLY])('%s has exactly the solutions of its definition', (name, definition) => {
  let satisfiable = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const { text, solutions } = randomCall(name, definition, seed);
    const { model, outputs } = readFlatZinc(text, 'call.fzn');
    const found = [];
    new Solver(model).solve({
      solutionLimit: Number.POSITIVE_INFINITY,
      distinctOn: outputVariables(outputs),
      onSolution: (values) =>
        void found.push(JSON.stringify(outputs.flatMap((output) => outputValues(output, values)))),
    });
    expect(found.sort(), text).toEqual(solutions);
    if (solutions.length > 0) satisfiable++;
  }
  expect(satisfiable).toBeGreaterThan(0);
});
