export type ParameterValue = number | string | boolean;

/** A parameter with one possible value is fixed, and does not count as a dimension. */
export type Parameter =
  | {
      readonly kind: 'integer' | 'real';
      readonly name: string;
      readonly min: number;
      readonly max: number;
      readonly log?: boolean;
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
