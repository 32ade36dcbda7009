// Algorithm 2 of the AutoIG paper.

import { liesWithin, type Window } from '../../racing/ladder.js';
import { InputError } from '../../support/errors.js';
import type { Sense, TargetSolver } from '../../targets/types.js';
import { instanceTypeOf } from '../answers.js';
import {
  difficultyOf,
  isUnwanted,
  logRatio,
  marginAboveMinimum,
  meanSeconds,
  medianIsFast,
  medianIsSlow,
  medianTiming,
  penaltyOf,
  RESOLUTION_SECONDS,
  secondsAt,
  stopWhenUnwanted,
  timingOf,
} from '../band.js';
import { type InstanceRuns, runSeed } from '../instance-runs.js';
import type { Criteria, RunRecord, Verdict } from '../types.js';
import { type GoalDefinition, type Learnt, rejectFaults } from './definition.js';

export interface GradedGoal extends Criteria {
  readonly kind: 'graded';
  readonly solver: TargetSolver;
}

export const graded: GoalDefinition<GradedGoal> = {
  roles: ['solver'],
  activity: 'looks for graded instances',
  defaults: {},
  fixedKeys: [],
  alsoRestsOnSolutions: [],
  gradesByTime: true,
  givesUp: true,
  needsOracle: ([solver], sense) => !solver.complete && sense !== 'satisfy',

  create([solver], criteria, _, places) {
    if (solver.complete || criteria.types !== 'unsat') return { kind: 'graded', solver, ...criteria };
    throw new InputError(`${solver.label} is incomplete, so it never solves an unsatisfiable instance`, places.types);
  },

  judge: grade,
  judgeFaults: rejectFaults,

  wanted: ([solver], min, max) => `that ${solver} solves in ${min} to ${max}`,
  columns: () => ({
    scores: {},
    averages: { avgSolvingTime: ({ runs }) => meanSeconds(runs, 'solver') },
    times: { solvingTime: ({ seconds }) => seconds },
  }),
  measures: () => ({
    seconds: ({ seconds }) => seconds,
    flattening: ({ runs }) => runs.find(({ role }) => role === 'solver')?.flatteningSeconds,
  }),
  distribution: {
    title: 'Solving times',
    caption: 'Of the graded instances, flattening included. Boxes span the quartiles.',
    axis: 'seconds',
    scale: 'log',
    value: ({ seconds = 0 }) => Math.max(seconds, RESOLUTION_SECONDS),
  },
};

async function grade(
  runs: InstanceRuns,
  goal: GradedGoal,
  seed: number,
  { giveUpAt, repeatWithin }: Learnt,
): Promise<Verdict | undefined> {
  const { sense } = runs;
  const { solver, maxSeconds } = goal;
  let optimum: number | undefined;
  if (graded.needsOracle([solver], sense)) {
    if (!goal.oracle) throw new InputError(`${solver.label} cannot prove an optimum, so it needs an oracle (--oracle)`);
    const oracle = await runs.oracle(goal.oracle, seed);
    if (runs.faulty) return undefined;
    if (oracle.claim === 'unsatisfiable') return { status: 'unwanted-type', penalty: 0, instanceType: 'unsat' };
    if (oracle.claim !== 'optimal') return { status: 'oracle-undecided', penalty: 0, difficulty: 1, censored: true };
    optimum = oracle.objective;
  }
  const stopAtObjective = stopWhenUnwanted(goal, sense) ?? optimum;
  for (let index = 0; ; index++) {
    const cutShort = index === 0 && giveUpAt !== undefined;
    const seconds = cutShort ? secondsAt(goal, giveUpAt) : maxSeconds;
    const run = await runs.solve({
      role: 'solver',
      solver,
      seed: runSeed(seed, index),
      seconds,
      cutShort,
      stopAtObjective,
    });
    if (runs.faulty) return undefined;
    if (cutShort && run.stop !== 'memory-limit' && timingOf(sense, run, optimum).censored && !isUnwanted(goal, [run]))
      return { status: 'abandoned', penalty: 0, difficulty: giveUpAt, censored: true };
    const early = index === 0 && repeatWithin ? verdictOutside(repeatWithin, goal, sense, run, optimum) : undefined;
    const verdict = early ?? gradedVerdict(goal, sense, runs.of('solver'), optimum);
    if (verdict?.status === 'too-difficult') await runs.checkSolutions('oracle');
    if (verdict) return verdict;
  }
}

/** The verdict on a first run alone, if its time is not one of those that are wanted. */
function verdictOutside(
  wanted: readonly Window[],
  goal: GradedGoal,
  sense: Sense,
  run: RunRecord,
  optimum?: number,
): Verdict | undefined {
  const verdict = gradedVerdict({ ...goal, runsPerInstance: 1 }, sense, [run], optimum);
  if (verdict?.status !== 'graded') return verdict;
  if (liesWithin(wanted, verdict.difficulty ?? Number.NaN)) return undefined;
  return { ...verdict, status: 'unconfirmed', margin: undefined };
}

/**
 * The verdict on the median run, or nothing while further runs could change it.
 * `optimum` is the oracle's, for an incomplete solver.
 */
function gradedVerdict(
  goal: GradedGoal,
  sense: Sense,
  runs: readonly RunRecord[],
  optimum?: number,
): Verdict | undefined {
  // Running out of memory costs the whole band, even under a shorter limit.
  const timings = runs.map((run) => timingOf(sense, { ...run, limitSeconds: goal.maxSeconds }, optimum));
  const instanceType = optimum === undefined ? instanceTypeOf(runs) : 'sat';
  const unwanted = isUnwanted(goal, runs);
  const decided =
    unwanted ||
    runs.length >= goal.runsPerInstance ||
    medianIsSlow(goal, timings.filter(({ censored }) => censored).length) ||
    medianIsFast(goal, timings.filter(({ censored, seconds }) => !censored && seconds < goal.minSeconds).length);
  if (!decided) return undefined;

  const { seconds, censored } = medianTiming(timings);
  if (unwanted && censored) return { status: 'unwanted-type', penalty: 0, instanceType };
  const difficulty = censored ? 1 : difficultyOf(goal, seconds);
  const verdict = (status: Parameters<typeof penaltyOf>[0]): Verdict => ({
    status,
    penalty: penaltyOf(status),
    instanceType,
    seconds,
    difficulty,
    censored,
  });
  if (censored) return verdict('too-difficult');
  if (seconds < goal.minSeconds) {
    const tooEasy = verdict(instanceType === 'unsat' ? 'too-easy-unsat' : 'too-easy-sat');
    return unwanted ? tooEasy : { ...tooEasy, closeness: marginAboveMinimum(goal, seconds) };
  }
  if (unwanted) return verdict('unwanted-type');
  return {
    ...verdict('graded'),
    margin: Math.min(marginAboveMinimum(goal, seconds), logRatio(goal.maxSeconds, seconds)),
  };
}
