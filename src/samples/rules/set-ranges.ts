// Moves the values of an array into a range that the user has set.

import { clamp, spanOf, totalOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import type { Random } from '../../support/random.js';
import { isOrdinary, type Profile, snap } from './profile.js';
import type { Rule } from './rule.js';

/** Real numbers get steps that are fine enough for a range to hold at least this many. */
const LEAST_STEPS = 100;

export interface SetRange {
  readonly bounds: readonly [min: number, max: number];
  /** The only values allowed, in ascending order. */
  readonly levels?: readonly number[];
  /** The amounts that are in the same unit, such as deadlines beside durations. They are scaled with the array. */
  readonly followers?: readonly Field[];
}

/** The factor by which the mean of a field has grown from a sample to an instance, or 1 if there is no such factor. */
export function stretchOf(field: Field, sample: Tables, instance: Tables): number {
  const [before, after] = [sample, instance].map(
    (tables) => totalOf(tables.numbers(field)) / tables.cells(field).length,
  );
  return after / before > 0 && Number.isFinite(after / before) ? after / before : 1;
}

export function rangeText({ bounds, levels }: SetRange): string {
  return levels ? levels.join(', ') : bounds.join('..');
}

function isWithin({ bounds: [min, max], levels }: SetRange, value: number): boolean {
  return Number.isNaN(value) || (levels ? levels.includes(value) : value >= min && value <= max);
}

/** The allowed value that is nearest to a value. */
function nearestIn({ bounds, levels }: SetRange, value: number): number {
  if (!levels || Number.isNaN(value)) return clamp(value, ...bounds);
  return levels.reduce((best, level) => (Math.abs(level - value) < Math.abs(best - value) ? level : best));
}

/** The profile that a field has in new instances. The samples' markers keep their meaning if the range has them. */
export function profileWithin(range: SetRange, field: Field, sampled: Profile): Profile {
  const { bounds, levels } = range;
  const [min, max] = bounds;
  const fine = 10 ** Math.floor(Math.log10((max - min || 1) / LEAST_STEPS));
  const markers = new Set([...sampled.markers].filter((marker) => !levels && (marker === min || marker === max)));
  const step = field.shape.base === 'int' ? 1 : Math.min(sampled.step, fine);
  return { min, max, step, markers, categorical: levels !== undefined, levels, bounds };
}

/**
 * Maps values linearly onto a range, with jitter. The jitter is as wide as the mean gap between the old values, so an
 * array with only a few different values can still use the whole new range. A marker moves only if the range excludes
 * it.
 */
export function spreadOver(
  range: SetRange,
  field: Field,
  sampled: Profile,
  values: readonly number[],
  random: Random,
): number[] {
  const profile = profileWithin(range, field, sampled);
  const { min, max, step, levels } = profile;
  const ordinary = values.filter((value) => isOrdinary(sampled, value));
  const [least, most] = spanOf(ordinary);
  const gap = (most - least) / (new Set(ordinary).size - 1) || 1;
  return values.map((value) => {
    if (!isOrdinary(sampled, value)) return nearestIn(range, value);
    const share = (value - least + random() * gap) / (most - least + gap);
    if (levels) return levels[Math.min(levels.length - 1, Math.floor(share * levels.length))];
    return clamp(snap(profile, min + share * (max - min + step), Math.floor), min, max);
  });
}

/** The rule that a field stays in its range. It has no term, since the samples need not obey it. */
export function rangeRule(field: Field, range: SetRange): Rule {
  return {
    text: `${field.name} is set to ${rangeText(range)}`,
    fields: [field],
    stage: 'amounts',
    holds: (instance) => instance.numbers(field).every((value) => isWithin(range, value)),
    mend: (instance) =>
      instance.set(
        field,
        instance.numbers(field).map((value) => nearestIn(range, value)),
      ),
  };
}
