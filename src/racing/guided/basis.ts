import { sum } from 'simple-statistics';
import { seededRandom, shuffled } from '../../support/random.js';
import { countValues, isTunable, positionOf } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import type { Prior } from './regression.js';

/** Products of two parameters are left out when there are more numeric parameters than this. */
const MAX_PAIRED = 14;
/** The levels of a larger categorical parameter share indicators. */
export const MAX_INDICATORS = 12;
/** Few parameters leave room for local bumps, which can follow the ridge of a phase transition. */
const BUMPS = { mostParameters: 4, eachWay: 6, most: 30, sharpness: 0.155 };
/** Prior deviations of the weights. */
const DEVIATIONS = { constant: 1.5, slope: 1.3, curve: 0.5, level: 0.5, pair: 0.4, bump: 0.8 };
/** The number of parameters for which `DEVIATIONS` hold. With more, each is expected to matter less. */
const USUAL_PARAMETERS = 6;
/** With fewer parameters than this, the deviations grow no further. */
const FEWEST_PARAMETERS = 3;
/** A product of two parameters inherits this power of the relevance of each. */
const PAIR_RELEVANCE = 0.75;
/** A range that spans more multiples of its smallest value than this is bent no further towards a log scale. */
const MAX_STRETCH = 30;
/** No parameter is written off for good. */
const MIN_RELEVANCE = 0.04;

/** A configuration as the models see it. */
export interface Point {
  readonly configuration: Configuration;
  /** Of each tunable parameter, between 0 and 1. */
  readonly positions: readonly number[];
  /** A constant, the slopes, and then the other terms. */
  readonly features: Float64Array;
}

/** What is believed about a response before any evidence. */
export interface Belief {
  /** The response in the middle of the space. */
  readonly centre: number;
  /** How it tends to change as a value grows. */
  readonly rise: number;
  /** Multiplies the prior deviations. */
  readonly scale: number;
}

interface Term {
  readonly kind: keyof typeof DEVIATIONS;
  /** Indexes of the tunable parameters that it depends on. */
  readonly axes: readonly number[];
}

/** How many times its smallest value a range spans. Run time tends to follow the logarithm of such a size. */
function stretchOf(parameter: Parameter): number {
  if ('values' in parameter || parameter.log) return 1;
  return Math.min(MAX_STRETCH, (parameter.max - parameter.min) / Math.max(parameter.min, 1));
}

/** A Latin hypercube on -1..1. */
function bumpCentres(dimensions: number): number[][] {
  if (dimensions === 0 || dimensions > BUMPS.mostParameters) return [];
  const count = Math.min(BUMPS.most, BUMPS.eachWay ** dimensions);
  const random = seededRandom(0, 'bumps');
  const strata = Array.from({ length: dimensions }, () => shuffled(random, [...Array(count).keys()]));
  return Array.from({ length: count }, (_, at) => strata.map((order) => (2 * order[at] + 1) / count - 1));
}

/** Features of configurations: cubics, pairwise products and bumps, on a scale halfway between linear and logarithmic. */
export class Basis {
  readonly tunable: readonly Parameter[];
  /** The indexes of the tunable parameters whose values have an order. Each has a slope. */
  readonly ordered: readonly number[];
  /** How many slopes follow the constant. */
  readonly slopes: number;
  private readonly numeric: readonly { axis: number; stretch: number; span: number }[];
  private readonly categorical: readonly { axis: number; levels: number; indicators: number }[];
  private readonly paired: number;
  private readonly terms: readonly Term[];

  private readonly centres: readonly (readonly number[])[];
  private readonly sharpness: number;

