// Simulated problems whose formulas were fitted roughly to runs of the embedded Chuffed: two with a phase transition,
// and a family of runs from samples.

import type { Configuration, Parameter, Trial } from '../../src/racing/index.js';
import type { Line } from '../../src/racing/lines.js';
import { normalCdf } from '../../src/racing/statistics.js';
import { seededRandom } from '../../src/support/random.js';
import { type Band, gaussian, type Landscape } from './landscapes.js';

const { log, exp, sqrt, max } = Math;

/** What is typical of a configuration's instances. Times are in seconds. */
interface Typical {
  readonly chanceSatisfiable: number;
  /** The mean and the deviation of the log search time, for a satisfiable instance and for another. */
  readonly solving: readonly [number, number];
  readonly refuting: readonly [number, number];
  readonly flattening: number;
  readonly generating: number;
}

const integer = (name: string, min: number, max: number, log = false): Parameter => ({
  kind: 'integer',
  name,
  min,
  max,
  log,
});

function threeSat({ n, percent }: Configuration): Typical {
  const [size, ratio] = [Number(n), Number(percent) / 100];
  const refuting = -9 + 0.052 * size * (4.26 / ratio) ** 1.15;
  return {
    chanceSatisfiable: normalCdf(((4.26 - ratio) * size ** 0.66) / 5),
    solving: [Math.min(refuting - 1, -7 + 0.04 * size * (max(0, ratio - 3.2) / 1.06) ** 1.3), 1.6],
    refuting: [refuting, 0.45],
    flattening: 0.15 + (size * ratio) / 18_000,
    generating: 0.05 + (size * ratio) / 5000,
  };
}

function colouring({ n, colours, tenths }: Configuration): Typical {
  const [size, level] = [Number(n), Number(colours) - 3];
  const density = Number(tenths) / 10 / [4.7, 8.7, 14][level];
  const refuting = -6.5 + [0.035, 0.1, 0.19][level] * size * density ** [-2.2, -1.4, -1.2][level];
  return {
    chanceSatisfiable: normalCdf((1 - density) * size ** 0.66),
    solving: [
      Math.min(refuting - 1, -7 + [0.03, 0.09, 0.15][level] * size * (max(0, density - 0.7) / 0.3) ** 1.3),
      1.6,
    ],
    refuting: [refuting, 1],
    flattening: 0.13 + (size * Number(tenths)) / 1e6,
    generating: 0.03 + (size * Number(tenths)) / 3e5,
  };
}

/** The seed chooses how steep, how noisy and how fragile the problem is, and where each sample meets the band. */
function sampled(seed: number): {
  parameters: Parameter[];
  lines: Line[];
  typical: (values: Configuration) => Typical;
} {
  const random = seededRandom(seed, 'sampled');
  const between = (low: number, high: number): number => low * (high / low) ** random();
  const [slope, noise, bandSize, flattening] = [
    between(2.5, 14),
    between(0.5, 1.8),
    between(7, 40),
    between(0.13, 0.3),
  ];
  // In some problems all samples meet the band at one size, and in others at one share of their own size.
  const follows = random();
  const fragility = random() < 0.5 ? 0 : between(0.5, 3);
  const sizes = ['a', 'b', 'c', 'd'].slice(0, 1 + Math.floor(4 * random()));
  const weights = sizes.map((_, at) => (at === 0 ? 1 : 0.9 * random() - 0.3));
  const shares = sizes.map((_, at) => (at === 0 ? 1 : between(0.2, 2)));
  const samples = [0, 1, 2, 3, 4].map((at) => ({
    name: `s${at}`,
    origin: shares.map((share, axis) => bandSize * (2 + at) * share * (axis === 0 ? 1 : between(0.7, 1.4))),
    offset: gaussian(random) + slope * (0.15 * gaussian(random) - follows * log(1 + at / 2)),
  }));
  const lines = samples.map(
    ({ name, origin }): Line => ({
      origin: { sample: name, ...Object.fromEntries(sizes.map((size, at) => [size, origin[at]])), change: 0.25 },
      exponents: Object.fromEntries(
        sizes.map((size, at) => [size, Math.min(1, log(max(2, origin[at])) / log(origin[0]))]),
      ),
      size: log(origin[0]),
      start: max(log(0.2), log(4 / origin[0])),
      loose: { change: 0.05 },
      tight: { change: 0.6 },
      evenOver: 'sample',
    }),
  );
  const parameters: Parameter[] = [
    { kind: 'categorical', name: 'sample', values: samples.map(({ name }) => name) },
    ...sizes.map((size, at) => integer(size, 2, Math.ceil(3 * samples[4].origin[at]), true)),
    { kind: 'real', name: 'change', min: 0.05, max: 0.6 },
  ];
  const typical = (values: Configuration): Typical => {
    const logs = sizes.map((size, at) => log(Number(values[size]) / bandSize / shares[at]));
    const level =
      logs.reduce((total, one, at) => total + weights[at] * one, 0) /
      max(
        0.6,
        weights.reduce((a, b) => a + b),
      );
    const disproportion = max(...logs) - Math.min(...logs);
    const offset = samples.find(({ name }) => name === values.sample)?.offset ?? 0;
    return {
      chanceSatisfiable: exp(-fragility * (Number(values.change) + 0.4 * disproportion)),
      solving: [-0.4 + slope * level + offset, noise],
      refuting: [-4, 0.5],
      flattening: flattening * (1 + 0.1 * exp(1.5 * logs[0])),
      generating: 0.02,
    };
  };
  return { parameters, lines, typical };
}

