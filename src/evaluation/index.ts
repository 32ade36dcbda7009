export { betterThan, hasProof, refutation } from './answers.js';
export { bandStart, penaltyOf } from './band.js';
export {
  type CheckedRun,
  type EvaluationRequest,
  evaluateCandidate,
  type RunRequest,
  solveAndCheck,
} from './evaluate.js';
export { GAP_KINDS, type Gap, type GapKind, gapsOf } from './gap.js';
export { definitionOf, GOAL_KINDS, type Goal, type GoalKind, inRoles, isAccepted } from './goals/index.js';
export { checkSeconds } from './instance-runs.js';
export { Noise } from './noise.js';
export { RivalOrder } from './rival-order.js';
export { decidingRuns } from './rivals.js';
export {
  type Contest,
  failure,
  lowerIsBetter,
  type Performance,
  pairPoints,
  performanceOf,
  SCORINGS,
  type Scoring,
  scoreContest,
} from './scores.js';
export {
  type BaseKey,
  type BySolver,
  baseKey,
  baseKeys,
  type EachSolver,
  rivalsOf,
  type SolverKey,
  solverKeys,
} from './solver-keys.js';
export { isStable, type StandingsOptions, standingsOf } from './standings.js';
export { timedRun } from './timed-run.js';
export * from './types.js';
export { longestEvaluation, timedSolvers } from './worst-case.js';
