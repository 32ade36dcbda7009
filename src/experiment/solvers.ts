// The solvers of an experiment: finding them, and what a run records of them.
import { type BySolver, type EachSolver, solverKeys } from '../evaluation/index.js';
import type { Layer } from '../settings/layer.js';
import type { SolverSetting } from '../settings/schema.js';
import type { Solvers } from '../store/records.js';
import { InputError } from '../support/errors.js';
import { resolveSolver } from '../targets/index.js';
import type { TargetSolver } from '../targets/types.js';

export type TargetSolvers = Readonly<EachSolver<TargetSolver>>;

export function identities(solvers: TargetSolvers): Solvers {
  return Object.fromEntries(
    Object.entries(solvers).map(([role, { label, name, version, build, complete }]) => [
      role,
      { label, name, version, build, complete },
    ]),
  );
}

export async function findSolvers(
  experiment: BySolver<SolverSetting>,
  places: Layer['places'],
): Promise<TargetSolvers> {
  const solvers: EachSolver<TargetSolver> = {};
  for (const key of solverKeys(experiment)) {
    const choice = experiment[key];
    if (!choice) continue;
    solvers[key] = await resolveSolver(choice).catch((error: unknown) => {
      throw error instanceof InputError && !error.place ? new InputError(error.reason, places[key]) : error;
    });
  }
  return solvers;
}
