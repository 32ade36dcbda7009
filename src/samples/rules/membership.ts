// Says which indices of a space stand for members and which are dummies, both as flags on an instance and as terms.

import { apply, type Formula } from '../../instance/formula.js';
import type { Field, Space, Tables } from '../../instance/structure/fields.js';
import { blockSpace } from '../../instance/structure/spaces.js';
import { type Access, firstOf, formulaTerm, indexIn, lastOf, operation, type Term } from '../terms/term.js';

/** Flags the indices that stand for members. Without `includesEnds`, the first and the last index are left out too. */
export function memberFlags(space: Space, instance: Tables, includesEnds = true): boolean[] {
  return instance.members(space).map((member, at, all) => member && (includesEnds || (at > 0 && at < all.length - 1)));
}

/** The conditions under which `memberFlags` flags an index of the space. */
export function memberConditions(space: Space, index: Term, includesEnds = true): Term[] {
  const own = indexIn(space, index);
  const conditions = includesEnds ? [] : [operation('>', own, firstOf(space)), operation('<', own, lastOf(space))];
  let start: Formula = space.first;
  for (const block of space.blocks) {
    if (block.entities.length === 0 && block.copies > 0) {
      const [first, last] = [start, apply('+', start, block.copies - 1)].map(formulaTerm);
      const outside = operation('or', operation('<', own, first), operation('>', own, last));
      conditions.push(block.copies === 1 ? operation('!=', own, first) : outside);
    }
    start = apply('+', start, block.entities.length === 0 ? block.copies : blockSpace(block).size);
  }
  return conditions;
}

/** Whether some sample has a value in a field that lies outside the field's target. */
export function leavesTarget(field: Field, samples: readonly Tables[]): boolean {
  return samples.some((sample) => {
    const { first, size } = sample.targetOf(field);
    return sample.flat(field).some((value) => !(value >= first && value < first + size));
  });
}

/**
 * The conditions that exclude a value that refers to nothing, such as a blank or a 0 below the target's first index.
 * The list is empty if the samples have no such value.
 */
export function withinTargetIf({ field }: Access, value: Term, samples: readonly Tables[]): Term[] {
  if (!leavesTarget(field, samples)) return [];
  const given: Term[] =
    field.shape.blank && typeof value === 'object' && value.kind === 'cell' ? [{ kind: 'given', cell: value }] : [];
  return [...given, operation('>=', value, firstOf(field.target as Space))];
}

/** The condition `least <= amount <= most`, without a lower bound of 0 or an infinite upper bound. */
export function between(amount: Term, least: number, most: number): Term {
  if (least === most) return operation('=', amount, most);
  const sides = [least > 0 && operation('>=', amount, least), Number.isFinite(most) && operation('<=', amount, most)];
  return operation('and', ...sides.filter((side) => side !== false));
}
