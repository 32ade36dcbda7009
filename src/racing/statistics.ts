import jStat from 'jstat';
import { mean, median, sampleVariance, sum } from 'simple-statistics';
import { clamp } from './scale.js';

/** One column of costs for each configuration, one row for each seed. Lower is better. */
export type Columns = readonly (readonly number[])[];

export const TESTS = ['friedman', 't-test', 't-test-bonferroni', 't-test-holm'] as const;
export type Test = (typeof TESTS)[number];

export function normalCdf(z: number): number {
  return jStat.normal.cdf(z, 0, 1);
}

export function normalQuantile(p: number): number {
  return jStat.normal.inv(p, 0, 1);
}

/** Beyond this many deviations, or below this mass, the normal tail cannot be computed accurately. */
const [FAR_TAIL, LEAST_MASS] = [9, 1e-7];

function density(z: number): number {
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** Mean and variance of a standard normal variable that lies in `low..high`. */
export function truncatedMoments(low: number, high: number): [number, number] {
  const [a, b] = [clamp(low, -FAR_TAIL, FAR_TAIL), clamp(high, -FAR_TAIL, FAR_TAIL)];
  const mass = normalCdf(b) - normalCdf(a);
  if (mass < LEAST_MASS) return [clamp(0, low, high), 0];
  const mean = (density(a) - density(b)) / mass;
  return [mean, clamp(1 + (a * density(a) - b * density(b)) / mass - mean * mean, 0, 1)];
}

/** 1 for the lowest value. Ties share their mean rank. */
export function ranks(values: readonly number[]): number[] {
  const order = values.map((_, index) => index).sort((a, b) => values[a] - values[b]);
  const result = new Array<number>(values.length);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && values[order[end]] === values[order[start]]) end++;
    for (let at = start; at < end; at++) result[order[at]] = (start + end + 1) / 2;
  }
  return result;
}

function rankRows(columns: Columns): { rankSums: number[]; squares: number } {
  const rankSums = columns.map(() => 0);
  let squares = 0;
  for (let row = 0; row < columns[0].length; row++) {
    ranks(columns.map((column) => column[row])).forEach((rank, index) => {
      rankSums[index] += rank;
      squares += rank * rank;
    });
  }
  return { rankSums, squares };
}

export interface FriedmanResult {
  readonly rankSums: readonly number[];
  readonly statistic: number;
  readonly p: number;
  /** Conover's post-hoc test separates rank sums that differ by more than this. */
  readonly criticalDifference: number;
}

export function friedman(columns: Columns, alpha: number): FriedmanResult {
  const [k, n] = [columns.length, columns[0].length];
  const { rankSums, squares } = rankRows(columns);
  const variation = squares - (n * k * (k + 1) ** 2) / 4;
  const statistic =
    variation === 0 ? 0 : ((k - 1) * sum(rankSums.map((total) => (total - (n * (k + 1)) / 2) ** 2))) / variation;
  const degrees = (n - 1) * (k - 1);
  const residual = n * squares - sum(rankSums.map((total) => total * total));
  return {
    rankSums,
    statistic,
    p: 1 - jStat.chisquare.cdf(statistic, k - 1),
    criticalDifference: jStat.studentt.inv(1 - alpha / 2, degrees) * Math.sqrt((2 * residual) / degrees),
  };
}

/** The two-sided signed-rank test: exact for under 50 differences without zeros or ties, as in R. */
export function wilcoxonP(differences: readonly number[]): number {
  const nonZero = differences.filter((difference) => difference !== 0);
  const m = nonZero.length;
  if (m === 0) return 1;
  const sizes = ranks(nonZero.map(Math.abs));
  const positive = sum(sizes.filter((_, index) => nonZero[index] > 0));
  const total = (m * (m + 1)) / 2;
  if (m < 50 && m === differences.length && new Set(sizes).size === m) {
    return Math.min(1, 2 * signedRankTail(m, Math.min(positive, total - positive)));
  }
  const excess = positive - total / 2;
  const deviation = Math.sqrt(sum(sizes.map((rank) => rank * rank)) / 4);
  return 2 * normalCdf(-Math.abs(excess - Math.sign(excess) / 2) / deviation);
}

