import { CholeskyDecomposition, Matrix, solve } from 'ml-matrix';
import { mean, standardDeviation } from 'simple-statistics';
import { signedLog, valueAt } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import { MAX_INDICATORS } from './basis.js';

type Features = Readonly<Record<string, number>>;

/** A parameter's distribution is taken from this many evenly spaced values. */
const QUANTILES = 32;
/** The map is fitted to this many of the latest instances, whenever their number has grown by this share. */
const [WINDOW, REFIT_GROWTH] = [300, 0.25];
/** A group of features counts once it has been measured this often. */
const LEAST_ROWS = 6;
/** Shrinks each slope as this many instances would that showed none. */
const RIDGE = 0.5;

/**
 * Foretells where a configuration's instances lie among others. Each feature is regressed on the parameters, on log
 * scales, and standardised over the whole space. The parameters and each group of features count equally.
 */
export class FeatureMap {
  /** Each has mean 0 and variance 1 over uniform samples. */
  private readonly axes: readonly ((configuration: Configuration) => number)[];
  private rows: { readonly inputs: readonly number[]; readonly features: Features }[] = [];
  private observed = 0;
  private refitDue = LEAST_ROWS;
  /** A lower triangular root of the metric, row by row. */
  private root: number[][];

  constructor(parameters: readonly Parameter[]) {
    this.axes = parameters.flatMap(axesOf);
    this.root = this.rootOf([]);
  }

  /** Whether the map has changed. */
  observe(configuration: Configuration, features: Features): boolean {
    this.rows.push({ inputs: this.axes.map((axis) => axis(configuration)), features });
    if (++this.observed < this.refitDue || this.axes.length === 0) return false;
    this.refitDue = this.observed + Math.min(WINDOW, Math.ceil(REFIT_GROWTH * this.observed));
    this.rows = this.rows.slice(-WINDOW);
    const groups = new Map<string, string[]>();
    for (const name of new Set(this.rows.flatMap(({ features }) => Object.keys(features)))) {
      const [group] = name.split('.', 1);
      groups.set(group, [...(groups.get(group) ?? []), name]);
    }
    this.root = this.rootOf([...groups.values()].flatMap((names) => this.metricOf(names) ?? []));
    return true;
  }

  /** The mean square distance between two uniform samples is 1, and their mean is the origin. */
  place(configuration: Configuration): Float64Array {
    const place = new Float64Array(this.axes.length);
    for (let row = 0; row < place.length; row++) {
      const input = this.axes[row](configuration);
      for (let column = 0; column <= row; column++) place[column] += input * this.root[row][column];
    }
    return place;
  }

  private rootOf(metrics: readonly Matrix[]): number[][] {
    const size = this.axes.length;
    if (size === 0) return [];
    const total = metrics.reduce((sum, metric) => sum.add(metric), Matrix.eye(size, size, 1 / size));
    const symmetric = Matrix.add(total, total.transpose()).div(4 * total.trace());
    return new CholeskyDecomposition(symmetric).lowerTriangularMatrix.to2DArray();
  }

  /** The mean square of the standardised changes in some features, as a quadratic form in the changes of the inputs. */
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
      .add(Matrix.eye(inputs.columns, inputs.columns, RIDGE));
    const slopes = solve(gram, inputs.transpose().mmul(outputs));
    const unexplained = outputs.sub(inputs.mmul(slopes)).pow(2).mean('column');
    const variances = Matrix.pow(slopes, 2)
      .sum('column')
      .map((explained, at) => explained + unexplained[at]);
    const varying = variances.filter((variance) => variance > 1e-12).length;
    if (varying === 0) return undefined;
    slopes.mulRowVector(variances.map((variance) => (variance > 1e-12 ? (variance * varying) ** -0.5 : 0)));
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
  // The indicators of one parameter share its variance.
  const count = Math.min(MAX_INDICATORS, values.length);
  return Array.from(
    { length: count },
    (_, level) => (configuration) =>
      (Number(levelOf(configuration) % count === level) - 1 / count) / Math.sqrt(1 - 1 / count),
  );
}