export const FITTED = ['three-sat', 'colouring', 'samples'] as const;

/** The correlation of a neighbour's luck with its parent's. */
const LIKENESS = 0.5;
const CHECK_SECONDS = 0.18;

export function fittedLandscape(name: (typeof FITTED)[number], band: Band, seed: number): Landscape {
  const { parameters, lines, typical } = {
    'three-sat': {
      parameters: [integer('n', 20, 600), integer('percent', 200, 800)],
      lines: undefined,
      typical: threeSat,
    },
    colouring: {
      parameters: [integer('n', 20, 400), integer('colours', 3, 5), integer('tenths', 20, 200)],
      lines: undefined,
      typical: colouring,
    },
    samples: sampled(seed),
  }[name];
  const lucks = new Map<number, readonly number[]>();

  const evaluate = ({ configuration, id, parent = 0, giveUpAt = 1 }: Trial): ReturnType<Landscape['evaluate']> => {
    const random = seededRandom(seed, 'instance', id);
    const inherited = lucks.get(parent);
    const luck = [0, 1].map((at) =>
      inherited ? LIKENESS * inherited[at] + sqrt(1 - LIKENESS ** 2) * gaussian(random) : gaussian(random),
    );
    lucks.set(id, luck);
    const own = typical(configuration);
    const satisfiable = normalCdf(luck[0]) < own.chanceSatisfiable;
    const [mean, deviation] = satisfiable ? own.solving : own.refuting;
    const flattening = own.flattening * exp(0.15 * gaussian(random));
    const seconds = flattening + exp(mean + deviation * luck[1]);
    const limit = band.min * (band.max / band.min) ** giveUpAt;
    const [censored, used] = [seconds > limit, Math.min(seconds, limit)];
    const accepted = seconds >= band.min && !censored;
    const overhead = 0.04 + own.generating * (inherited ? 0.35 : 1) + (accepted && satisfiable ? CHECK_SECONDS : 0);
    return {
      penalty: accepted ? -1 : 0,
      accepted,
      cpuSeconds: overhead + used,
      difficulty: censored ? giveUpAt : log(used / band.min) / log(band.max / band.min),
      censored,
      preparation: Math.min(flattening, limit) / band.min,
      satisfiable: censored ? undefined : satisfiable,
      looseness: lines && !satisfiable && seconds < band.min ? -1 : undefined,
    };
  };
  const space = { parameters };
  const options = { space, bandRatio: band.max / band.min, givesUp: true, lines, evenOver: lines?.[0].evenOver };
  return { space, options, evaluate };
}
