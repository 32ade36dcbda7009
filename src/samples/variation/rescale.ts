import { spanOf, totalOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { declaredClamp, isOrdinary, snap } from '../rules/profile.js';
import { declared } from '../rules/rule.js';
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
    if (Math.abs(factor - 1) < 1e-9 || !changeable.has(field)) return;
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
  for (const { field, kind, growth } of limits)
    if (kind !== 'follower') scale(field, growth(sample, instance) / tightness, Math.ceil);

  const top = (field: Field): number => totalOf(analysis.samples.map((each) => spanOf(each.numbers(field))[1]));
  const inequalities = declared(analysis.rules, 'linear');
  const bounds = new Map<Field, Field>();
  for (const {
    terms: [{ field }, { field: bound }],
    tracks,
  } of inequalities) {
    const other = bounds.get(field);
    if (tracks && !analysis.limits.some((limit) => limit.field === field) && (!other || top(bound) < top(other)))
      bounds.set(field, bound);
  }
  for (const { terms, low } of inequalities) {
    const [earlier, later] = terms.map(({ field }) => field);
    const bound = terms.length === 2 && low >= 0 && !bounds.has(earlier) ? bounds.get(later) : undefined;
    if (bound && top(earlier) >= COMPARABLE * top(later)) bounds.set(earlier, bound);
  }
  for (const [field, bound] of bounds) scale(field, instance.scalar(bound) / sample.scalar(bound));
}
