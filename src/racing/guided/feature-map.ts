// Places configurations in a space where distance predicts how much the features of their instances differ.
//
// Each feature is fitted by ridge regression on the standardised parameters z, with numbers on a log scale. That gives
// a Mahalanobis distance between configurations:
//   distance² ∝ |Δz|² / dimensions + Σ over groups of features of mean((slopes · Δz)² / variance of the feature)
// The variance is that over the whole space. So the parameters count as much as each group of features.
import { CholeskyDecomposition, Matrix, solve } from 'ml-matrix';
import { mean, standardDeviation } from 'simple-statistics';
import { signedLog, valueAt } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import { MAX_INDICATORS } from './basis.js';

type Features = Readonly<Record<string, number>>;

/** A numeric parameter's mean and standard deviation are estimated from this many evenly spaced quantiles. */
const QUANTILES = 32;
/** The map is fitted to this many of the latest instances, and is fitted again after at most this many more. */
const FIT_WINDOW = 300;
/** The map is fitted again when the number of instances has grown by this share. */
const REFIT_GROWTH = 0.25;
/** A group of features counts once it has been measured on this many instances. */
const LEAST_ROWS = 6;
/** The ridge penalty shrinks each slope as much as this many instances would that showed no effect. */
const RIDGE_PENALTY = 0.5;
/** A feature with no more variance than this is constant but for rounding error, and is left out. */
const LEAST_VARIANCE = 1e-12;

export class FeatureMap {
  /** The standardised parameters. Each has mean 0 and variance 1 over uniform samples. */
  private readonly axes: readonly ((configuration: Configuration) => number)[];
  private rows: { readonly inputs: readonly number[]; readonly features: Features }[] = [];
  private observed = 0;
  private refitDue = LEAST_ROWS;
  /** The lower triangular Cholesky factor of the distance's quadratic form, row by row. */
  private choleskyFactor: number[][];

  constructor(parameters: readonly Parameter[]) {
    this.axes = parameters.flatMap(axesOf);
    this.choleskyFactor = this.choleskyFactorOf([]);
  }

  /** Records an instance, and returns whether the map was fitted again. Earlier places are then out of date. */
  observe(configuration: Configuration, features: Features): boolean {
    this.rows.push({ inputs: this.axes.map((axis) => axis(configuration)), features });
    if (++this.observed < this.refitDue || this.axes.length === 0) return false;
    this.refitDue = this.observed + Math.min(FIT_WINDOW, Math.ceil(REFIT_GROWTH * this.observed));
    this.rows = this.rows.slice(-FIT_WINDOW);
    const groups = new Map<string, string[]>();
    for (const name of new Set(this.rows.flatMap(({ features }) => Object.keys(features)))) {
      const [group] = name.split('.', 1);
      groups.set(group, [...(groups.get(group) ?? []), name]);
    }
    this.choleskyFactor = this.choleskyFactorOf([...groups.values()].flatMap((names) => this.metricOf(names) ?? []));
    return true;
  }

  /**
   * Returns a configuration's coordinates. Uniform samples are centred on the origin, with a mean square distance of 1
   * between two.
   */
  place(configuration: Configuration): Float64Array {
    const place = new Float64Array(this.axes.length);
    for (let row = 0; row < place.length; row++) {
      const input = this.axes[row](configuration);
      for (let column = 0; column <= row; column++) place[column] += input * this.choleskyFactor[row][column];
    }
    return place;
  }

  private choleskyFactorOf(metrics: readonly Matrix[]): number[][] {
    const size = this.axes.length;
    if (size === 0) return [];
    const total = metrics.reduce((sum, metric) => sum.add(metric), Matrix.eye(size, size, 1 / size));
    const symmetric = Matrix.add(total, total.transpose()).div(4 * total.trace());
    return new CholeskyDecomposition(symmetric).lowerTriangularMatrix.to2DArray();
  }

  /**
   * Returns the quadratic form that turns a change in the inputs into the mean square change in these standardised
   * features.
   */
  private metricOf(names: readonly string[]): Matrix | undefined {
    const rows = this.rows.filter(({ features }) => names.some((name) => name in features));
    if (rows.length < LEAST_ROWS) return undefined;
    const inputs = new Matrix(rows.map(({ inputs }) => [...inputs])).center('column');
    const finite = (value = 0): number => (Number.isFinite(value) ? signedLog(value) : 0);
    const outputs = new Matrix(rows.map(({ features }) => names.map((name) => finite(features[name])))).center(
      'column',
    );
    const gram = inputs
      .transpose()
      .mmul(inputs)
      .add(Matrix.eye(inputs.columns, inputs.columns, RIDGE_PENALTY));
    const slopes = solve(gram, inputs.transpose().mmul(outputs));
    const unexplained = outputs.sub(inputs.mmul(slopes)).pow(2).mean('column');
    const variances = Matrix.pow(slopes, 2)
      .sum('column')
      .map((explained, at) => explained + unexplained[at]);
    const varying = variances.filter((variance) => variance > LEAST_VARIANCE).length;
    if (varying === 0) return undefined;
    slopes.mulRowVector(variances.map((variance) => (variance > LEAST_VARIANCE ? (variance * varying) ** -0.5 : 0)));
    return slopes.mmul(slopes.transpose());
  }
}

function axesOf(parameter: Parameter): ((configuration: Configuration) => number)[] {
  const { name } = parameter;
  if (!('values' in parameter)) {
    const logs = Array.from({ length: QUANTILES }, (_, at) =>
      signedLog(Number(valueAt(parameter, (at + 0.5) / QUANTILES))),
    );
    const [centre, deviation] = [mean(logs), standardDeviation(logs) || 1];
    return [(configuration) => (signedLog(Number(configuration[name])) - centre) / deviation];
  }
  const { values } = parameter;
  const levelOf = (configuration: Configuration): number => values.indexOf(configuration[name]);
  if (parameter.kind === 'ordinal') {
    const deviation = Math.sqrt((values.length ** 2 - 1) / 12);
    return [(configuration) => (levelOf(configuration) - (values.length - 1) / 2) / deviation];
  }
  // The indicators of one parameter are scaled so that their variances add up to 1.
  const count = Math.min(MAX_INDICATORS, values.length);
  return Array.from(
    { length: count },
    (_, level) => (configuration) =>
      (Number(levelOf(configuration) % count === level) - 1 / count) / Math.sqrt(1 - 1 / count),
  );
}
