// Total scores over many instances, and how far they would move with another draw of instances.
import { quantile, sum } from 'simple-statistics';
import { randomInteger, seededRandom } from '../support/random.js';
import { type Contest, lowerIsBetter, type Scoring, scoreContest } from './scores.js';

const RESAMPLES = 2000;
const CONFIDENCE = 0.95;
/** With fewer instances than this, one of two equal solvers wins all of them more than one time in twenty. */
export const LEAST_RESAMPLED_INSTANCES = 6;

export interface StandingsOptions {
  readonly scoring: Scoring;
  readonly wholeSeconds: boolean;
  readonly seed: number;
}

export interface Standing {
  readonly solver: string;
  /** From 1. Equal scores share a rank. */
  readonly rank: number;
  readonly score: number;
  /** The 95% percentile bootstrap interval of the score, from resampling the instances. */
  readonly interval: readonly [number, number];
  /** The share of resamples in which it stays strictly ahead of the next solver. Absent for the last one. */
  readonly aheadOfNext?: number;
  readonly solved: number;
  readonly proved: number;
}

/** Best first. `solvers` names the performances of each contest. */
export function standingsOf(
  solvers: readonly string[],
  contests: readonly Contest[],
  options: StandingsOptions,
): Standing[] {
  const scored = contests.map((contest) => {
    const scores = scoreContest(contest, options.scoring, options.wholeSeconds);
    return contest.performances.map(({ solved, proved }, solver) => ({ score: scores[solver], solved, proved }));
  });
  return standingsFromScores(solvers, scored, options);
}

/** Best first. For each instance, `scored` has the result of each of the solvers. */
export function standingsFromScores(
  solvers: readonly string[],
  scored: readonly (readonly { readonly score: number; readonly solved: boolean; readonly proved: boolean }[])[],
  { scoring, seed }: Pick<StandingsOptions, 'scoring' | 'seed'>,
): Standing[] {
  const rows = scored.map((results) => results.map(({ score }) => score));
  const totalsOf = (chosen: readonly number[][]) => solvers.map((_, solver) => sum(chosen.map((row) => row[solver])));
  const totals = totalsOf(rows);
  const random = seededRandom(seed, 'bootstrap');
  const resamples = Array.from({ length: RESAMPLES }, () =>
    totalsOf(rows.map(() => rows[randomInteger(random, 0, rows.length - 1)])),
  );
  const lead = (scores: readonly number[], a: number, b: number) =>
    lowerIsBetter(scoring) ? scores[b] - scores[a] : scores[a] - scores[b];
  const order = [...solvers.keys()].sort((a, b) => lead(totals, b, a));
  return order.map((solver, place) => {
    const scores = resamples.map((resample) => resample[solver]);
    const next = order.at(place + 1);
    const performances = scored.map((results) => results[solver]);
    return {
      solver: solvers[solver],
      rank: 1 + order.filter((rival) => lead(totals, rival, solver) > 0).length,
      score: totals[solver],
      interval: [quantile(scores, (1 - CONFIDENCE) / 2), quantile(scores, (1 + CONFIDENCE) / 2)],
      aheadOfNext:
        next === undefined ? undefined : resamples.filter((one) => lead(one, solver, next) > 0).length / RESAMPLES,
      solved: performances.filter(({ solved }) => solved).length,
      proved: performances.filter(({ proved }) => proved).length,
    };
  });
}

/** Whether a solver's lead over the next one holds in 95% of the resamples. */
export function isStable({ aheadOfNext = 1 }: Standing): boolean {
  return aheadOfNext >= CONFIDENCE;
}
