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

/** A column that is ordered against a rescaled one is rescaled too, if its values reach this share of the other's. */
const COMPARABLE = 0.3;

/** Scales horizons and capacities with the load, and then the values that follow a scalar with that scalar. */
export function rescale(
  { analysis, changeable }: Freedom,
  sample: Tables,
  instance: Tables,
  tightness: number,
  asked: ReadonlyMap<Field, number>,
): void {
  const scale = (field: Field, factor: number, round?: (steps: number) => number): void => {
    if (Math.abs(factor - 1) < 1e-9 || !changeable.has(field) || analysis.ranges.has(field)) return;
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
  // A capacity may be shared among a number that follows a size, such as that of the vehicles.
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
    if (bound && top(earlier) >= COMPARABLE * top(later)) bounds.set(earlier, bound);
  }
  for (const [field, bound] of bounds) scale(field, instance.scalar(bound) / sample.scalar(bound));

  // Amounts in the unit of an array whose range is set catch up with it. Otherwise the repair would undo the new range.
  for (const [leader, { followers = [] }] of analysis.ranges) {
    const stretch = stretchOf(leader, sample, instance);
    for (const field of followers) {
      const isLimit = analysis.limits.some((limit) => limit.field === field && limit.kind !== 'follower');
      const rest = stretch / stretchOf(field, sample, instance);
      if (!isLimit && !asked.has(field) && rest > 1 === stretch > 1) scale(field, rest);
    }
  }
}

/** The arrays with a set range that weigh on a limit, unless the limit follows the total of one of them anyway. */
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
