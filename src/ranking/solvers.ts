// Which solvers a ranking runs.
import { isAbsolute } from 'node:path';
import { inRoles } from '../evaluation/index.js';
import type { SolverSetting } from '../settings/schema.js';
import type { Run } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { resolveSolver } from '../targets/index.js';
import type { TargetSolver } from '../targets/types.js';
import type { Plan } from './records.js';

export async function resolveSolvers(choices: readonly SolverSetting[]): Promise<TargetSolver[]> {
  if (choices.length < 2) throw new InputError('a ranking needs at least two solvers, as in --solvers chuffed,ortools');
  const found = await Promise.all(choices.map((choice) => resolveSolver(choice)));
  const hasNamesake = (solver: TargetSolver, among: readonly TargetSolver[]) =>
    among.some((other) => other !== solver && other.label === solver.label);
  // Two builds of one solver often carry the same name, and only their paths tell them apart.
  const solvers = found.map((solver) => {
    const { name, flags = [] } = solver.choice;
    return hasNamesake(solver, found) && isAbsolute(name) ? { ...solver, label: [name, ...flags].join(' ') } : solver;
  });
  const repeated = solvers.find((solver) => hasNamesake(solver, solvers));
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
  return solvers.map(({ label, version, build }, index) => ({ choice: choices[index], label, version, build }));
}
