import { expect } from 'vitest';
import { readFlatZinc } from '../../../src/formats/flatzinc/index.js';
import { Solver } from '../../../src/solver/index.js';
import { modelToMiniZinc } from '../../../src/targets/essence/minizinc.js';
import { bruteForce, canonical, KINDS, RandomModel } from '../../solver/random-models.js';

const MODELS_PER_KIND = Number(process.env.SEEDS ?? 4);

/** Models that have a solution, so that one cannot hide the others in a batch. A reified one always has. */
function partsOf(kind, context) {
  const parts = [];
  for (let seed = 0; parts.length < MODELS_PER_KIND; seed++) {
    const random = new RandomModel(seed, kind, 3, 2);
    const { model } = random;
    if (model.domains.flat(2).some((value) => Math.abs(value) > 100)) continue;
    const constraint = random.constraint(kind);
    model.post(context === 'root' ? constraint : { kind: context, literal: model.boolean(), constraint });
    const solutions = bruteForce(model);
    if (solutions.length > 0) parts.push({ solutions, text: modelToMiniZinc(model, [...model.domains.keys()]) });
  }
  return parts;
}

/** Independent random models side by side in one MiniZinc model, because each flattening has a fixed cost. */
export const BATCHES = ['root', 'reify', 'imply'].map((context) => {
  const parts = KINDS.flatMap((kind) => partsOf(kind, context));
  const renamed = parts.map(({ text }, i) =>
    text
      .replace(/^solve.*/m, '')
      .replaceAll(/\b(v\d+|found)\b/g, `$1_${i}`)
      .replace(':: add_to_output', ''),
  );
  // Copies, so that MiniZinc cannot drop a fixed value or an unused variable from the FlatZinc's output.
  const copies = parts.map(
    (_, i) => `array[index_set(found_${i})] of var -100..100: copy_${i}; constraint copy_${i} = found_${i};`,
  );
  return {
    title: `constraints of every kind in ${context} context`,
    parts,
    text: [...renamed, ...copies, 'solve satisfy;'].join('\n'),
  };
});

export function expectSameSolutions({ parts }, flatZinc) {
  const { model, outputs } = readFlatZinc(flatZinc, 'batch.fzn');
  const solver = new Solver(model);
  const { values: one } = solver.solve();
  expect(one).toBeDefined();
  const variablesOf = (i) => outputs.find(({ name }) => name === `copy_${i}`).items;
  const everything = parts.flatMap((_, i) => variablesOf(i));
  parts.forEach(({ solutions, text }, i) => {
    const variables = variablesOf(i);
    const found = [];
    solver.solve({
      assumptions: everything.filter((other) => !variables.includes(other)).map((other) => [other, one[other]]),
      distinctOn: variables,
      solutionLimit: Number.POSITIVE_INFINITY,
      onSolution: (values) => void found.push(variables.map((variable) => values[variable])),
    });
    expect(canonical(found), text).toBe(canonical(solutions));
  });
}
