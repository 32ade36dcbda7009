import { suggestsDuration } from '../../instance/names.js';
import { spanOf, totalOf } from '../../instance/numbers.js';
import type { Field, Tables } from '../../instance/structure/fields.js';
import { usageName } from '../../instance/usage.js';
import type { Analysis } from '../analysis.js';
import type { Limit } from '../rules/limits.js';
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
  /** The factor by which the values of the arrays whose range is set have grown, at most. */
  const stretchOf = (fields: readonly Field[]): number => {
    const level = (field: Field, tables: Tables) => totalOf(tables.numbers(field)) / tables.cells(field).length;
    const factors = fields.map((field) => level(field, instance) / level(field, sample)).filter((factor) => factor > 0);
    return factors.some(Number.isFinite) ? spanOf(factors)[1] : 1;
  };
  for (const limit of limits) {
    const { field, kind, growth } = limit;
    if (kind !== 'follower')
      scale(field, (growth(sample, instance) * stretchOf(unfollowedLoads(limit, analysis))) / tightness, Math.ceil);
  }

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

  // What lies above an array whose range has grown makes room for it. Otherwise the repair would undo the new range.
  const below = new Map<Field, Field[]>();
  for (const { terms, low } of analysis.ranges.size > 0 ? inequalities : []) {
    const side = (sign: number) => terms.filter(({ factor }) => factor * sign > 0).map(({ field }) => field);
    const upwards = Number.isFinite(low) ? 1 : -1;
    for (const upper of side(upwards))
      below.set(upper, [...(below.get(upper) ?? []), ...side(-upwards).filter((field) => analysis.ranges.has(field))]);
  }
  for (const [field, lower] of below) {
    const isScaled = bounds.has(field) || asked.has(field) || analysis.limits.some((limit) => limit.field === field);
    if (!isScaled) scale(field, Math.max(1, stretchOf(lower)), Math.ceil);
  }
}

/** The arrays with a set range that weigh on a limit, unless the limit follows the total of one of them anyway. */
function unfollowedLoads({ field, kind, load }: Limit, { ranges, usage, roles, rules }: Analysis): Field[] {
  if ((load && ranges.has(load)) || roles.get(field)?.object !== undefined) return [];
  return [...ranges.keys()].filter((other) => {
    const isBounded = rules.some(({ fields, linear }) => linear && fields.includes(field) && fields.includes(other));
    const isNear = !load && usage.neighbours.get(usageName(field))?.has(usageName(other));
    return (
      other !== field &&
      (isBounded || (suggestsDuration(other.name) ? kind === 'horizon' : isNear && kind !== 'horizon'))
    );
  });
}
