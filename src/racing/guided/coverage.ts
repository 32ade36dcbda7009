import { mean, sum } from 'simple-statistics';
import { clamp, countValues } from '../scale.js';
import type { Basis, Point } from './basis.js';
import { BINS, binOf } from './cost.js';
import type { Weights } from './weights.js';

/** Each parameter's range is cut into this many slices. */
const SLICES = 4;
/** Distances are measured to this many of the latest instances. */
const NEIGHBOURS = 24;
/** Distance is rewarded more while instances are closer together than this share of uniform samples' distance. */
const WANTED_SPREAD = 0.78;

/** Going further than this beyond the present spread earns nothing more. */
const REACH = 0.4;
/** The weight of distance: `atTarget` when the spread is the wanted one, and `gain` more for each unit that it falls short. */
const DISTANCE_WEIGHT = { atTarget: 1.3, gain: 6, most: 3 };
/** The weight of the crowding of a parameter's slice, beside that of distance. */
const CROWDING_WEIGHT = 0.1;
/** How much of a point's distance to a uniform sample is taken off its distance to the instances. */
const CORNER_DISCOUNT = 0.8;
/** Added to every count, so that the first few instances sway no reward much: a number, and a share of all instances. */
const PSEUDOCOUNTS = { bin: { fixed: 3, share: 0.02 }, slice: { fixed: 2, share: 0.05 } };
/** The reward for spread is 0 with `from` parameters, and whole with `over` more. */
const ROOM = { from: 0.7, over: 3 };
/** Of a uniform position in 0..1. The squared distance between two is twice this on average. */
const UNIFORM_VARIANCE = 1 / 12;

function sliceOf(position: number, counts: readonly number[]): number {
  return Math.min(counts.length - 1, Math.floor(position * counts.length));
}

/** Remembers where accepted instances lie, in the band and in the parameter space, and rewards emptier places. */
export class Coverage {
  /** For one more instance in each bin of the band. */
  rewards: readonly number[] = new Array<number>(BINS).fill(1);
  private readonly bins = new Array<number>(BINS).fill(0);
  private readonly slices: readonly number[][];
  /** About the mean distance between uniform samples. */
  private readonly diameter: number;
  private latest: readonly (readonly number[])[] = [];
  private total = 0;
  private spread = 0;
  private distanceWeight = 0;

  constructor(
    { tunable }: Basis,
    private readonly weights: Weights,
  ) {
    this.slices = tunable.map((parameter) => new Array<number>(Math.min(SLICES, countValues(parameter))).fill(0));
    this.diameter = Math.sqrt(Math.max(1, tunable.length) / (0.5 / UNIFORM_VARIANCE));
  }

  add({ positions }: Point, difficulty = Number.NaN): void {
    this.total++;
    for (const [axis, counts] of this.slices.entries()) counts[sliceOf(positions[axis], counts)]++;
    this.latest = [...this.latest.slice(1 - NEIGHBOURS), positions];
    // Each instance's distance to itself counts as the wanted one, which steadies the figure while there are few.
    this.spread = mean(this.latest.map((other) => this.remoteness(other))) + WANTED_SPREAD / this.latest.length;
    const { atTarget, gain, most } = DISTANCE_WEIGHT;
    this.distanceWeight = clamp(atTarget + gain * (WANTED_SPREAD - this.spread), 0, most);

    if (Number.isNaN(difficulty)) return;
    this.bins[binOf(difficulty)]++;
    const pseudocount = PSEUDOCOUNTS.bin.fixed + PSEUDOCOUNTS.bin.share * sum(this.bins);
    this.rewards = this.bins.map((count) => (count + pseudocount) ** -this.weights.emptyBand);
  }

  /** The log of a factor on a configuration's reward. */
  novelty({ positions }: Point): number {
    if (this.total === 0) return 0;
    const pseudocount = PSEUDOCOUNTS.slice.fixed + PSEUDOCOUNTS.slice.share * this.total;
    let crowding = 0;
    let eccentricity = 0;
    for (let axis = 0; axis < positions.length; axis++) {
      const counts = this.slices[axis];
      crowding += Math.log(counts[sliceOf(positions[axis], counts)] + pseudocount);
      eccentricity += (positions[axis] - 0.5) ** 2 + UNIFORM_VARIANCE;
    }
    // Distance alone would fill the corners. As in the energy distance, that to a uniform sample is taken off.
    const distance =
      Math.min(this.remoteness(positions), this.spread + REACH) -
      (CORNER_DISCOUNT * Math.sqrt(eccentricity)) / this.diameter;
    // With few parameters, the band leaves little room to spread.
    const room = clamp((positions.length - ROOM.from) / ROOM.over, 0, 1);
    return this.weights.spread * room * (this.distanceWeight * distance - (CROWDING_WEIGHT * crowding) / this.diameter);
  }

  private remoteness(positions: readonly number[]): number {
    let total = 0;
    for (const other of this.latest) {
      let squares = 0;
      for (let axis = 0; axis < positions.length; axis++) {
        const gap = positions[axis] - other[axis];
        squares += gap * gap;
      }
      total += Math.sqrt(squares);
    }
    return total / this.latest.length / this.diameter;
  }
}
