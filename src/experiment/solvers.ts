// The solvers of an experiment: finding them, and what a run records of them.
import { type BySolver, type EachSolver, solverKeys } from '../evaluation/index.js';
import type { Layer } from '../settings/layer.js';
import type { SolverSetting } from '../settings/schema.js';
import type { Solvers } from '../store/records.js';
import { InputError } from '../support/errors.js';
import { labelledApart, resolveSolver } from '../targets/index.js';
import type { TargetSolver } from '../targets/types.js';

export type TargetSolvers = Readonly<EachSolver<TargetSolver>>;

export function identities(solvers: TargetSolvers): Solvers {
  return Object.fromEntries(
    Object.entries(solvers).map(([role, { label, name, version, build, complete, fingerprint }]) => [
      role,
      { label, name, version, build, complete, fingerprint },
    ]),
  );
}

export async function findSolvers(
  experiment: BySolver<SolverSetting>,
  places: Layer['places'],
): Promise<TargetSolvers> {
  const keys = solverKeys(experiment);
  const found: TargetSolver[] = [];
  for (const key of keys) {
    const choice = experiment[key];
    if (!choice) continue;
    const solver = await resolveSolver(choice).catch((error: unknown) => {
      throw error instanceof InputError && !error.place ? new InputError(error.reason, places[key]) : error;
    });
    found.push(solver);
  }
  return Object.fromEntries(labelledApart(found).map((solver, index) => [keys[index], solver]));
}

/** A label may depend on where a solver's file lies, so a run that goes on gives its solvers the labels that they had. */
export function withLabels<Choices extends BySolver<SolverSetting>>(choices: Choices, recorded: Solvers): Choices {
  const labelled = solverKeys(choices).map((key) => [key, { label: recorded[key]?.label, ...choices[key] }]);
  return { ...choices, ...Object.fromEntries(labelled) };
}
