// The stopping rule for a run that has never had a time in its band. It counts what the run has tried since it last
// came closer, and says when that is enough to call the band empty.
import type { Outcome } from '../tuner.js';
import { sideOf } from './results.js';

/** A run has come closer when its best closeness has risen by more than this, which is about a fifth more time. */
const LEAST_PROGRESS = 0.2;
/** Before it stops, a run must have given up this many paths besides one for each of the source's lines. */
const LEAST_PATHS = 2;
/** It must also have given up this many more paths for each tunable parameter. */
const PATHS_PER_PARAMETER = 2;
/**
 * This many trials must have missed. A band that one trial in sixteen meets is then found with a chance of about 95%.
 */
const LEAST_TRIALS = 46;
/** If the run can climb, this many steps of a climb must have failed too. */
const LEAST_CLIMBING_STEPS = 30;

export class StoppingRule {
  hasMetBand = false;
  private readonly pathsNeeded: number;
  private closest = -Infinity;
  private trials = 0;
  private paths = 0;
  private steps = 0;

  constructor(lines: number, parameters: number) {
    this.pathsNeeded = lines + LEAST_PATHS + PATHS_PER_PARAMETER * parameters;
  }

  get hasTriedEnoughPaths(): boolean {
    return this.paths >= this.pathsNeeded && this.trials >= LEAST_TRIALS;
  }

  get hasClimbedEnough(): boolean {
    return this.steps >= LEAST_CLIMBING_STEPS;
  }

  observe(outcome: Outcome, { endsPath, isStep }: { readonly endsPath: boolean; readonly isStep: boolean }): void {
    const { closeness = -Infinity } = outcome;
    this.hasMetBand ||= sideOf(outcome) === 'band';
    this.trials++;
    this.paths += Number(endsPath);
    this.steps += Number(isStep);
    if (closeness <= this.closest + LEAST_PROGRESS) return;
    this.closest = closeness;
    this.resetCounts();
  }

  resetCounts(): void {
    this.trials = this.paths = this.steps = 0;
  }
}
