import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../store/json.js';
import { InputError } from '../support/errors.js';
import { judge } from './judge.js';
import { RANKING, type Ranking, rankingSchema } from './ranking.js';
import { hasJournal, readRankingJournal } from './records.js';

/** Whether `autoig rank` wrote this directory, finished or not. */
export function isRankingDirectory(directory: string): boolean {
  return existsSync(join(directory, RANKING)) || hasJournal(directory);
}

/** Reads a ranking without writing to it. An unfinished one is scored on the instances that all solvers have had. */
export function readRanking(directory: string): Ranking {
  const file = join(directory, RANKING);
  if (existsSync(file)) return readJson(file, rankingSchema, 'a ranking');
  if (!hasJournal(directory)) throw new InputError(`this is not a ranking: it has no ${RANKING}`, { file: directory });
  const { plan, results } = readRankingJournal(directory);
  return judge(plan, results, { ...plan.preferences, seed: plan.seed });
}
