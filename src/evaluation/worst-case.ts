import { definitionOf, type Goal } from './goals/index.js';
import { checkSeconds } from './instance-runs.js';

/** All but the oracle. */
export function timedSolvers(goal: Goal): number {
  return definitionOf(goal.kind).roles.length + (('otherBases' in goal && goal.otherBases?.length) || 0);
}

/** The seconds that judging one candidate takes when every run and every check reaches its limit. */
export function longestEvaluation(goal: Goal, confirms: boolean): number {
  const { runsPerInstance, maxSeconds, oracle } = goal;
  const check = checkSeconds(maxSeconds);
  const eachRun = (confirms ? 2 : 1) * maxSeconds + check;
  return timedSolvers(goal) * runsPerInstance * eachRun + (oracle ? oracle.seconds + check : 0);
}
