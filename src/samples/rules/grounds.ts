// How likely a pattern is by chance, and the sentence that gives a rule's evidence.

import { counted } from '../../support/words.js';

/** A pattern is taken for a rule when random data would show it with at most this probability. */
const UNLIKELY = 1e-3;

/** Chances are passed around as natural logarithms, because they are products of many small numbers. */
export function isUnlikely(logChance: number): boolean {
  return logChance <= Math.log(UNLIKELY);
}

/** The logarithm of the number of ways to choose `some` of `all` things. */
export function logChoose(all: number, some: number): number {
  let total = 0;
  for (let at = 0; at < Math.min(some, all - some); at++) total += Math.log((all - at) / (at + 1));
  return total;
}

/** Says how many things of the samples bear a rule out, and how often random data would if that is known. */
export function groundsOf(count: number, noun: string, logChance?: number): string {
  const seen = `It holds for the samples' ${counted(count, noun)}`;
  if (logChance === undefined) return `${seen}.`;
  const odds = Math.exp(-logChance);
  if (odds < 20) return `${seen}. That could be chance, but data of this kind usually means it.`;
  const often = odds > 1e6 ? 'less than once in a million' : `about once in ${Number(odds.toPrecision(1))}`;
  return `${seen}, which chance would give ${often} times.`;
}
