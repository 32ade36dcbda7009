import { quantile } from 'simple-statistics';
import type { Configuration, Outcome, ParameterSpace, Trial, TunerOptions } from '../../src/racing/index.js';
import { configurationKey, sampleConfiguration } from '../../src/racing/index.js';
import { normalCdf, normalQuantile } from '../../src/racing/statistics.js';
import { type Random, seededRandom } from '../../src/support/random.js';

export interface Band {
  readonly min: number;
  readonly max: number;
}

/** A simulated generator and solver. */
export interface Landscape {
  /** What a tuner is told of it. */
  readonly options: Pick<TunerOptions, 'space' | 'bandRatio' | 'givesUp' | 'lines' | 'evenOver'>;
  readonly space: ParameterSpace;
  evaluate(trial: Trial): Outcome & { readonly cpuSeconds: number };
}

/** `x` holds each parameter as a share of its largest value, turned round where smaller means harder. */
interface Family {
  readonly dimensions: number;
  /** The share of the space whose typical search time is below the middle of the band. */
  readonly easyShare: number;
  /** Of the log search time, between instances of one configuration. */
  readonly noise: number;
  /** The same between neighbouring configurations. */
  readonly roughness?: number;
  /** The typical log search time, but for a constant. */
  hardness(x: readonly number[]): number;
  /** The chance that an instance is refuted at once. */
  trivial?(x: readonly number[]): number;
  generatorFails?(x: readonly number[]): boolean;
  generatorSeconds?(x: readonly number[]): number;
  forbids?(x: readonly number[]): boolean;
  /** Makes the goal discriminating: the typical log of the base solver's search time over the favoured one's. */
  lead?(x: readonly number[]): number;
}

const { log, exp, sqrt, sin } = Math;
const step = (z: number) => 1 / (1 + exp(-z));

export const FAMILIES: Readonly<Record<string, Family>> = {
  // Nearly everything times out.
  steep: { dimensions: 6, easyShare: 0.07, noise: 1, hardness: (x) => 30 * x[0] * sqrt(x[1]) + 3 * log(x[0] * x[2]) },
  // Nearly everything is trivial, and flattening hides the way up.
  corner: { dimensions: 8, easyShare: 0.985, noise: 1, hardness: (x) => 9 * x[0] * x[1] + 2 * log(x[2]) + 3 * x[3] },
  // Hard only near a ratio of two parameters, and unsatisfiable at once beyond it.
  phase: {
    dimensions: 5,
    easyShare: 0.75,
    noise: 1.2,
    hardness: (x) => 26 * x[0] * exp(-(log(x[1] / x[2] / 0.7) ** 2)) + 2 * x[3],
    trivial: (x) => step(-6 * log(x[1] / x[2] / 0.5)),
  },
  // The generator mostly fails, and is slow on large sizes.
  fragile: {
    dimensions: 10,
    easyShare: 0.2,
    noise: 1.2,
    hardness: (x) => 14 * x[0] + 3 * log(x[1]) + 4 * x[2] * x[3] - 2 * x[4],
    generatorFails: (x) => x[5] < 0.8 * x[1] || x[6] + x[7] < 0.7,
    generatorSeconds: (x) => 40 * (x[0] * x[8]) ** 2,
    forbids: (x) => x[2] > x[9] + 0.2,
  },
  // Large instances are either trivial or hopeless.
  bimodal: {
    dimensions: 7,
    easyShare: 0.15,
    noise: 1.8,
    hardness: (x) => 24 * x[0] + 2.5 * log(x[1]) + 3 * x[2],
    trivial: (x) => 0.1 + 0.85 * step(9 * (x[0] + x[3] - x[4] - 0.3)),
  },
  // Waves and jumps that no polynomial follows.
  rugged: {
    dimensions: 4,
    easyShare: 0.15,
    noise: 0.8,
    roughness: 1.5,
    hardness: (x) => 16 * x[0] + 3 * log(x[1]) + 2.5 * sin(11 * x[2]) + (x[3] > 0.6 ? 4 : 0),
  },
  // The favoured solver wins in one part of the space only.
  'two-solvers': {
    dimensions: 6,
    easyShare: 0.25,
    noise: 1,
    hardness: (x) => 18 * x[0] + 3 * log(x[1]) + 3 * x[2],
    lead: (x) => 4 * x[3] - 3 * x[2] - 2,
  },
};

