// Which solvers a ranking runs.
import { inRoles } from '../evaluation/index.js';
import type { Build } from '../experiment/builds.js';
import type { SolverSetting } from '../settings/schema.js';
import type { Run } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { labelledApart, resolveSolver } from '../targets/index.js';
import type { TargetSolver } from '../targets/types.js';
import type { Plan } from './records.js';

export async function resolveSolvers(choices: readonly SolverSetting[]): Promise<TargetSolver[]> {
  if (choices.length < 2) throw new InputError('a ranking needs at least two solvers, as in --solvers chuffed,ortools');
  const solvers = labelledApart(await Promise.all(choices.map((choice) => resolveSolver(choice))));
  const repeated = solvers.find(({ label }, index) => solvers.findIndex((other) => other.label === label) < index);
  if (repeated)
    throw new InputError(`${repeated.label} is named twice. Two settings of one solver need different flags.`);
  return solvers;
}

export function solversOf(runs: readonly Run[]): SolverSetting[] {
  const choices = runs.flatMap(({ header: { experiment } }) => inRoles<SolverSetting>(experiment.goal, experiment));
  const identity = ({ name, ...rest }: SolverSetting) => JSON.stringify([name.toLowerCase(), rest]);
  return [...new Map(choices.map((choice) => [identity(choice), choice])).values()];
}

/** What a plan records of its solvers. The lists are in the same order. */
export function plannedSolvers(choices: readonly SolverSetting[], solvers: readonly TargetSolver[]): Plan['solvers'] {
  return solvers.map((solver, index) => ({ choice: choices[index], label: solver.label, ...recordedBuild(solver) }));
}

export function recordedBuild({ version, build, fingerprint }: Build): Omit<Build, 'label'> {
  return { version, build, fingerprint };
}
