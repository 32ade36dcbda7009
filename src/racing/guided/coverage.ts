// The reward for one more accepted instance, which is greater where the run has few. For a configuration and a bin:
//
//   log reward = shortfall(bin) − a × log(relative count(bin))            (coverage of the band)
//              + b × distance − c × log(1 + density) − d × log(1 + density in the bin)    (coverage of the features)
//
// The distance is the mean distance to the latest accepted instances, in the space of `FeatureMap`. The densities are
// unnormalised kernel density estimates over those instances and the latest misses. The factors a to d are given below.
import { mean, sum } from 'simple-statistics';
import { clamp, squareDistance } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import type { Outcome } from '../tuner.js';
import { BINS, binOf } from './cost.js';
import { FeatureMap } from './feature-map.js';
import type { Weights } from './weights.js';

/** A bin's reward falls with this power of its count of instances, relative to the mean count (a above). */
const BIN_COUNT_POWER = 0.5;
/** This many instances are added to each count, so that the first few change the rewards little. */
const BIN_PSEUDOCOUNT = 3;
/** Each bin should hold at least this share of the accepted instances. */
const QUOTA_SHARE = 0.2;
/**
 * Each instance that a bin lacks of its quota raises its log reward by this much, times the square of the band's log
 * width. The width matters because the top of a wide band costs more.
 */
const SHORTFALL_GAIN = 0.1;
/** That rise is at most this many times the band's log width, since a bin may be impossible to reach. */
const MOST_SHORTFALL = 1.7;
/**
 * A higher reward gets a bin more instances per second, but the same trials may give other bins still more. So a bin
 * whose shortfall exceeds `MOST_SHORTFALL` also has a deficit, which favours the trials that succeed mostly in that
 * bin. The deficit grows by this much log reward for each further `MOST_SHORTFALL`.
 */
const DEFICIT_GAIN = 6;
/** A bin's deficit is at most this much log reward. */
const MOST_DEFICIT = 18;

/** Distances are measured to this many of the latest accepted instances, and to as many misses. */
const RECENT_INSTANCES = 100;
/** The radius of the density kernel. The distance between two uniform samples is about 1. */
const KERNEL_RADIUS = 0.2;
/** A reward falls with this power of the density of all instances (c above). */
const DENSITY_POWER = 0.35;
/** A reward also falls with this power of the density of the instances in its own bin (d above). */
const BIN_DENSITY_POWER = 0.7;
/** The mean distance between two accepted instances that the run aims for. */
const WANTED_SPREAD = 0.8;
/** The log reward for each unit of distance (b above) when the spread is the wanted one. */
const DISTANCE_WEIGHT = 0.5;
/** That weight grows by this much for each unit by which the spread falls short of the wanted one. */
const DISTANCE_WEIGHT_GAIN = 2;
/** The log reward for each unit of distance is at most this. */
const MOST_DISTANCE_WEIGHT = 1.2;
/** A distance that exceeds the present spread by more than this earns no further reward. */
const MOST_DISTANCE_BEYOND_SPREAD = 0.4;
/**
 * A reward for distance alone would fill the corners of the space. So, as in the energy distance, the distance to a
 * uniform sample is subtracted, with this weight.
 */
const CORNER_DISCOUNT = 0.7;
/** The mean square distance of a uniform sample from the origin, which follows from the scale of `FeatureMap`. */
const UNIFORM_VARIANCE = 0.5;

interface PlacedInstance {
  readonly configuration: Configuration;
  readonly bin?: number;
  place: Float64Array;
}

/** Both lists have one entry for each bin of the band, or for each of a ladder's finer parts. */
export interface Rewards {
  /** The reward for one more accepted instance in the bin. */
  readonly bins: readonly number[];
  /**
   * A trial's log reward rises by each bin's deficit, times the probability that a success of the trial lies in that
   * bin.
   */
  readonly deficits: readonly number[];
}