const RANGES = [
  [1, 50],
  [2, 20],
  [5, 100],
  [1, 12],
  [10, 1000],
];
const REVERSED_SHARE = 0.3;
/** A beaten base solver is stopped at this multiple of the favoured solver's time. */
const MAX_RATIO = 10;
/** The correlation of a neighbour's luck with its parent's. */
const LIKENESS = 0.5;

export function gaussian(random: Random): number {
  return normalQuantile(1e-9 + random() * (1 - 2e-9));
}

/** A member of a family. The seed chooses the ranges, and which parameters are turned round. */
export function makeLandscape(name: string, band: Band, seed: number): Landscape {
  const family = FAMILIES[name];
  const random = seededRandom(seed, name);
  const axes = Array.from({ length: family.dimensions }, (_, index) => {
    const [min, max] = RANGES[Math.floor(random() * RANGES.length)];
    return { kind: 'integer' as const, name: `p${index}`, min, max, reversed: random() < REVERSED_SHARE };
  });
  const shares = (configuration: Configuration) =>
    axes.map(({ name, min, max, reversed }) => {
      const value = Number(configuration[name]);
      return (reversed ? min + max - value : value) / max;
    });
  const space: ParameterSpace = { parameters: axes, isForbidden: (given) => family.forbids?.(shares(given)) ?? false };
  const survey = Array.from({ length: 600 }, () => family.hardness(shares(sampleConfiguration(space, random))));
  const offset = log(band.min * band.max) / 2 - quantile(survey, family.easyShare);
  const difficultyOf = (seconds: number) => log(Math.min(seconds, band.max) / band.min) / log(band.max / band.min);
  const generatorLimit = Math.max(5, band.max / 4);

  const lucks = new Map<number, Readonly<Record<string, number>>>();

  const evaluate = ({ configuration, id, parent, giveUpAt = 1 }: Trial): ReturnType<Landscape['evaluate']> => {
    const x = shares(configuration);
    const luck = seededRandom(seed, 'instance', id);
    if (family.generatorFails?.(x)) return { penalty: Infinity, cpuSeconds: 0.05 };
    const generation =
      (0.05 + (family.generatorSeconds?.(x) ?? 0.2 * x[0] * x[1]) * (generatorLimit / 5)) * exp(0.3 * gaussian(luck));
    if (generation > generatorLimit) return { penalty: 1, cpuSeconds: generatorLimit };

    const overhead = generation + 0.1;
    const flattening = (0.1 + 0.25 * x[0] * x[1]) * exp(0.15 * gaussian(luck));
    const jump = family.roughness
      ? family.roughness * gaussian(seededRandom(seed, configurationKey(configuration)))
      : 0;
    const own: Record<string, number> = {};
    lucks.set(id, own);
    const inherit = (name: string): number => {
      const [fresh, old] = [gaussian(luck), lucks.get(parent ?? 0)?.[name]];
      own[name] = old === undefined ? fresh : LIKENESS * old + sqrt(1 - LIKENESS ** 2) * fresh;
      return own[name];
    };
    const isTrivial = normalCdf(inherit('trivial')) < (family.trivial?.(x) ?? 0);
    const search = isTrivial ? 0 : exp(offset + family.hardness(x) + jump + family.noise * inherit('search'));
    const seconds = flattening + search;
    const preparation = flattening / band.min;
    if (!family.lead) {
      const limit = band.min * (band.max / band.min) ** giveUpAt;
      const [censored, used] = [seconds > limit, Math.min(seconds, limit)];
      const accepted = seconds >= band.min && !censored;
      const difficulty = censored ? giveUpAt : difficultyOf(used);
      const satisfiable = censored ? undefined : !isTrivial;
      return {
        penalty: accepted ? -1 : 0,
        accepted,
        cpuSeconds: overhead + used,
        difficulty,
        censored,
        preparation,
        satisfiable,
      };
    }

    const favoured = flattening + search / exp(family.lead(x) + 0.8 * inherit('lead'));
    if (favoured > band.max) return { penalty: 0, cpuSeconds: overhead + band.max, difficulty: 1, censored: true };
    const limit = Math.min(band.max, Math.max(2 * band.min, MAX_RATIO * favoured));
    const base = Math.min(seconds, limit);
    return {
      penalty: base < band.min ? 0 : -base / favoured,
      accepted: base >= band.min && base > favoured,
      cpuSeconds: overhead + favoured + base,
      difficulty: difficultyOf(base),
      censored: seconds > limit,
      preparation,
      advantage: log(base / favoured),
    };
  };
  return { space, options: { space, bandRatio: band.max / band.min, givesUp: !family.lead }, evaluate };
}
