// Scales horizons, capacities and the values that follow them, after the sizes and loads of an instance have changed.

import { suggestsDuration } from '../../instance/names.js';
import { spanOf, totalOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { usageName } from '../../instance/usage.js';
import type { Analysis } from '../analysis.js';
import type { Limit } from '../rules/limits.js';
import { declaredClamp, isOrdinary, snap } from '../rules/profile.js';
import { declared } from '../rules/rule.js';
import { stretchOf } from '../rules/set-ranges.js';
import type { Freedom } from './freedom.js';

/**
 * If one column never exceeds another that is rescaled, it is rescaled too, provided that its largest values reach this
 * share of the other's. Much smaller values are probably of another kind, as durations are beside deadlines.
 */
const LEAST_COMPARABLE_SHARE = 0.3;
/** A factor that is this close to 1 differs from it only by floating-point error, and leaves the values alone. */
const TOLERANCE = 1e-9;

/** Scales horizons and capacities with the load, and then the values that follow a scalar with that scalar. */
export function rescale(
  { analysis, changeable }: Freedom,
  sample: Tables,
  instance: Tables,
  tightness: number,
  asked: ReadonlyMap<Field, number>,
): void {
  const scale = (field: Field, factor: number, round?: (steps: number) => number): void => {
    if (Math.abs(factor - 1) < TOLERANCE || !changeable.has(field) || analysis.ranges.has(field)) return;
    const profile = analysis.profile(field);
    const grid = {
      ...profile,
      min: 0,
      step:
        field.shape.base === 'int' && (profile.min % profile.step !== 0 || field.axes.length === 0) ? 1 : profile.step,
    };
    const scaled = (value: number): number =>
      declaredClamp(field, Math.max(Math.min(value, grid.step), snap(grid, value * factor, round)));
    instance.set(
      field,
      instance
        .numbers(field)
        .map((value) => (value > 0 && (field.axes.length === 0 || isOrdinary(profile, value)) ? scaled(value) : value)),
    );
  };
  // Followers are scaled first, because a capacity may depend on one, as it does on the number of vehicles.
  const limits = analysis.limits.filter(({ field }) => !asked.has(field));
  for (const { field, kind, growth } of limits)
    if (kind === 'follower') scale(field, growth(sample, instance), Math.round);
  for (const limit of limits) {
    const stretches = unfollowedLoads(limit, analysis).map((load) => stretchOf(load, sample, instance));
    const factor = limit.growth(sample, instance) * (stretches.length > 0 ? Math.max(...stretches) : 1);
    if (limit.kind !== 'follower') scale(limit.field, factor / tightness, Math.ceil);
  }

  const top = (field: Field): number => totalOf(analysis.samples.map((each) => spanOf(each.numbers(field))[1]));
  const bounds = new Map<Field, Field>();
  for (const { field, bound } of declared(analysis.rules, 'follows')) {
    const other = bounds.get(field);
    if (!analysis.limits.some((limit) => limit.field === field) && (!other || top(bound) < top(other)))
      bounds.set(field, bound);
  }
  for (const [earlier, later] of declared(analysis.rules, 'order')) {
    const bound = bounds.has(earlier) ? undefined : bounds.get(later);
    if (bound && top(earlier) >= LEAST_COMPARABLE_SHARE * top(later)) bounds.set(earlier, bound);
  }
  for (const [field, bound] of bounds) scale(field, instance.scalar(bound) / sample.scalar(bound));

  // Amounts in the same unit as an array whose range is set are scaled as much as that array was. Otherwise the repair
  // would pull the array back to its old range.
  for (const [leader, { followers = [] }] of analysis.ranges) {
    const stretch = stretchOf(leader, sample, instance);
    for (const field of followers) {
      const isLimit = analysis.limits.some((limit) => limit.field === field && limit.kind !== 'follower');
      const rest = stretch / stretchOf(field, sample, instance);
      if (!isLimit && !asked.has(field) && rest > 1 === stretch > 1) scale(field, rest);
    }
  }
}

/**
 * The arrays with a set range that add to a limit's load. The list is empty if the limit already follows the total of
 * such an array, or if the user has said what it follows.
 */
function unfollowedLoads({ field, kind, load }: Limit, { ranges, usage, roles }: Analysis): Field[] {
  if ((load && ranges.has(load)) || roles.get(field)?.object !== undefined) return [];
  const weighs = (other: Field): boolean => {
    if (suggestsDuration(other.name) || kind === 'horizon') return suggestsDuration(other.name) && kind === 'horizon';
    return !load && (usage.neighbours.get(usageName(field))?.has(usageName(other)) ?? false);
  };
  return [...ranges]
    .filter(([other, { followers }]) => other !== field && (followers?.includes(field) || weighs(other)))
    .map(([other]) => other);
}
