// Decides from the journal whether a run that wants satisfiable instances asks its source for them.
import { sum } from 'simple-statistics';
import type { Evaluation } from '../../store/records.js';
import { tallyOf } from '../../store/samples.js';

/** So many of the latest plain candidates count, and at least half as many must be decided. */
const WINDOW = 12;
/** A run asks only while this share of them is unsatisfiable. */
const LEAST_SHARE = 0.4;
/** After so many requests in a row, a plain candidate shows whether they are still needed. */
const MOST_IN_A_ROW = 3;
/** What a request is taken to cost before one has been made. */
const FIRST_SECONDS = 5;

/**
 * Asking costs a search of some seconds, while an unsatisfiable candidate is often refuted at once. So a run spends on
 * asking only the time that such candidates have wasted, and what the solutions that it was given have saved.
 */
export class PlantingPolicy {
  /** The latest decided candidates that were not asked to have a solution. */
  private plain: Evaluation[] = [];
  private spareSeconds = 0;
  private readonly requests = { count: 0, seconds: 0, inARow: 0 };
  private counted = 0;

  /** `evaluations` are those of the journal, which only grows. */
  isAsking(evaluations: readonly Evaluation[]): boolean {
    for (; this.counted < evaluations.length; this.counted++) this.observe(evaluations[this.counted]);
    const { decided, unsatisfiable } = tallyOf(this.plain);
    const { count, seconds, inARow } = this.requests;
    if (2 * decided < WINDOW || unsatisfiable < LEAST_SHARE * decided || inARow >= MOST_IN_A_ROW) return false;
    // When drawing again gives nothing at all, any price is worth paying.
    const price = unsatisfiable === decided ? 0 : count > 0 ? seconds / count : FIRST_SECONDS;
    return this.spareSeconds >= price;
  }

  private observe(evaluation: Evaluation): void {
    const { hasKnownSolution, instanceType, cpuSeconds, generatorSeconds } = evaluation;
    const { requests } = this;
    if (evaluation.purpose === 'extreme') return;
    if (hasKnownSolution === undefined) {
      requests.inARow = 0;
      if (instanceType !== undefined) this.plain = [...this.plain.slice(1 - WINDOW), evaluation];
      if (instanceType === 'unsat') this.spareSeconds += cpuSeconds;
      return;
    }
    requests.count++;
    requests.inARow++;
    requests.seconds += generatorSeconds;
    const wasted = this.plain.filter((one) => one.instanceType === 'unsat').map((one) => one.cpuSeconds);
    const satisfiable = this.plain.length - wasted.length;
    const saved = satisfiable > 0 ? sum(wasted) / satisfiable : generatorSeconds;
    this.spareSeconds += (hasKnownSolution ? saved : 0) - generatorSeconds;
  }
}
