// Proposes values that follow from the members of a group: a job's total work, or an operation's place or offset in its
// job.

import { spanOf, totalOf } from '../../instance/numbers.js';
import { axesKey, type Field, isQuantity, type Space, type Tables, upTo } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import { allGiven, definition, extremeOr, unlessBlank } from '../terms/definitions.js';
import { allOf, cell, firstOf, fold, holds, operation, shifted, type Term } from '../terms/term.js';
import type { Derivation } from './derivations.js';
import { positions } from './relations.js';

/** An aggregate such as a sum. `of` computes it, and `fold` and `body` build its term. */
interface Folding {
  readonly name: string;
  of(values: readonly number[]): number;
  readonly fold: 'sum' | 'min' | 'max';
  body(value: Term): Term;
}

export const FOLDS: readonly Folding[] = [
  { name: 'sum', of: totalOf, fold: 'sum', body: (value) => value },
  { name: 'max', of: (values) => (values.length > 0 ? spanOf(values)[1] : 0), fold: 'max', body: (value) => value },
  { name: 'min', of: (values) => (values.length > 0 ? spanOf(values)[0] : 0), fold: 'min', body: (value) => value },
];

/** Adds up `factor` times each value, from `start`. With a `shift` of 1 each total includes its own value. */
export function runningTotals(values: readonly number[], start: number, shift: number, factor = 1): number[] {
  let total = start;
  return values.map((value) => {
    const before = total;
    total += factor * value;
    return shift ? total : before;
  });
}

/**
 * Lists the positions of each group's members. `key` is a reference from each member to its group, or a set for each
 * group.
 */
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
    const [groups, members] = key.kind === 'number' ? [key.target, key.axes[0]] : [key.axes[0], key.target];
    const isIn = (member: Term, group: Term): Term =>
      key.kind === 'number' ? holds(cell(key, member), group) : holds(cell(key, group), member);
    const of = (
      text: string,
      sources: readonly Field[],
      compute: Derivation['compute'],
      value: (index: Term) => Term,
    ): Derivation => ({
      field,
      sources: [key, ...sources],
      text: `${field.name} is the ${text} in each group of ${key.name}`,
      within: key,
      compute,
      // The order of the members in a list has no term.
      term: () => (key.kind === 'list' ? undefined : definition(field, value)),
    });
    if (axesKey(field) === ofGroups) {
      if (field.target?.key !== ofMembers) {
        return amounts.flatMap((amount) =>
          FOLDS.map((folding) =>
            of(
              `${folding.name} of ${amount.name}`,
              [amount],
              (instance) =>
                membersBy(key, instance).map((group) => folding.of(group.map((at) => instance.numbers(amount)[at]))),
              (group) =>
                fold(
                  folding.fold,
                  [members],
                  (k) => cell(amount, k),
                  (k) => allOf(isIn(k, group), allGiven([cell(amount, k)])),
                ),
            ),
          ),
        );
      }
      return (['first', 'last'] as const).map((name, end) =>
        of(
          `${name} member`,
          [],
          (instance) => {
            const { first } = instance.targetOf(field);
            return membersBy(key, instance).map((group) => first + (group.at(-end) ?? -1));
          },
          (group) => {
            const target = field.target as Space;
            return extremeOr(
              shifted(firstOf(target), -1),
              end ? 'max' : 'min',
              target,
              (k) => k,
              (k) => isIn(k, group),
            );
          },
        ),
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
    const runningTerm = (start: number, shift: number, amount?: Field) => (member: Term) => {
      const isInSameGroup = (k: Term): Term =>
        key.kind === 'number'
          ? allOf(unlessBlank(cell(key, member), samples), operation('=', cell(key, k), cell(key, member)))
          : fold('exists', [groups], (group) => allOf(isIn(k, group), isIn(member, group)));
      const total = fold(
        'sum',
        field.axes,
        (k) => (amount ? cell(amount, k) : 1),
        (k) => allOf(operation(shift ? '<=' : '<', k, member), isInSameGroup(k)),
      );
      return shifted(total, start);
    };
    const places =
      !field.target && (base === 0 || base === 1) ? [of('place', [], running(base, 0), runningTerm(base, 0))] : [];
    const totals = amounts.flatMap((amount) =>
      [0, 1].map((shift) =>
        of(`running total of ${amount.name}`, [amount], running(0, shift, amount), runningTerm(0, shift, amount)),
      ),
    );
    return [...places, ...totals];
  });
}
