// The basis functions and the prior that the regressions on configurations share.
//
// A parameter at position p of its range, from 0 to 1, is first put on a scale halfway between linear and logarithmic:
//   x = p + log(1 + s × p) / log(1 + s) − 1,   from −1 to 1, where s is the width of the range over its least value.
// The basis functions are a constant, polynomials in each x up to degree 3, the products of two x, an indicator for
// each categorical value and, in a small space, Gaussian radial basis functions (RBFs). Their weights have independent
// normal priors. The prior variances are scaled for each parameter by a form of automatic relevance determination.
import { sum } from 'simple-statistics';
import { seededRandom, shuffled } from '../../support/random.js';
import { countValues, isTunable, positionOf } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import type { Prior } from './regression.js';

/** Products of two parameters are left out above this many ordered parameters, since their number is quadratic. */
const MAX_PAIRED = 14;
/** A categorical parameter gets at most this many indicators. If it has more values, some of them share one. */
export const MAX_INDICATORS = 12;

/** A space with at most this many ordered parameters gets RBFs, which can follow the ridge of a phase transition. */
const RBF_MOST_PARAMETERS = 4;
/** The number of RBFs is this to the power of the number of ordered parameters, up to `MOST_RBFS`. */
const RBFS_PER_AXIS = 6;
/** A basis has at most this many RBFs, since the time of a regression is quadratic in its number of terms. */
const MOST_RBFS = 30;
/**
 * An RBF is exp(−c × squared distance). With n RBFs in d dimensions, c is this times n^(2/d), so more RBFs are
 * narrower.
 */
const RBF_DECAY = 0.155;

/**
 * The prior standard deviation of each kind of weight, in units of the response. A `curve` is a term of degree 2 or 3,
 * and a `level` is the indicator of a categorical value.
 */
const PRIOR_DEVIATIONS = { constant: 1.5, slope: 1.3, curve: 0.5, level: 0.5, pair: 0.4, rbf: 0.8 };
/** `PRIOR_DEVIATIONS` hold for this many parameters. With more parameters, each is expected to matter less. */
const USUAL_PARAMETERS = 6;
/** The prior deviations grow as parameters get fewer, but only down to this many parameters. */
const FEWEST_PARAMETERS = 3;
/** The prior variance of a product of two parameters is multiplied by this power of the relevance of each. */
const PAIR_RELEVANCE_POWER = 0.75;
/** The s of the formula above is at most this, which limits how far a scale bends towards a logarithmic one. */
const MAX_RELATIVE_WIDTH = 30;
/**
 * Relevance, which starts at 1, stays above about this value, so that later data can still show that a parameter
 * matters.
 */
const MIN_RELEVANCE = 0.04;

/** A configuration as the models see it. */
export interface Point {
  readonly configuration: Configuration;
  /** The position of each tunable parameter in its range, from 0 to 1. */
  readonly positions: readonly number[];
  /** The values of the basis functions: first the constant, then the linear terms, and then all others. */
  readonly features: Float64Array;
}

/** A summary of the prior for one response, which is the quantity that a regression predicts. */
export interface Belief {
  /** The expected response in the middle of the space. */
  readonly centre: number;
  /**
   * The expected slope of the response in each ordered parameter. It is positive if larger values raise the response.
   */
  readonly rise: number;
  /** A factor on all prior standard deviations. */
  readonly scale: number;
}

interface Term {
  readonly kind: keyof typeof PRIOR_DEVIATIONS;
  /** The indexes of the tunable parameters that the term depends on. */
  readonly axes: readonly number[];
}

/** The width of a range over its least value. Run time tends to follow the logarithm of a size with a wide range. */
function relativeWidthOf(parameter: Parameter): number {
  if ('values' in parameter || parameter.log) return 1;
  return Math.min(MAX_RELATIVE_WIDTH, (parameter.max - parameter.min) / Math.max(parameter.min, 1));
}

/** The centres of the RBFs form a Latin hypercube from -1 to 1. A space with too many dimensions gets none. */
function rbfCentres(dimensions: number): number[][] {
  if (dimensions === 0 || dimensions > RBF_MOST_PARAMETERS) return [];
  const count = Math.min(MOST_RBFS, RBFS_PER_AXIS ** dimensions);
  const random = seededRandom(0, 'bumps');
  const strata = Array.from({ length: dimensions }, () => shuffled(random, [...Array(count).keys()]));
  return Array.from({ length: count }, (_, at) => strata.map((order) => (2 * order[at] + 1) / count - 1));
}

