// Counts what a run has tried since it last came closer to a band that it has never met.
import type { Outcome } from '../tuner.js';
import { sideOf } from './results.js';

/** A run has come closer when its best closeness has risen by this much, which is a fifth more time. */
const PROGRESS = 0.2;
/** Besides the source's lines, this many paths must have failed, and this many more for each parameter. */
const [LEAST_PATHS, PATHS_PER_PARAMETER] = [2, 2];
/** So many trials must have missed in all. A band that is met one time in sixteen is then found with a chance of 95%. */
const LEAST_TRIALS = 46;
/** So many changes to the closest instance must have failed. */
const LEAST_STEPS = 30;

export class VainSearch {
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
    return this.steps >= LEAST_STEPS;
  }

  observe(outcome: Outcome, { endsPath, isStep }: { readonly endsPath: boolean; readonly isStep: boolean }): void {
    const { closeness = -Infinity } = outcome;
    this.hasMetBand ||= sideOf(outcome) === 'band';
    this.trials++;
    this.paths += Number(endsPath);
    this.steps += Number(isStep);
    if (closeness <= this.closest + PROGRESS) return;
    this.closest = closeness;
    this.startAgain();
  }

  startAgain(): void {
    this.trials = this.paths = this.steps = 0;
  }
}
