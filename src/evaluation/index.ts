export { hasProof, hasSolution, refutation } from './answers.js';
export { gradedVerdict, penaltyOf } from './band.js';
export { baseCutoff, betterThan, duelVerdict, favouredVerdict } from './duel.js';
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
export { isStable, type Standing, type StandingsOptions, standingsOf } from './standings.js';
export * from './types.js';
