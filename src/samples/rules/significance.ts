// The test of significance that the finders share, and the sentence that tells the user a rule's evidence.
//
// A finder estimates the probability p that random data would show its pattern in all the samples, by a model that it
// describes. The pattern is significant if p <= SIGNIFICANCE_LEVEL. The models and the level are our own heuristics,
// and there is no correction for the number of patterns that are tried.

import { counted } from '../../support/words.js';

/** A pattern is taken for a rule when random data would show it with at most this probability. */
const SIGNIFICANCE_LEVEL = 1e-3;
/** With lower odds against chance than this to 1, the sentence admits that the pattern could be chance. */
const LEAST_REPORTED_ODDS = 20;
/** Higher odds than this are reported as "less than once in a million". */
const MOST_REPORTED_ODDS = 1e6;

/** Chances are passed around as natural logarithms, because they are products of many small numbers. */
export function isUnlikely(logChance: number): boolean {
  return logChance <= Math.log(SIGNIFICANCE_LEVEL);
}

/** The logarithm of the number of ways to choose `some` of `all` things. */
export function logChoose(all: number, some: number): number {
  let total = 0;
  for (let at = 0; at < Math.min(some, all - some); at++) total += Math.log((all - at) / (at + 1));
  return total;
}

/**
 * Writes a rule's evidence: how many rows, edges or other things obey it, and how often chance would give that, if
 * known.
 */
export function evidenceText(count: number, noun: string, logChance?: number): string {
  const seen = `It holds for the samples' ${counted(count, noun)}`;
  if (logChance === undefined) return `${seen}.`;
  const odds = Math.exp(-logChance);
  if (odds < LEAST_REPORTED_ODDS) return `${seen}. That could be chance, but data of this kind usually means it.`;
  const often =
    odds > MOST_REPORTED_ODDS ? 'less than once in a million' : `about once in ${Number(odds.toPrecision(1))}`;
  return `${seen}, which chance would give ${often} times.`;
}
