import { definitionOf, type Goal, inRoles, ROLES, type Role } from '../../evaluation/index.js';
import { assertSlurmInstalled } from '../../execution/index.js';
import { openGenerator } from '../../generation/index.js';
import type { Generator, InstanceFormat } from '../../generation/types.js';
import type { Layer } from '../../settings/layer.js';
import type { Experiment } from '../../settings/resolve.js';
import type { Solvers } from '../../store/records.js';
import { InputError } from '../../support/errors.js';
import { assertCompiles, loadProblem, resolveSolver } from '../../targets/index.js';
import type { Problem, TargetSolver } from '../../targets/types.js';
import { timingCaveats } from '../caveats.js';
import type { RunOptions } from './types.js';

/** The paper gives its oracle an hour against a limit of twenty minutes. */
const ORACLE_TIME_FACTOR = 3;

type TargetSolvers = Readonly<Partial<Record<Role, TargetSolver>>>;

/** An experiment with everything that it names found and checked. */
export interface Setup {
  readonly experiment: Experiment;
  readonly solvers: TargetSolvers;
  readonly goal: Goal;
  readonly problem: Problem;
  /** The caller closes it. */
  readonly generator: Generator;
}

export async function setUp(asked: Experiment, places: Layer['places'], options: RunOptions): Promise<Setup> {
  if (asked.executor === 'slurm') assertSlurmInstalled();
  const named = await findSolvers(asked, places);
  const problem = await loadProblem(asked.problem);
  const needsOracle = definitionOf(asked.goal).needsOracle(inRoles(asked.goal, named), problem.sense);
  const oracle = named.oracle ?? (needsOracle ? await defaultOracle() : undefined);
  const experiment = oracle
    ? {
        ...asked,
        oracle: asked.oracle ?? { name: oracle.choice.name },
        oracleTime: asked.oracleTime ?? ORACLE_TIME_FACTOR * asked.maxTime,
      }
    : asked;
  const solvers = oracle ? { ...named, oracle } : named;
  const goal = goalOf(experiment, solvers, places);
  for (const solver of Object.values(solvers)) await assertCompiles(solver, problem, options.signal);
  return { experiment, solvers, goal, problem, generator: await generatorFor(experiment, problem, places, options) };
}

export function generatorFor(
  experiment: Experiment,
  problem: Problem,
  places: Layer['places'],
  options: RunOptions,
): Promise<Generator> {
  return (options.openGenerator ?? openGenerator)({
    path: experiment.generator,
    repairPath: experiment.repair,
    parameters: experiment.parameters,
    rename: experiment.rename,
    places,
    problem,
    format: instanceFormat(problem),
    limits: { seconds: experiment.generatorTime, memoryBytes: experiment.memory },
  });
}

export function instanceFormat(problem: Problem): InstanceFormat {
  return problem.language === 'essence' ? 'param' : 'dzn';
}

export function identities(solvers: TargetSolvers): Solvers {
  return Object.fromEntries(
    Object.entries(solvers).map(([role, { label, name, version, build, complete }]) => [
      role,
      { label, name, version, build, complete },
    ]),
  );
}

/** Tells the user what could make the results mean less than they seem to. */
export function announceCaveats({ experiment, solvers, generator }: Setup, { onEvent }: RunOptions): void {
  const { oracle, ...timed } = solvers;
  const warnings = new Set([...timingCaveats(Object.values(timed), experiment), ...(oracle?.warnings ?? [])]);
  for (const message of generator.notes) onEvent?.({ type: 'note', message });
  for (const message of warnings) onEvent?.({ type: 'warning', message });
}

async function findSolvers(experiment: Experiment, places: Layer['places']): Promise<TargetSolvers> {
  const solvers: Partial<Record<Role, TargetSolver>> = {};
  for (const role of ROLES) {
    const choice = experiment[role];
    if (!choice) continue;
    solvers[role] = await resolveSolver(choice).catch((error: unknown) => {
      throw error instanceof InputError && !error.place ? new InputError(error.reason, places[role]) : error;
    });
  }
  return solvers;
}

function defaultOracle(): Promise<TargetSolver> {
  return resolveSolver({ name: 'ortools' }).catch(() => resolveSolver({ name: 'chuffed' }));
}

function goalOf(experiment: Experiment, solvers: TargetSolvers, places: Layer['places']): Goal {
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
