import { sha256 } from '../../support/files.js';
import { pickWeighted, type Random } from '../../support/random.js';

/**
 * How far an instance departs from the samples, each with its weight at the start. `redrawn` ignores the inferred rules
 * and draws most arrays again, `loose` only ignores the rules, and `strict` keeps them.
 */
const WEIGHTS = { redrawn: 7, loose: 2, strict: 1 };
export type Manner = keyof typeof WEIGHTS;
const MANNERS = Object.keys(WEIGHTS) as Manner[];

/** No manner is given up, since unsatisfiable instances show faults too. */
const LEAST_SHARE = 0.1;

/** Some models refuse or refute nearly all data that breaks the samples' rules. The manners that give solutions gain weight. */
export class Manners {
  private readonly tallies = new Map(MANNERS.map((manner) => [manner, { solved: 1, judged: 1 }]));
  /** By the hash of each instance that has no verdict yet. */
  private readonly waiting = new Map<string, Manner>();

  choose(random: Random): Manner {
    const weights = [...this.tallies].map(
      ([manner, { solved, judged }]) => WEIGHTS[manner] * Math.max(LEAST_SHARE, solved / judged) ** 2,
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
    tally.solved += Number(hasSolution);
  }
}
