import { resolveSolver } from '../targets/index.js';
import type { Problem, TargetSolver } from '../targets/types.js';

/**
 * An embedded solver that shares no search code with the one under test. Gecode starts fastest and takes every kind of
 * variable. A problem without a model has none, since only programs can read its instances.
 */
export async function defaultReferee(solver: TargetSolver, { language }: Problem): Promise<TargetSolver | undefined> {
  if (language === 'none') return undefined;
  return resolveSolver({ name: `embedded:${/gecode/i.test(solver.name) ? 'chuffed' : 'gecode'}` });
}
