// A finished ranking: its scores, and the files that hold them.

import { join } from 'node:path';
import { sum } from 'simple-statistics';
import { z } from 'zod';
import { type Contest, SCORINGS, type StandingsOptions, scoreContest, standingsOf } from '../evaluation/index.js';
import { CLAIMS } from '../minizinc/types.js';
import { listedFaultSchema, writeCsv } from '../store/index.js';
import { writeDurably } from '../support/files.js';

export const RANKING = 'ranking.json';

const outcome = z.enum([...CLAIMS, 'memory-limit', 'solver-error', 'wrong-answer']);

/** What a wrong answer said of itself. It counts for nothing. */
const claim = z.object({ outcome, seconds: z.number(), objective: z.number().optional() });

const CLAIM_COLUMNS = ['claimedOutcome', 'claimedSeconds', 'claimedObjective'];

const group = z.object({ name: z.string(), instances: z.int(), scores: z.record(z.string(), z.number()) });

export const rankingSchema = z.object({
  scoring: z.enum(SCORINGS),
  wholeSeconds: z.boolean(),
  limitSeconds: z.number(),
  /** How many instances are left out because some solver has yet to run on them. */
  unfinished: z.int().optional(),
  /** Which build of each solver ran. Empty for the Challenge's own results. */
  solvers: z.array(
    z.object({
      label: z.string(),
      version: z.string(),
      build: z.string(),
      /** Its results come from several builds. `version` then names each of their versions. */
      mixed: z.boolean().optional(),
    }),
  ),
  /** Best first. */
  standings: z.array(
    z.object({
      solver: z.string(),
      rank: z.int(),
      score: z.number(),
      interval: z.tuple([z.number(), z.number()]).readonly(),
      aheadOfNext: z.number().optional(),
      solved: z.int(),
      proved: z.int(),
    }),
  ),
  problems: z.array(group),
  /** Scores on the instances of each run. */
  sources: z.array(group),
  instances: z.array(
    z.object({
      name: z.string(),
      problem: z.string(),
      source: z.string().optional(),
      results: z.array(
        z.object({
          solver: z.string(),
          outcome,
          seconds: z.number(),
          objective: z.number().optional(),
          score: z.number(),
          claimed: claim.optional(),
        }),
      ),
    }),
  ),
  faults: z.array(listedFaultSchema.extend({ instance: z.string(), folder: z.string() })),
});

export type Ranking = z.output<typeof rankingSchema>;
export type Answer = z.output<typeof outcome>;
export type Claimed = z.output<typeof claim>;

export interface RankedContest extends Contest {
  readonly name: string;
  readonly problem: string;
  readonly source?: string;
  readonly outcomes: readonly Answer[];
  readonly claims?: readonly (Claimed | undefined)[];
}

export function rankingOf(
  solvers: readonly string[],
  contests: readonly RankedContest[],
  limitSeconds: number,
  options: StandingsOptions,
): Ranking {
  const { scoring, wholeSeconds } = options;
  const instances = contests.map((contest) => {
    const scores = scoreContest(contest, scoring, wholeSeconds);
    const results = contest.performances.map(({ seconds, objective }, index) => ({
      solver: solvers[index],
      outcome: contest.outcomes[index],
      seconds,
      objective,
      score: scores[index],
      ...(contest.claims?.[index] && { claimed: contest.claims[index] }),
    }));
    return { name: contest.name, problem: contest.problem, source: contest.source, results };
  });
  const groupsBy = (key: 'problem' | 'source') =>
    [...new Set(instances.flatMap((instance) => instance[key] ?? []))].map((name) => {
      const members = instances.filter((instance) => instance[key] === name);
      const scores = solvers.map((solver, index) => [solver, sum(members.map(({ results }) => results[index].score))]);
      return { name, instances: members.length, scores: Object.fromEntries(scores) };
    });
  return {
    scoring,
    wholeSeconds,
    limitSeconds,
    solvers: [],
    standings: standingsOf(solvers, contests, options),
    problems: groupsBy('problem'),
    sources: groupsBy('source'),
    instances,
    faults: [],
  };
}

export function writeRanking(directory: string, ranking: Ranking): void {
  writeCsv(
    join(directory, 'ranking.csv'),
    ['rank', 'solver', 'score', 'intervalLow', 'intervalHigh', 'aheadOfNext', 'solved', 'proved'],
    ranking.standings.map(({ rank, solver, score, interval, aheadOfNext, solved, proved }) => [
      rank,
      solver,
      score,
      ...interval,
      aheadOfNext,
      solved,
      proved,
    ]),
  );
  writeCsv(
    join(directory, 'results.csv'),
    ['problem', 'instance', 'source', 'solver', 'outcome', 'seconds', 'objective', 'score', ...CLAIM_COLUMNS],
    ranking.instances.flatMap(({ problem, name, source, results }) =>
      results.map(({ solver, outcome, seconds, objective, score, claimed }) => [
        ...[problem, name, source, solver, outcome, seconds, objective, score],
        ...[claimed?.outcome, claimed?.seconds, claimed?.objective],
      ]),
    ),
  );
  writeDurably(join(directory, RANKING), `${JSON.stringify(ranking, null, 2)}\n`);
}
