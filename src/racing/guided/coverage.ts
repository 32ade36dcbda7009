import { mean, sum } from 'simple-statistics';
import { clamp } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import type { Outcome } from '../tuner.js';
import { BINS, binOf } from './cost.js';
import { FeatureMap } from './feature-map.js';
import type { Weights } from './weights.js';

/** Distances are measured to this many of the latest instances. */
const REMEMBERED = 100;
/** Added to the count of each part of the band, so that the first few instances sway no reward much. */
const PSEUDOCOUNT = 3;
/** A part of the band that cannot be reached must not draw every trial, so its shortfall earns at most this log factor. */
const MOST_SHORTFALL = 4;

interface Occupant {
  readonly configuration: Configuration;
  readonly bin?: number;
  place: Float64Array;
}

/** Remembers where accepted instances lie, in the band and among the features, and rewards emptier places. */
export class Coverage {
  private readonly map: FeatureMap;
  private readonly bins = new Array<number>(BINS).fill(0);
  private bandRewards: readonly number[] = new Array<number>(BINS).fill(1);
  private occupants: Occupant[] = [];
  /** The mean distance between two of them, where uniform samples have about 1. */
  private spread = 0;
  private distanceWeight = 0;

  constructor(
    parameters: readonly Parameter[],
    private readonly weights: Weights,
  ) {
    this.map = new FeatureMap(parameters);
  }

  observe(configuration: Configuration, { features = {} }: Outcome): void {
    if (!this.map.observe(configuration, features)) return;
    for (const occupant of this.occupants) occupant.place = this.map.place(occupant.configuration);
    this.measureSpread();
  }

  add(configuration: Configuration, difficulty = Number.NaN): void {
    const bin = Number.isNaN(difficulty) ? undefined : binOf(difficulty);
    const occupant = { configuration, bin, place: this.map.place(configuration) };
    this.occupants = [...this.occupants.slice(1 - REMEMBERED), occupant];
    this.measureSpread();
    if (bin === undefined) return;
    this.bins[bin]++;
    const { emptyBand, shortfall, quota } = this.weights;
    const total = sum(this.bins);
    this.bandRewards = this.bins.map(
      (count) =>
        ((count + PSEUDOCOUNT) / (total / BINS + PSEUDOCOUNT)) ** -emptyBand *
        Math.exp(clamp(shortfall * (quota * total - count), 0, MOST_SHORTFALL)),
    );
  }

  /** For one more instance of a configuration, in each part of the band. `boldness`, up to 1, scales the part of its place. */
  rewards(configuration: Configuration, boldness: number): readonly number[] {
    const { occupants, weights } = this;
    if (occupants.length === 0) return this.bandRewards;
    const place = this.map.place(configuration);
    const crowds = new Array<number>(BINS).fill(0);
    let [remoteness, crowd] = [0, 0];
    for (const { bin, place: other } of occupants) {
      const square = squareDistance(place, other);
      const nearness = 1 / (1 + square / weights.radius ** 2) ** 2;
      remoteness += Math.sqrt(square) / occupants.length;
      crowd += nearness;
      if (bin !== undefined) crowds[bin] += nearness;
    }
    const distance = Math.min(remoteness, this.spread + weights.reach);
    const novelty = this.distanceWeight * distance - weights.crowding * Math.log1p(crowd);
    return this.bandRewards.map(
      (reward, bin) => reward * Math.exp(boldness * (novelty - weights.binCrowding * Math.log1p(crowds[bin]))),
    );
  }

  private measureSpread(): void {
    const { wantedSpread, spread, gain, most } = this.weights;
    const places = this.occupants.map(({ place }) => place);
    if (places.length === 0) return;
    // Each instance's distance to itself counts as the wanted one, which steadies the figure while there are few.
    this.spread = mean(
      places.map((one) =>
        mean(places.map((other) => (one === other ? wantedSpread : Math.sqrt(squareDistance(one, other))))),
      ),
    );
    this.distanceWeight = spread * clamp(1 + gain * (wantedSpread - this.spread), 0, most);
  }
}

function squareDistance(a: Float64Array, b: Float64Array): number {
  let squares = 0;
  for (let axis = 0; axis < a.length; axis++) squares += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return squares;
}
