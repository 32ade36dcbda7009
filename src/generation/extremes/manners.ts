// Chooses how far each fuzzing instance departs from the samples. Some models refuse or refute nearly all data that
// breaks the samples' rules, so the choice adapts to what has given satisfiable instances.
//
// This is our own heuristic. A manner is chosen with probability proportional to
//
//   PRIOR_WEIGHTS[manner] * max(MIN_SATISFIABLE_SHARE, (1 + satisfiable) / (1 + judged)) ^ 2
//
// where `judged` counts its instances that have a verdict, and `satisfiable` counts those that had a solution.

import { sha256 } from '../../support/files.js';
import { pickWeighted, type Random } from '../../support/random.js';

/**
 * The manners of making an instance, each with its weight before any verdict is known.
 * - `redrawn` ignores the inferred rules, and draws most arrays again.
 * - `loose` only ignores the inferred rules.
 * - `strict` obeys them.
 */
const PRIOR_WEIGHTS = { redrawn: 7, loose: 2, strict: 1 };
export type Manner = keyof typeof PRIOR_WEIGHTS;
const MANNERS = Object.keys(PRIOR_WEIGHTS) as Manner[];

/** This floor keeps every manner in use, because unsatisfiable instances can show faults too. */
const MIN_SATISFIABLE_SHARE = 0.1;

export class Manners {
  private readonly tallies = new Map(MANNERS.map((manner) => [manner, { satisfiable: 1, judged: 1 }]));
  /** The manner of each instance that has no verdict yet, by the hash of its text. */
  private readonly waiting = new Map<string, Manner>();

  choose(random: Random): Manner {
    const weights = [...this.tallies].map(
      ([manner, { satisfiable, judged }]) =>
        PRIOR_WEIGHTS[manner] * Math.max(MIN_SATISFIABLE_SHARE, satisfiable / judged) ** 2,
    );
    return MANNERS[pickWeighted(weights, random)];
  }

  made(text: string, manner: Manner): void {
    this.waiting.set(sha256(text), manner);
  }

  judged(hash: string, hasSolution: boolean): void {
    const manner = this.waiting.get(hash);
    const tally = manner && this.tallies.get(manner);
    this.waiting.delete(hash);
    if (!tally) return;
    tally.judged++;
    tally.satisfiable += Number(hasSolution);
  }
}
