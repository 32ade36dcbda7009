export type { BatchOptions as RankOptions } from '../experiment/batch.js';
export { type ChallengeClass, rankChallengeResults } from './challenge.js';
export { EXPORT_FORMATS, type ExportFormat, exportRanking } from './export/export.js';
export { type RankSettings, rankSolvers } from './rank.js';
export { type Ranking, writeRanking } from './ranking.js';
export { isRankingDirectory, readRanking } from './read.js';