/** The share of the subsets of 1..m whose sum is at most `limit`. */
function signedRankTail(m: number, limit: number): number {
  const ways = new Array<number>(limit + 1).fill(0);
  ways[0] = 1;
  for (let rank = 1; rank <= m; rank++) {
    for (let total = limit; total >= rank; total--) ways[total] += ways[total - rank];
  }
  return sum(ways) / 2 ** m;
}

/** Two-sided, for paired samples. */
export function studentP(differences: readonly number[]): number {
  const n = differences.length;
  const t = mean([...differences]) / Math.sqrt(sampleVariance([...differences]) / n);
  return Number.isFinite(t) ? 2 * jStat.studentt.cdf(-Math.abs(t), n - 1) : 0;
}

export function holm(ps: readonly number[]): number[] {
  const adjusted = [...ps];
  let highest = 0;
  [...ps.keys()]
    .sort((a, b) => ps[a] - ps[b])
    .forEach((index, place) => {
      highest = Math.max(highest, ps[index] * (ps.length - place));
      adjusted[index] = Math.min(1, highest);
    });
  return adjusted;
}

function subtract(first: readonly number[], second: readonly number[]): number[] {
  return first.map((cost, row) => cost - second[row]);
}

function pairLosers([first, second]: Columns, alpha: number): boolean[] {
  const differences = subtract(first, second).filter((difference) => difference !== 0);
  if (differences.length === 0) return [false, false];
  const dominated = differences.every((difference) => Math.sign(difference) === Math.sign(differences[0]));
  if (!dominated && wilcoxonP(subtract(first, second)) >= alpha) return [false, false];
  const pseudoMedian = median(differences.flatMap((a, index) => differences.slice(index).map((b) => (a + b) / 2)));
  return [pseudoMedian > 0, pseudoMedian <= 0];
}

function friedmanLosers(columns: Columns, alpha: number): boolean[] {
  const { rankSums, p, criticalDifference } = friedman(columns, alpha);
  const best = Math.min(...rankSums);
  return rankSums.map((total) => p < alpha && total - best > criticalDifference);
}

function studentLosers(columns: Columns, test: Test, alpha: number): boolean[] {
  const means = scores(columns, test);
  const lowest = Math.min(...means);
  const best = columns[means.indexOf(lowest)];
  const isConstant = (column: readonly number[]) => sampleVariance([...column]) < 10 * Number.EPSILON;
  const ps = columns.map((column, index) => {
    if (means[index] - lowest <= 1.5e-8 * Math.abs(lowest)) return 1;
    const differences = subtract(column, best);
    const isCertain = isConstant(best) || isConstant(column) || differences.every((difference) => difference >= 0);
    return isCertain ? 0 : studentP(differences);
  });
  if (test === 't-test-holm') return holm(ps).map((p) => p < alpha);
  return ps.map((p) => p * (test === 't-test-bonferroni' ? ps.length : 1) < alpha);
}

/** Which of two or more columns are significantly worse than the best. Never all of them. */
export function losers(columns: Columns, test: Test, confidence: number): boolean[] {
  const alpha = 1 - confidence;
  if (test !== 'friedman') return studentLosers(columns, test, alpha);
  return columns.length === 2 ? pairLosers(columns, alpha) : friedmanLosers(columns, alpha);
}

/** What the test orders columns by, lowest first: rank sums or mean costs. */
export function scores(columns: Columns, test: Test): number[] {
  if (test === 'friedman') return rankRows(columns).rankSums;
  return columns.map((column) => (column.length === 0 ? 0 : mean([...column])));
}
