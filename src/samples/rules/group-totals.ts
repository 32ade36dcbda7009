// Values that follow from the members of a group: a job's total work, and an operation's place or offset in its job.
import { spanOf, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, isQuantity, type Tables, upTo } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import type { Derivation } from './derivations.js';
import { positions } from './relations.js';

export const FOLDS: Readonly<Record<string, (values: readonly number[]) => number>> = {
  sum: totalOf,
  max: (values) => (values.length > 0 ? spanOf(values)[1] : 0),
  min: (values) => (values.length > 0 ? spanOf(values)[0] : 0),
};

/** Adds up `factor` times each value, from `start`. With a `shift` of 1 each total includes its own value. */
export function runningTotals(values: readonly number[], start: number, shift: number, factor = 1): number[] {
  let total = start;
  return values.map((value) => {
    const before = total;
    total += factor * value;
    return shift ? total : before;
  });
}

/** The positions of each group's members, by a reference from each member or a set for each group. */
function membersBy(key: Field, instance: Tables): number[][] {
  if (key.kind !== 'number') return positions(key, instance);
  const groups = upTo(instance.targetOf(key).size).map((): number[] => []);
  for (const [member, [group]] of positions(key, instance).entries()) groups[group]?.push(member);
  return groups;
}

export function groupDerivations(field: Field, others: readonly Field[], { samples }: Structure): Derivation[] {
  if (field.kind !== 'number' || field.axes.length !== 1) return [];
  return others.flatMap((key): Derivation[] => {
    if (!key.target || key.axes.length !== 1 || key.target.key === axesKey(key)) return [];
    const [ofGroups, ofMembers] =
      key.kind === 'number' ? [key.target.key, axesKey(key)] : [axesKey(key), key.target.key];
    const amounts = isQuantity(field) ? others.filter((one) => isQuantity(one) && axesKey(one) === ofMembers) : [];
    const of = (text: string, sources: readonly Field[], compute: Derivation['compute']): Derivation => ({
      field,
      sources: [key, ...sources],
      text: `${field.name} is the ${text} in each group of ${key.name}`,
      within: key,
      compute,
    });
    if (axesKey(field) === ofGroups) {
      if (field.target?.key !== ofMembers) {
        return amounts.flatMap((amount) =>
          Object.entries(FOLDS).map(([name, fold]) =>
            of(`${name} of ${amount.name}`, [amount], (instance) =>
              membersBy(key, instance).map((group) => fold(group.map((at) => instance.numbers(amount)[at]))),
            ),
          ),
        );
      }
      return (['first', 'last'] as const).map((name, end) =>
        of(`${name} member`, [], (instance) => {
          const { first } = instance.targetOf(field);
          return membersBy(key, instance).map((group) => first + (group.at(-end) ?? -1));
        }),
      );
    }
    const base = samples.flatMap((sample) => sample.numbers(field).slice(0, 1))[0];
    if (axesKey(field) !== ofMembers || field.target?.key === ofMembers) return [];
    /** Without an amount, each member counts as 1. */
    const running = (start: number, shift: number, amount?: Field) => (instance: Tables) => {
      const cells = new Array<number>(instance.size(field.axes[0])).fill(start);
      for (const group of membersBy(key, instance)) {
        const values = group.map((member) => (amount ? instance.numbers(amount)[member] : 1));
        for (const [at, total] of runningTotals(values, start, shift).entries()) cells[group[at]] = total;
      }
      return cells;
    };
    const places = !field.target && (base === 0 || base === 1) ? [of('place', [], running(base, 0))] : [];
    const totals = amounts.flatMap((amount) =>
      [0, 1].map((shift) => of(`running total of ${amount.name}`, [amount], running(0, shift, amount))),
    );
    return [...places, ...totals];
  });
}
