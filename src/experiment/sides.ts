// What the two sides of a comparison need before it starts: labels that differ, and models that can be compared.
import { basename } from 'node:path';
import { type InstanceRequest, SIDES, type Side } from '../evaluation/index.js';
import { problemOf } from '../evaluation/instance-runs.js';
import type { FaultContext } from '../store/faults.js';
import { InputError } from '../support/errors.js';
import { listed } from '../support/words.js';
import type { Problem, TargetSolver } from '../targets/types.js';
import type { TargetSolvers } from './solvers.js';

/**
 * Sides that have the same solver go by the names of their models. If those are the same too, as when a solver is
 * compared with itself, they go by their places. `models` has the path of each side's model, where it has one.
 */
export function withSidesApart(solvers: TargetSolvers, models: readonly unknown[]): TargetSolvers {
  const { first, second } = solvers;
  if (!first || first.label !== second?.label) return solvers;
  const files = models.filter((model) => typeof model === 'string').map((path) => basename(path));
  const names = files.length === SIDES.length ? files : [first.label, second.label];
  const labels = names[0] === names[1] ? names.map((name, at) => `${name} (${SIDES[at]})`) : names;
  return { ...solvers, first: { ...first, label: labels[0] }, second: { ...second, label: labels[1] } };
}

/** In a comparison of two models, the side that a role is set against. Its solutions mean nothing to the other model. */
export function otherSideOf(
  role: string,
  {
    solvers,
    ...models
  }: Pick<InstanceRequest, 'problem' | 'against'> & { readonly solvers: Partial<Record<Side, TargetSolver>> },
): FaultContext['otherSide'] {
  const side = role === 'first' ? 'second' : 'first';
  const solver = solvers[side];
  return models.against && solver && { solver: solver.choice, problemPath: problemOf(side, models).path };
}

/** Throws an InputError unless two models read the same data and have the same kind of objective. */
export function assertComparable(problem: Problem, against: Problem): void {
  const [name, place] = [basename(problem.path), { file: against.path }];
  if (problem.language === 'none') throw new InputError('two models need the first one too (--problem)', place);
  if (problem.language !== against.language)
    throw new InputError(`this model and ${name} are in different languages, so they cannot share their data`, place);
  if (problem.sense !== against.sense)
    throw new InputError(
      `this model is to ${against.sense} and ${name} is to ${problem.sense}, so their answers cannot be compared`,
      place,
    );
  const [own, others] = [against, problem].map(({ parameters }) => new Set(parameters.map((one) => one.name)));
  const extra = against.parameters.find((parameter) => !others.has(parameter.name));
  if (extra)
    throw new InputError(
      `this model reads "${extra.name}", which ${name} does not. Two models must share their data.`,
      extra.place ?? place,
    );
  const missing = [...others].filter((parameter) => !own.has(parameter));
  if (missing.length > 0)
    throw new InputError(
      `this model does not read ${listed(missing)}, which ${name} does. Two models must share their data.`,
      place,
    );
}