/** Remembers where accepted instances lie, in the band and among the features, and rewards emptier places. */
export class Coverage {
  private readonly map: FeatureMap;
  private readonly bins = new Array<number>(BINS).fill(0);
  private bandRewards: readonly number[] = new Array<number>(BINS).fill(1);
  private deficits: readonly number[] = new Array<number>(BINS).fill(0);
  private accepted: PlacedInstance[] = [];
  /** Misses add to the density too. Otherwise a region where trials fail would keep the reward of an unexplored one. */
  private misses: PlacedInstance[] = [];
  /** The mean distance between two of the latest accepted instances. */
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
      for (const one of [...this.accepted, ...this.misses]) one.place = this.map.place(one.configuration);
      if (this.accepted.length > 0) this.measureSpread();
    }
    if (isNew) this.add(configuration, outcome);
    else
      this.misses = [
        ...this.misses.slice(1 - RECENT_INSTANCES),
        { configuration, place: this.map.place(configuration) },
      ];
  }

  private add(configuration: Configuration, { difficulty = Number.NaN, advantage }: Outcome): void {
    const bin = Number.isNaN(difficulty) ? undefined : binOf(difficulty);
    const instance = { configuration, bin, place: this.map.place(configuration) };
    this.accepted = [...this.accepted.slice(1 - RECENT_INSTANCES), instance];
    this.measureSpread();
    if (bin === undefined) return;
    this.bins[bin]++;
    const total = sum(this.bins);
    // A run with two solvers has no quota, because a win is as good at any time and a beaten solver is stopped early.
    const width = advantage === undefined ? this.logWidth : 0;
    const rawShortfalls = this.bins.map((count) => SHORTFALL_GAIN * width * (QUOTA_SHARE * total - count));
    this.deficits = rawShortfalls.map(
      (rawShortfall) =>
        this.weights.emptyBand * clamp(DEFICIT_GAIN * (rawShortfall / MOST_SHORTFALL - 1), 0, MOST_DEFICIT),
    );
    this.bandRewards = this.bins.map((count, bin) => {
      const shortfall = width * clamp(rawShortfalls[bin], 0, MOST_SHORTFALL);
      const relativeCount = (count + BIN_PSEUDOCOUNT) / (total / BINS + BIN_PSEUDOCOUNT);
      return Math.exp(this.weights.emptyBand * (shortfall - BIN_COUNT_POWER * Math.log(relativeCount)));
    });
  }

  /** `noveltyWeight`, from 0 to 1, scales the part of the log reward that comes from coverage of the features. */
  rewards(configuration: Configuration, noveltyWeight: number): Rewards {
    const { accepted, spread, deficits } = this;
    if (accepted.length === 0) return { bins: this.bandRewards, deficits };
    const place = this.map.place(configuration);
    const binDensities = new Array<number>(BINS).fill(0);
    let [meanDistance, density] = [0, 0];
    for (const { bin, place: other } of accepted) {
      const squaredDistance = squareDistance(place, other);
      const contribution = kernel(squaredDistance);
      meanDistance += Math.sqrt(squaredDistance) / accepted.length;
      density += contribution;
      if (bin !== undefined) binDensities[bin] += contribution;
    }
    let missDensity = 0;
    for (const miss of this.misses) missDensity += kernel(squareDistance(place, miss.place));
    const toUniform = Math.sqrt(place.reduce((squares, value) => squares + value * value, UNIFORM_VARIANCE));
    const distance = Math.min(meanDistance, spread + MOST_DISTANCE_BEYOND_SPREAD) - CORNER_DISCOUNT * toUniform;
    const distanceWeight = clamp(
      DISTANCE_WEIGHT + DISTANCE_WEIGHT_GAIN * (WANTED_SPREAD - spread),
      0,
      MOST_DISTANCE_WEIGHT,
    );
    const novelty = distanceWeight * distance - DENSITY_POWER * Math.log1p(density + missDensity);
    const weight = noveltyWeight * this.weights.spread;
    const bins = this.bandRewards.map(
      (reward, bin) =>
        reward * Math.exp(weight * (novelty - BIN_DENSITY_POWER * Math.log1p(binDensities[bin] + missDensity / BINS))),
    );
    return { bins, deficits };
  }

  private measureSpread(): void {
    const places = this.accepted.map(({ place }) => place);
    // An instance's distance to itself counts as the wanted spread, which steadies the mean while there are few
    // instances.
    const between = (a: Float64Array, b: Float64Array) => (a === b ? WANTED_SPREAD : Math.sqrt(squareDistance(a, b)));
    this.spread = mean(places.map((one) => mean(places.map((other) => between(one, other)))));
  }
}

/** A rational quadratic kernel, which is 1 at no distance and a quarter at `KERNEL_RADIUS`. */
function kernel(squaredDistance: number): number {
  return 1 / (1 + squaredDistance / KERNEL_RADIUS ** 2) ** 2;
}
