import { mean, sum } from 'simple-statistics';
import { clamp, squareDistance } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import type { Outcome } from '../tuner.js';
import { BINS, binOf } from './cost.js';
import { FeatureMap } from './feature-map.js';
import type { Weights } from './weights.js';

/** A bin's reward falls with this power of its count, to which `PSEUDOCOUNT` is added so that the first few sway it little. */
const [FULLNESS, PSEUDOCOUNT] = [0.5, 3];
/**
 * Each instance that a bin lacks of this share raises its log reward by `gain`, times the square of the band's log
 * width, since the top of a wide band costs more. A bin that cannot be reached gains no more than `most` times that width.
 */
const QUOTA = { share: 0.2, gain: 0.1, most: 1.7 };
/**
 * A reward only gets a bin more instances per second, and they may come with many more of other bins. So a bin that lacks
 * more than its reward can answer for is in arrears: by `gain` for each further lack of that size, up to `most`.
 */
const ARREARS = { gain: 6, most: 18 };

/** Distances are measured to this many of the latest instances. Those between uniform samples are about 1. */
const REMEMBERED = 100;
/** An instance crowds those within about this distance. */
const RADIUS = 0.2;
/** A reward falls with these powers of the crowd: in the whole band, and in its own bin. */
const CROWDING = { band: 0.35, bin: 0.7 };
/** The weight of distance is `atWanted` when the spread is the wanted one, and grows by `gain` for each unit that it falls short. */
const DISTANCE = { wanted: 0.8, atWanted: 0.5, gain: 2, most: 1.2 };
/** Going further than this beyond the present spread earns nothing more. */
const REACH = 0.4;
/** Distance alone would fill the corners. As in the energy distance, this much of that to a uniform sample is taken off. */
const CORNER_DISCOUNT = 0.7;

interface Occupant {
  readonly configuration: Configuration;
  readonly bin?: number;
  place: Float64Array;
}

/** For each bin of the band. */
export interface Rewards {
  /** For one more instance. */
  readonly bins: readonly number[];
  /** Times the bin's share of a trial's chance, this is added to the trial's log reward. */
  readonly arrears: readonly number[];
}

/** Remembers where accepted instances lie, in the band and among the features, and rewards emptier places. */
export class Coverage {
  private readonly map: FeatureMap;
  private readonly bins = new Array<number>(BINS).fill(0);
  private bandRewards: readonly number[] = new Array<number>(BINS).fill(1);
  private arrears: readonly number[] = new Array<number>(BINS).fill(0);
  private occupants: Occupant[] = [];
  /** A place that has been tried in vain is not empty for want of trying, so these crowd it too. */
  private misses: Occupant[] = [];
  /** The mean distance between two occupants. */
  private spread = 0;

  constructor(
    parameters: readonly Parameter[],
    private readonly logWidth: number,
    private readonly weights: Weights,
  ) {
    this.map = new FeatureMap(parameters);
  }

  observe(configuration: Configuration, outcome: Outcome, isNew: boolean): void {
    if (this.map.observe(configuration, outcome.features ?? {})) {
      for (const one of [...this.occupants, ...this.misses]) one.place = this.map.place(one.configuration);
      if (this.occupants.length > 0) this.measureSpread();
    }
    if (isNew) this.add(configuration, outcome);
    else this.misses = [...this.misses.slice(1 - REMEMBERED), { configuration, place: this.map.place(configuration) }];
  }

  private add(configuration: Configuration, { difficulty = Number.NaN, advantage }: Outcome): void {
    const bin = Number.isNaN(difficulty) ? undefined : binOf(difficulty);
    const occupant = { configuration, bin, place: this.map.place(configuration) };
    this.occupants = [...this.occupants.slice(1 - REMEMBERED), occupant];
    this.measureSpread();
    if (bin === undefined) return;
    this.bins[bin]++;
    const total = sum(this.bins);
    // A win is as good at any time, and a beaten solver is stopped early, so two solvers get no quota.
    const width = advantage === undefined ? this.logWidth : 0;
    const lacks = this.bins.map((count) => QUOTA.gain * width * (QUOTA.share * total - count));
    this.arrears = lacks.map(
      (lack) => this.weights.emptyBand * clamp(ARREARS.gain * (lack / QUOTA.most - 1), 0, ARREARS.most),
    );
    this.bandRewards = this.bins.map((count, bin) => {
      const shortfall = width * clamp(lacks[bin], 0, QUOTA.most);
      const fullness = (count + PSEUDOCOUNT) / (total / BINS + PSEUDOCOUNT);
      return Math.exp(this.weights.emptyBand * (shortfall - FULLNESS * Math.log(fullness)));
    });
  }

  /** `boldness`, up to 1, is how much the configuration's place counts. */
  rewards(configuration: Configuration, boldness: number): Rewards {
    const { occupants, spread, arrears } = this;
    if (occupants.length === 0) return { bins: this.bandRewards, arrears };
    const place = this.map.place(configuration);
    const crowds = new Array<number>(BINS).fill(0);
    let [remoteness, crowd] = [0, 0];
    for (const { bin, place: other } of occupants) {
      const square = squareDistance(place, other);
      const nearness = nearnessAt(square);
      remoteness += Math.sqrt(square) / occupants.length;
      crowd += nearness;
      if (bin !== undefined) crowds[bin] += nearness;
    }
    let tried = 0;
    for (const miss of this.misses) tried += nearnessAt(squareDistance(place, miss.place));
    const toUniform = Math.sqrt(place.reduce((squares, value) => squares + value * value, 0.5));
    const distance = Math.min(remoteness, spread + REACH) - CORNER_DISCOUNT * toUniform;
    const distanceWeight = clamp(DISTANCE.atWanted + DISTANCE.gain * (DISTANCE.wanted - spread), 0, DISTANCE.most);
    const novelty = distanceWeight * distance - CROWDING.band * Math.log1p(crowd + tried);
    const weight = boldness * this.weights.spread;
    const bins = this.bandRewards.map(
      (reward, bin) => reward * Math.exp(weight * (novelty - CROWDING.bin * Math.log1p(crowds[bin] + tried / BINS))),
    );
    return { bins, arrears };
  }

  private measureSpread(): void {
    const places = this.occupants.map(({ place }) => place);
    // Each instance's distance to itself counts as the wanted one, which steadies the figure while there are few.
    const between = (a: Float64Array, b: Float64Array) => (a === b ? DISTANCE.wanted : Math.sqrt(squareDistance(a, b)));
    this.spread = mean(places.map((one) => mean(places.map((other) => between(one, other)))));
  }
}

function nearnessAt(square: number): number {
  return 1 / (1 + square / RADIUS ** 2) ** 2;
}
