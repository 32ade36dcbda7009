// Decides from the journal whether a run that wants satisfiable instances asks its source for them.
import type { Evaluation } from '../../store/records.js';
import { tallyOf } from '../../store/samples.js';

/** So many of the latest candidates count, and at least half as many must be decided. */
const WINDOW = 12;
/** Asking starts when this share of the decided candidates is unsatisfiable. */
const STARTING_SHARE = 0.4;
/** It goes on while that share stays below this part of what it was then. */
const HELPFUL_RATIO = 0.75;

/** Asking costs a search for each candidate. It starts when many are unsatisfiable, and ends for good if it does not help. */
export class PlantingPolicy {
  private state: 'waiting' | 'asking' | 'ended' = 'waiting';
  private recent: Evaluation[] = [];
  private shareBefore = 0;
  private counted = 0;

  /** `evaluations` are those of the journal, which only grows. */
  isAsking(evaluations: readonly Evaluation[]): boolean {
    for (; this.counted < evaluations.length; this.counted++) this.observe(evaluations[this.counted]);
    return this.state === 'asking';
  }

  private observe(evaluation: Evaluation): void {
    const counts = this.state === 'waiting' ? evaluation.instanceType : evaluation.hasKnownSolution;
    if (this.state === 'ended' || counts === undefined) return;
    this.recent = [...this.recent.slice(1 - WINDOW), evaluation];
    const { decided, unsatisfiable } = tallyOf(this.recent);
    const share = 2 * decided >= WINDOW ? unsatisfiable / decided : 0;
    if (this.state === 'waiting') {
      if (share >= STARTING_SHARE) [this.state, this.shareBefore, this.recent] = ['asking', share, []];
    } else if (this.recent.length === WINDOW) {
      const isAnyKnown = this.recent.some(({ hasKnownSolution }) => hasKnownSolution);
      if (!isAnyKnown || share >= HELPFUL_RATIO * this.shareBefore) this.state = 'ended';
    }
  }
}
