import { definitionOf, type Goal, inRoles, type SolverKey } from '../evaluation/index.js';
import { problemOf } from '../evaluation/instance-runs.js';
import type { Layer } from '../settings/layer.js';
import type { Experiment } from '../settings/resolve.js';
import { InputError } from '../support/errors.js';
import { assertCompiles, loadProblem, resolveSolver } from '../targets/index.js';
import type { Problem, TargetSolver } from '../targets/types.js';
import { defaultReferee } from './referee.js';
import { assertComparable, withSidesApart } from './sides.js';
import { findSolvers, type TargetSolvers } from './solvers.js';

/** The paper gives its oracle an hour against a limit of twenty minutes. */
const ORACLE_TIME_FACTOR = 3;

type GoalKeys = Pick<
  Experiment,
  | SolverKey
  | 'goal'
  | 'against'
  | 'minTime'
  | 'maxTime'
  | 'maxRatio'
  | 'widest'
  | 'gap'
  | 'oracleTime'
  | 'types'
  | 'runsPerInstance'
>;

export interface GoalSetup<Keys> {
  readonly experiment: Keys;
  readonly solvers: TargetSolvers;
  readonly goal: Goal;
  readonly problem: Problem;
  /** The second model of a comparison that has two. */
  readonly against?: Problem;
}

/** Finds the solvers and reads the problem. The `experiment` that is returned names the oracle, if one is needed. */
export async function setUpGoal<Keys extends GoalKeys>(
  asked: Keys,
  /** A function makes the problem of programs that have no model. */
  source: string | ((solvers: readonly TargetSolver[]) => Problem),
  places: Layer['places'],
  signal?: AbortSignal,
  dataPath?: string,
): Promise<GoalSetup<Keys>> {
  const named = withSidesApart(await findSolvers(asked, places), [source, asked.against]);
  const problem =
    typeof source === 'string' ? await loadProblem(source, signal, dataPath) : source(Object.values(named));
  const against = asked.against === undefined ? undefined : await loadProblem(asked.against, signal, dataPath);
  if (against) assertComparable(problem, against);
  if (asked.gap === 'objective' && problem.sense === 'satisfy')
    throw new InputError('this problem has no objective, so its gap (--gap) can only be one in time', places.gap);
  const needsOracle = definitionOf(asked.goal).needsOracle(inRoles(asked.goal, named), problem.sense);
  if (needsOracle && !named.oracle && problem.language === 'none')
    throw new InputError('an incomplete program needs another that proves optima (--oracle)', places.solver);
  const refereed = asked.goal === 'faulty' ? named.solver : undefined;
  const oracle =
    named.oracle ??
    (refereed ? await defaultReferee(refereed, problem) : needsOracle ? await defaultOracle() : undefined);
  const experiment: Keys = oracle
    ? {
        ...asked,
        oracle: asked.oracle ?? { name: oracle.choice.name },
        oracleTime: asked.oracleTime ?? (refereed ? 1 : ORACLE_TIME_FACTOR) * asked.maxTime,
      }
    : asked;
  const solvers: TargetSolvers = oracle ? { ...named, oracle } : named;
  const goal = goalOf(experiment, solvers, places);
  for (const [key, solver] of Object.entries(solvers))
    await assertCompiles(solver, problemOf(key, { problem, against }), signal);
  return { experiment, solvers, goal, problem, ...(against && { against }) };
}

function defaultOracle(): Promise<TargetSolver> {
  return resolveSolver({ name: 'ortools' }).catch(() => resolveSolver({ name: 'chuffed' }));
}

function goalOf(experiment: GoalKeys, solvers: TargetSolvers, places: Layer['places']): Goal {
  const { oracle } = solvers;
  if (oracle && !oracle.complete) {
    throw new InputError(`${oracle.label} cannot be the oracle, because it proves nothing`, places.oracle);
  }
  const criteria = {
    minSeconds: experiment.minTime,
    maxSeconds: experiment.maxTime,
    types: experiment.types,
    runsPerInstance: experiment.runsPerInstance,
    oracle: oracle && { solver: oracle, seconds: experiment.oracleTime ?? experiment.maxTime },
  };
  return definitionOf(experiment.goal).create(inRoles(experiment.goal, solvers), criteria, experiment, places);
}