/** Evaluates the basis functions at a configuration, and gives the prior of their weights. */
export class Basis {
  readonly tunable: readonly Parameter[];
  /** The indexes of the tunable parameters whose values have an order. Each has a slope. */
  readonly ordered: readonly number[];
  /** The number of linear terms, which is the number of ordered parameters. */
  readonly slopes: number;
  private readonly numeric: readonly { axis: number; relativeWidth: number; span: number }[];
  private readonly categorical: readonly { axis: number; levels: number; indicators: number }[];
  private readonly paired: number;
  private readonly terms: readonly Term[];

  private readonly centres: readonly (readonly number[])[];
  private readonly rbfDecay: number;

  constructor(parameters: readonly Parameter[]) {
    this.tunable = parameters.filter(isTunable);
    this.numeric = this.tunable.flatMap((parameter, axis) => {
      const relativeWidth = relativeWidthOf(parameter);
      return parameter.kind === 'categorical' ? [] : [{ axis, relativeWidth, span: Math.log1p(relativeWidth) }];
    });
    this.categorical = this.tunable.flatMap((parameter, axis) => {
      const levels = countValues(parameter);
      return parameter.kind === 'categorical' ? [{ axis, levels, indicators: Math.min(MAX_INDICATORS, levels) }] : [];
    });
    this.slopes = this.numeric.length;
    this.paired = this.slopes <= MAX_PAIRED ? this.slopes : 0;
    const axes = this.numeric.map(({ axis }) => axis);
    this.ordered = axes;
    this.centres = rbfCentres(this.slopes);
    this.rbfDecay = RBF_DECAY * this.centres.length ** (2 / this.slopes);
    const repeat = (count: number, kind: Term['kind'], ...axes: number[]) =>
      new Array<Term>(count).fill({ kind, axes });
    this.terms = [
      ...repeat(1, 'constant'),
      ...axes.flatMap((axis) => repeat(1, 'slope', axis)),
      ...axes.flatMap((axis) => repeat(2, 'curve', axis)),
      ...axes.slice(0, this.paired).flatMap((a, index) => axes.slice(0, index).flatMap((b) => repeat(1, 'pair', a, b))),
      ...this.categorical.flatMap(({ axis, indicators }) => repeat(indicators, 'level', axis)),
      ...repeat(this.centres.length, 'rbf'),
    ];
  }

  /** Whether the space has few enough parameters to get RBFs. */
  get isSmall(): boolean {
    return this.centres.length > 0;
  }

  locate(configuration: Configuration): Point {
    const positions = this.tunable.map((parameter) => positionOf(parameter, configuration[parameter.name]));
    const features = new Float64Array(this.terms.length);
    features[0] = 1;
    let at = 1 + this.slopes;
    for (let index = 0; index < this.slopes; index++) {
      const { axis, relativeWidth, span } = this.numeric[index];
      const x = positions[axis] + Math.log1p(relativeWidth * positions[axis]) / span - 1;
      features[1 + index] = x;
      // These are multiples of the Legendre polynomials of degrees 2 and 3, which are uncorrelated with x on -1..1.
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
      features[at++] = Math.exp(-this.rbfDecay * squares);
    }
    return { configuration, positions, features };
  }

  prior({ centre, rise, scale }: Belief, relevance: readonly number[] = this.tunable.map(() => 1)): Prior {
    const sizeFactor = Math.sqrt(USUAL_PARAMETERS / Math.max(FEWEST_PARAMETERS, this.tunable.length));
    return {
      means: this.terms.map(({ kind, axes }) => {
        if (kind === 'constant') return centre;
        return kind === 'slope' ? rise * sizeFactor * Math.min(1, relevance[axes[0]]) : 0;
      }),
      variances: this.terms.map(({ kind, axes }) =>
        axes.reduce(
          (variance, axis) => variance * relevance[axis] ** (kind === 'pair' ? PAIR_RELEVANCE_POWER : 1),
          (PRIOR_DEVIATIONS[kind] * scale * (kind === 'constant' ? 1 : sizeFactor)) ** 2,
        ),
      ),
    };
  }

  /**
   * Estimates how much each parameter matters. Its relevance is the sum of the expected squares of its own weights
   * under the posterior, which `squares` gives, over the same sum under the prior.
   */
  relevance(squares: readonly number[], { means, variances }: Prior): number[] {
    return this.tunable.map((_, axis) => {
      const own = this.terms.flatMap(({ axes }, term) => (axes.length === 1 && axes[0] === axis ? [term] : []));
      const ratio = sum(own.map((term) => squares[term])) / sum(own.map((term) => variances[term] + means[term] ** 2));
      return (MIN_RELEVANCE + ratio) / (MIN_RELEVANCE + 1);
    });
  }
}