  constructor(parameters: readonly Parameter[]) {
    this.tunable = parameters.filter(isTunable);
    this.numeric = this.tunable.flatMap((parameter, axis) => {
      const stretch = stretchOf(parameter);
      return parameter.kind === 'categorical' ? [] : [{ axis, stretch, span: Math.log1p(stretch) }];
    });
    this.categorical = this.tunable.flatMap((parameter, axis) => {
      const levels = countValues(parameter);
      return parameter.kind === 'categorical' ? [{ axis, levels, indicators: Math.min(MAX_INDICATORS, levels) }] : [];
    });
    this.slopes = this.numeric.length;
    this.paired = this.slopes <= MAX_PAIRED ? this.slopes : 0;
    const axes = this.numeric.map(({ axis }) => axis);
    this.ordered = axes;
    this.centres = bumpCentres(this.slopes);
    this.sharpness = BUMPS.sharpness * this.centres.length ** (2 / this.slopes);
    const repeat = (count: number, kind: Term['kind'], ...axes: number[]) =>
      new Array<Term>(count).fill({ kind, axes });
    this.terms = [
      ...repeat(1, 'constant'),
      ...axes.flatMap((axis) => repeat(1, 'slope', axis)),
      ...axes.flatMap((axis) => repeat(2, 'curve', axis)),
      ...axes.slice(0, this.paired).flatMap((a, index) => axes.slice(0, index).flatMap((b) => repeat(1, 'pair', a, b))),
      ...this.categorical.flatMap(({ axis, indicators }) => repeat(indicators, 'level', axis)),
      ...repeat(this.centres.length, 'bump'),
    ];
  }

  /** Whether it has few enough parameters for bumps. */
  get isSmall(): boolean {
    return this.centres.length > 0;
  }

  locate(configuration: Configuration): Point {
    const positions = this.tunable.map((parameter) => positionOf(parameter, configuration[parameter.name]));
    const features = new Float64Array(this.terms.length);
    features[0] = 1;
    let at = 1 + this.slopes;
    for (let index = 0; index < this.slopes; index++) {
      const { axis, stretch, span } = this.numeric[index];
      const x = positions[axis] + Math.log1p(stretch * positions[axis]) / span - 1;
      features[1 + index] = x;
      // Multiples of the Legendre polynomials of degrees 2 and 3, which are uncorrelated with x on -1..1.
      features[at++] = 1.5 * x * x - 0.5;
      features[at++] = (1.5 * x * x - 0.9) * x;
    }
    for (let a = 1; a <= this.paired; a++) {
      for (let b = 1; b < a; b++) features[at++] = features[a] * features[b];
    }
    for (const { axis, levels, indicators } of this.categorical) {
      features[at + (Math.floor(positions[axis] * levels) % indicators)] = 1;
      at += indicators;
    }
    for (const centre of this.centres) {
      let squares = 0;
      for (let index = 0; index < this.slopes; index++) squares += (features[1 + index] - centre[index]) ** 2;
      features[at++] = Math.exp(-this.sharpness * squares);
    }
    return { configuration, positions, features };
  }

  prior({ centre, rise, scale }: Belief, relevance: readonly number[] = this.tunable.map(() => 1)): Prior {
    const share = Math.sqrt(USUAL_PARAMETERS / Math.max(FEWEST_PARAMETERS, this.tunable.length));
    return {
      means: this.terms.map(({ kind, axes }) => {
        if (kind === 'constant') return centre;
        return kind === 'slope' ? rise * share * Math.min(1, relevance[axes[0]]) : 0;
      }),
      variances: this.terms.map(({ kind, axes }) =>
        axes.reduce(
          (variance, axis) => variance * relevance[axis] ** (kind === 'pair' ? PAIR_RELEVANCE : 1),
          (DEVIATIONS[kind] * scale * (kind === 'constant' ? 1 : share)) ** 2,
        ),
      ),
    };
  }

  /** How much each parameter matters, from the expected squares of its weights, as a multiple of the prior's guess. */
  relevance(squares: readonly number[], { means, variances }: Prior): number[] {
    return this.tunable.map((_, axis) => {
      const own = this.terms.flatMap(({ axes }, term) => (axes.length === 1 && axes[0] === axis ? [term] : []));
      const ratio = sum(own.map((term) => squares[term])) / sum(own.map((term) => variances[term] + means[term] ** 2));
      return (MIN_RELEVANCE + ratio) / (MIN_RELEVANCE + 1);
    });
  }
}
