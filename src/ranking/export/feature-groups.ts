// From measurements to columns. A group has all its values on an instance or none, as ASlib asks of a feature step.

import type { Measured, Measurement, Step } from '../features/records.js';
import type { Plan } from '../records.js';
import { distinct, identifier } from './names.js';

/** MATLAB's longest name, less the `feature_` that instance space analysis puts in front. */
const MAX_NAME_LENGTH = 55;

export interface Feature {
  readonly name: string;
  /** By instance. */
  readonly values: readonly (number | undefined)[];
}

export interface FeatureGroup {
  readonly name: string;
  /** By instance. Nothing for an instance of a problem that the group is not about. */
  readonly measured: readonly (Measured | undefined)[];
  readonly features: readonly Feature[];
  /** The features that some measured instance has no value of, such as the mean of an empty array. */
  readonly omitted: readonly string[];
}

/** Each problem's data is a group of its own, since `n` of one model is not `n` of another. */
export function featureGroups(plan: Plan, measurements: readonly Measurement[]): FeatureGroup[] {
  const byKey = new Map(measurements.map((one) => [`${one.instance} ${one.step}`, one]));
  const group = (step: Step, name: string, only?: number) => {
    const measured = plan.instances.map(({ problem }, instance) =>
      only === undefined || problem === only ? byKey.get(`${instance} ${step}`) : undefined,
    );
    return groupOf(step, name, measured);
  };
  const names = distinct(
    plan.problems.map(({ name }) => (plan.problems.length > 1 ? `data_${identifier(name)}` : 'data')),
  );
  const groups = [...names.map((name, problem) => group('data', name, problem)), group('flatzinc', 'flatzinc')];
  const unique = distinct(
    groups.flatMap(({ features }) => features.map(({ name }) => name)),
    MAX_NAME_LENGTH,
  );
  let next = 0;
  return groups.map((one) => ({
    ...one,
    features: one.features.map(({ values }) => ({ name: unique[next++], values })),
  }));
}

/** Whether a group is about every instance, and not about one problem of several. */
export function isShared({ measured }: FeatureGroup): boolean {
  return measured.every((one) => one !== undefined);
}

function groupOf(step: Step, name: string, measured: FeatureGroup['measured']): FeatureGroup {
  const rows = measured.map((one) => one?.values);
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row ?? {})))].sort();
  const columns = keys.map((key) => ({
    name: `${name}_${identifier(key.slice(step.length))}`,
    // FlatZinc features are counts, so an absent one is 0.
    values: rows.map((row) => row && (row[key] ?? (step === 'flatzinc' ? 0 : undefined))),
  }));
  const isWhole = ({ values }: Feature) => values.every((value, instance) => value !== undefined || !rows[instance]);
  const omitted = columns.filter((column) => !isWhole(column)).map((column) => column.name);
  return { name, measured, features: columns.filter(isWhole), omitted };
}
