import { sum } from 'simple-statistics';
import { countValues } from '../scale.js';
import type { Basis, Point } from './basis.js';
import { BINS, binOf } from './surrogate.js';
import type { Tuning } from './tuning.js';

const SLICES = 4;

/** Counts where accepted instances lie, in the band and along each parameter, and rewards the emptier places. */
export class Coverage {
  /** Of one more instance in each bin of the band. */
  worth: readonly number[] = new Array<number>(BINS).fill(1);
  private readonly bins = new Array<number>(BINS).fill(0);
  private readonly slices: number[][];
  private total = 0;

  constructor(
    basis: Basis,
    private readonly tuning: Tuning,
  ) {
    this.slices = basis.tunable.map((parameter) => new Array<number>(Math.min(SLICES, countValues(parameter))).fill(0));
  }

  add({ positions }: Point, difficulty: number | undefined): void {
    this.total++;
    for (const [axis, counts] of this.slices.entries()) counts[sliceOf(positions[axis], counts)]++;
    if (difficulty === undefined) return;
    this.bins[binOf(difficulty)]++;
    const cushion = this.tuning.bandPrior + 0.02 * sum(this.bins);
    this.worth = this.bins.map((count) => (count + cushion) ** -this.tuning.bandReward);
  }

  /** The log of a reward: 0 where the accepted instances are as dense as an even spread would make them. */
  novelty({ positions }: Point): number {
    let crowding = 1;
    const cushion = 2 + 0.05 * this.total;
    for (let axis = 0; axis < positions.length; axis++) {
      const counts = this.slices[axis];
      crowding *= (counts[sliceOf(positions[axis], counts)] + cushion) / (this.total / counts.length + cushion);
    }
    return (-this.tuning.novelty * Math.log(crowding)) / Math.sqrt(Math.max(1, positions.length));
  }
}

function sliceOf(position: number, counts: readonly number[]): number {
  return Math.min(counts.length - 1, Math.floor(position * counts.length));
}
