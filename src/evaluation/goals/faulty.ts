// Accepts the instances on which a solver crashes or answers wrongly. The oracle is the referee.

import { InputError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { TargetSolver } from '../../targets/types.js';
import { betterThan, hasProof, hasSolution, instanceTypeOf, secondsToAnswer } from '../answers.js';
import { RESOLUTION_SECONDS } from '../band.js';
import { type InstanceRuns, runSeed } from '../instance-runs.js';
import { INVALID_SOLUTION, isFalseProof, symptomOf } from '../symptom.js';
import type { Criteria, Fault, RunRecord, Verdict } from '../types.js';
import type { GoalDefinition } from './definition.js';

/** An incomplete solver searches until its limit where there is no solution. Such a run gets this share of the limit. */
const HOPELESS_SHARE = 0.3;

/** These say that the solver or the check has a known limit, and not that something went wrong. */
const NO_FAULT = /^its solution could not be checked(?!,)|^.*\bcannot take (?:"|this model)/;

export interface FaultyGoal extends Criteria {
  readonly kind: 'faulty';
  readonly solver: TargetSolver;
  /** Only this symptom is of interest, so the checks and runs that could show only another are left out. */
  readonly symptom?: string;
}

export const faulty: GoalDefinition<FaultyGoal> = {
  roles: ['solver'],
  activity: 'looks for faults',
  defaults: {
    minTime: 0,
    maxTime: 2,
    generatorTime: 2,
    confirm: 'off',
    strategy: 'random',
    shrinkTime: 120,
    openBudget: 1_000_000,
  },
  secondsOnEachProblem: 60,
  // It chooses its instances in its own way, and wants them whatever their time or type.
  fixedKeys: ['strategy', 'minTime', 'types', 'confirm'],
  alsoRestsOnSolutions: [],
  gradesByTime: false,
  givesUp: false,
  needsOracle: () => false,

  create([solver], criteria, _, places) {
    if (solver.label !== criteria.oracle?.solver.label) return { kind: 'faulty', solver, ...criteria };
    throw new InputError(`${solver.label} cannot be its own referee. Name another with --oracle.`, places.oracle);
  },

  judge: lookForFaults,
  judgeFaults,

  wanted: ([solver]) => `on which ${solver} crashes or answers wrongly`,
  columns: () => ({ scores: {}, averages: {}, times: {} }),
  measures: () => ({ seconds: ({ runs }) => ownSeconds(runs) }),
  distribution: {
    title: 'Times until a fault',
    caption: "Of the solver's last run on each faulty instance, flattening included.",
    axis: 'seconds',
    scale: 'log',
    value: ({ runs }) => Math.max(ownSeconds(runs), RESOLUTION_SECONDS),
  },
};

/** The fault that makes an instance faulty, if one of these does. */
export function ownFault<Listed extends Pick<Fault, 'solver' | 'reason'>>(
  faults: readonly Listed[],
  label: string,
): Listed | undefined {
  return faults.find(({ solver, reason }) => solver === label && !NO_FAULT.test(reason));
}

function refereeOf({ oracle }: FaultyGoal) {
  return oracle && { ...oracle, isUntimed: true };
}

function ownSeconds(runs: readonly RunRecord[]): number {
  return runs.findLast(({ role }) => role === 'solver')?.seconds ?? 0;
}

async function lookForFaults(runs: InstanceRuns, goal: FaultyGoal, seed: number): Promise<Verdict | undefined> {
  const { sense } = runs;
  const { solver, symptom, maxSeconds } = goal;
  const oracle = refereeOf(goal);
  // An incomplete solver does not know when it is done, so the referee goes first and says where to stop it.
  const known = !solver.complete && oracle ? await runs.oracle(oracle, seed) : undefined;
  if (runs.faulty) return undefined;
  const startsFree = seededRandom(seed, 'search')() < 0.5;
  for (let index = 0; index < goal.runsPerInstance; index++) {
    const { freeSearch = startsFree === (index % 2 === 0) } = solver.choice;
    await runs.solve({
      role: 'solver',
      solver: solver.program ? solver : { ...solver, choice: { ...solver.choice, freeSearch } },
      seed: runSeed(seed, index),
      isUntimed: true,
      seconds: known?.claim === 'unsatisfiable' ? HOPELESS_SHARE * maxSeconds : maxSeconds,
      stopAtObjective: known?.claim === 'optimal' ? known.objective : undefined,
    });
    if (runs.faulty) return undefined;
  }
  if (symptom === undefined || symptom === INVALID_SOLUTION) await runs.checkSolutions('solver');
  if (runs.faulty) return undefined;

  const own = runs.of('solver');
  const proof = own.find((run) => hasProof(sense, run));
  // A checked solution needs no referee.
  const isDoubted = own.some((run) => hasSolution(run) && run.unchecked);
  const isRefereed = oracle && (isDoubted || (proof && (symptom === undefined || isFalseProof(symptom))));
  const referee = isRefereed ? await runs.oracle(oracle, seed, proof && betterThan(sense, proof.objective)) : known;
  if (runs.faulty) return undefined;
  const verdict = { penalty: 0, instanceType: instanceTypeOf(runs.all()) };
  const isAnswered = solver.complete
    ? own.some((run) => secondsToAnswer(sense, run) !== undefined)
    : own.some(hasSolution) || known?.claim === 'unsatisfiable';
  if (!isAnswered) return { status: 'too-difficult', ...verdict, censored: true };
  if (isRefereed && proof && referee && !hasProof(sense, referee))
    return { status: 'oracle-undecided', ...verdict, censored: true };
  return { status: 'no-fault', ...verdict };
}

/**
 * A fault counts only if the data is valid, and a solver has none if the model failed before or after it. A program reads data that
 * no model has seen, so the referee's flattening vouches for that.
 */
async function judgeFaults(faults: readonly Fault[], goal: FaultyGoal, runs: InstanceRuns): Promise<Verdict> {
  const [{ solver }, oracle] = [goal, refereeOf(goal)];
  const failure: Verdict = { status: 'solver-error', penalty: 0 };
  if (runs.all().some((run) => runs.failedInOutput(run))) return failure;
  const fault = ownFault(faults, solver.label);
  const isFlattened = (run: RunRecord) => run.stop !== 'error' || run.flatteningSeconds !== undefined;
  if (!fault) {
    if (faults.some((one) => one.solver === solver.label)) return { status: 'inconclusive', penalty: 0 };
    return runs.all().some(isFlattened) ? { status: 'oracle-fault', penalty: 0 } : failure;
  }
  const readsData = solver.program !== undefined && solver.program.input !== 'dimacs';
  if (readsData && oracle && !oracle.solver.program) {
    if (!isFlattened(await runs.oracle(oracle, fault.seed))) return failure;
  } else if (!readsData && Object.keys(runs.features).length === 0 && !runs.of('solver').every(isFlattened))
    return failure;
  return { status: 'faulty', penalty: -1, instanceType: isFalseProof(symptomOf(fault)) ? 'sat' : undefined };
}
