import { sum } from 'simple-statistics';
import { countValues, isTunable, positionOf } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import type { Prior } from './regression.js';
import type { Tuning } from './tuning.js';

/** Products of two parameters are left out when there are more numeric parameters than this. */
const MAX_PAIRED = 14;
/** The levels of a larger categorical parameter share indicators. */
const MAX_INDICATORS = 12;

/** A configuration as the models see it. */
export interface Point {
  readonly configuration: Configuration;
  /** Of each tunable parameter, between 0 and 1. */
  readonly positions: readonly number[];
  /** A constant, the slopes, and then the other terms. */
  readonly features: Float64Array;
}

interface Term {
  readonly kind: 'constant' | 'slope' | 'level' | 'curve' | 'pair';
  /** Indexes of the parameters that it depends on. */
  readonly axes: readonly number[];
}

/** The ratio of a range's ends, as far as sizes go. Run times tend to follow the logarithm of a size. */
function stretchOf(parameter: Parameter): number {
  if ('values' in parameter || parameter.log) return 1;
  return Math.min(30, (parameter.max - parameter.min) / Math.max(parameter.min, 1));
}

/** Turns configurations into features: a second-order polynomial on a scale between linear and logarithmic. */
export class Basis {
  readonly tunable: readonly Parameter[];
  /** How many slopes follow the constant. */
  readonly slopes: number;
  private readonly numeric: readonly number[];
  private readonly categorical: readonly { axis: number; indicators: number }[];
  private readonly stretches: readonly number[];
  private readonly terms: readonly Term[];

  constructor(
    parameters: readonly Parameter[],
    private readonly tuning: Tuning,
  ) {
    this.tunable = parameters.filter(isTunable);
    const axes = [...this.tunable.keys()];
    const numeric = axes.filter((axis) => this.tunable[axis].kind !== 'categorical');
    this.numeric = numeric;
    this.slopes = numeric.length;
    this.stretches = numeric.map((axis) => stretchOf(this.tunable[axis]));
    this.categorical = axes
      .filter((axis) => !numeric.includes(axis))
      .map((axis) => ({ axis, indicators: Math.min(MAX_INDICATORS, countValues(this.tunable[axis])) }));
    const paired = numeric.length <= MAX_PAIRED ? numeric : [];
    this.terms = [
      { kind: 'constant', axes: [] },
      ...numeric.map((axis): Term => ({ kind: 'slope', axes: [axis] })),
      ...numeric.flatMap((axis) => new Array<Term>(2).fill({ kind: 'curve', axes: [axis] })),
      ...paired.flatMap((a, index) => paired.slice(0, index).map((b): Term => ({ kind: 'pair', axes: [a, b] }))),
      ...this.categorical.flatMap(({ axis, indicators }) =>
        new Array<Term>(indicators).fill({ kind: 'level', axes: [axis] }),
      ),
    ];
  }

  locate(configuration: Configuration): Point {
    const positions = this.tunable.map((parameter) => positionOf(parameter, configuration[parameter.name]));
    const features = new Float64Array(this.terms.length);
    const { slopes, numeric, stretches } = this;
    features[0] = 1;
    let at = 1 + slopes;
    for (let index = 0; index < slopes; index++) {
      const position = positions[numeric[index]];
      const stretch = stretches[index];
      const bend = Math.log1p(stretch * position) / Math.log1p(stretch) - position;
      const x = 2 * position - 1 + bend;
      features[1 + index] = x;
      features[at++] = 1.5 * x * x - 0.5;
      features[at++] = (2.5 * x * x - 1.5) * x * 0.6;
    }
    for (let a = 1; a <= slopes && slopes <= MAX_PAIRED; a++) {
      for (let b = 1; b < a; b++) features[at++] = features[a] * features[b];
    }
    for (const { axis, indicators } of this.categorical) {
      features[at + (Math.floor(positions[axis] * countValues(this.tunable[axis])) % indicators)] = 1;
      at += indicators;
    }
    return { configuration, positions, features };
  }

  /** `centre` is the response expected in the middle of the space, and `rise` how far it tends to follow each value. */
  prior(centre: number, rise: number, scale: number, relevance: readonly number[] = this.tunable.map(() => 1)): Prior {
    const unit = Math.sqrt(6 / Math.max(3, this.tunable.length));
    return {
      means: this.terms.map(({ kind }) => (kind === 'constant' ? centre : kind === 'slope' ? rise * unit : 0)),
      variances: this.terms.map(({ kind, axes }) =>
        axes.reduce(
          (variance, axis) => variance * relevance[axis] ** (axes.length > 1 ? 0.75 : 1),
          (this.deviation(kind) * scale * (kind === 'constant' ? 1 : unit)) ** 2,
        ),
      ),
    };
  }

  /** How much each parameter matters, as a multiple of what the prior expected, from the weights' expected squares. */
  relevance(squares: readonly number[], { means, variances }: Prior): number[] {
    return this.tunable.map((_, axis) => {
      const own = [...this.terms.keys()].filter((term) => {
        const { axes } = this.terms[term];
        return axes.length === 1 && axes[0] === axis;
      });
      const ratio = sum(own.map((term) => squares[term])) / sum(own.map((term) => variances[term] + means[term] ** 2));
      return (0.15 + ratio) / 1.15;
    });
  }

  private deviation(kind: Term['kind']): number {
    const { slope, curve, pair } = this.tuning;
    return { constant: 1.5, slope, level: curve, curve, pair }[kind];
  }
}
