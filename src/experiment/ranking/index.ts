export { type ChallengeClass, type ChallengeOptions, rankChallengeResults } from './challenge.js';
export type { RankSettings } from './plan.js';
export { type RankOptions, type RankProgress, rankSolvers } from './rank.js';
export { type Ranking, writeRanking } from './ranking.js';
export { hasRanking, readRanking } from './read.js';
export { isRankingDirectory } from './records.js';
