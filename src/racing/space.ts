export type ParameterValue = number | string | boolean;

/** A parameter with one possible value is fixed, and does not count as a dimension. */
export type Parameter =
  | {
      readonly kind: 'integer' | 'real';
      readonly name: string;
      readonly min: number;
      readonly max: number;
      readonly log?: boolean;
      /** The widest range that a setting may ask for, where that is wider than this one. Tuners do not read it. */
      readonly allowed?: readonly [min: number, max: number];
    }
  | { readonly kind: 'ordinal' | 'categorical'; readonly name: string; readonly values: readonly ParameterValue[] };

export type Configuration = Readonly<Record<string, ParameterValue>>;

export interface ParameterSpace {
  readonly parameters: readonly Parameter[];
  /** Forbidden configurations are never evaluated and cost no budget. */
  readonly isForbidden?: (configuration: Configuration) => boolean;
}

/** Equal for configurations with equal values. */
export function configurationKey(configuration: Configuration): string {
  return JSON.stringify(Object.entries(configuration).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The configuration of a space that is closest to some values. A parameter without one gets its first. */
export function nearestConfiguration(values: Configuration, { parameters }: ParameterSpace): Configuration {
  return Object.fromEntries(
    parameters.map((parameter) => [parameter.name, nearest(values[parameter.name], parameter)]),
  );
}

function nearest(value: ParameterValue | undefined, parameter: Parameter): ParameterValue {
  if ('values' in parameter)
    return value !== undefined && parameter.values.includes(value) ? value : parameter.values[0];
  if (typeof value !== 'number') return parameter.min;
  return Math.min(parameter.max, Math.max(parameter.min, parameter.kind === 'integer' ? Math.round(value) : value));
}
