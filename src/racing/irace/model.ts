import { sum } from 'simple-statistics';
import { pickWeighted, type Random } from '../../support/random.js';
import { clamp, configure, countValues, isTunable, positionOf, valueAt } from '../scale.js';
import type { Configuration, Parameter } from '../space.js';
import { normalCdf, normalQuantile } from '../statistics.js';

/** For each parameter: a categorical one's probabilities, or else a deviation as a share of the range. */
export type SamplingModel = readonly (number | readonly number[])[];

const SIMILAR = 1e-4;

function normalise(weights: readonly number[]): number[] {
  const total = sum([...weights]);
  return weights.map((weight) => weight / total);
}

function initialDeviation(parameter: Parameter): number {
  return 'log' in parameter && parameter.log ? 0.5 : 0.5 - 0.5 / countValues(parameter);
}

/** A normal draw, truncated to [0, 1]. */
function truncatedNormal(mean: number, deviation: number, random: Random): number {
  if (deviation === 0) return mean;
  const [low, high] = [normalCdf(-mean / deviation), normalCdf((1 - mean) / deviation)];
  return clamp(mean + deviation * normalQuantile(low + random() * (high - low)), 0, 1);
}

/** The distributions from which an elite's children are drawn, and how they narrow. */
export class Breeder {
  readonly dimensions: number;
  readonly initialModel: SamplingModel;

  constructor(private readonly parameters: readonly Parameter[]) {
    this.dimensions = Math.max(1, parameters.filter(isTunable).length);
    this.initialModel = parameters.map((parameter) =>
      parameter.kind === 'categorical' ? normalise(parameter.values.map(() => 1)) : initialDeviation(parameter),
    );
  }

  /** `progress` is the share of the planned iterations that are done. */
  narrow(model: SamplingModel, elite: Configuration, newcomers: number, progress: number): SamplingModel {
    return model.map((entry, index) => {
      if (typeof entry === 'number') return entry * newcomers ** (-1 / this.dimensions);
      const parameter = this.parameters[index];
      const own = Math.floor(positionOf(parameter, elite[parameter.name]) * entry.length);
      const shifted = normalise(entry.map((p, level) => p * (1 - progress) + (level === own ? progress : 0)));
      return normalise(shifted.map((p) => Math.min(p, 0.2 ** (1 / this.dimensions))));
    });
  }

  /** The soft restart. */
  widen(model: SamplingModel, newcomers: number): SamplingModel {
    const factor = newcomers ** (1 / this.dimensions);
    return model.map((entry, index) =>
      typeof entry === 'number'
        ? Math.min(entry * factor ** 2, initialDeviation(this.parameters[index]) / factor)
        : normalise(entry.map((p) => 0.9 * p + 0.1 * Math.max(...entry))),
    );
  }

  child(model: SamplingModel, parent: Configuration, random: Random): Configuration {
    return configure(this.parameters, (parameter, index) => {
      const entry = model[index];
      const position =
        typeof entry === 'number'
          ? truncatedNormal(positionOf(parameter, parent[parameter.name]), entry, random)
          : (pickWeighted(entry, random) + 0.5) / entry.length;
      return valueAt(parameter, position);
    });
  }

  areSimilar(a: Configuration, b: Configuration): boolean {
    return this.parameters.every((parameter) => {
      const [x, y] = [a[parameter.name], b[parameter.name]];
      if ('values' in parameter) return x === y;
      return Math.abs(Number(x) - Number(y)) <= SIMILAR * (parameter.max - parameter.min);
    });
  }
}
