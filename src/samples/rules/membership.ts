// Which indices of a space stand for members, as flags on an instance and as terms.

import { apply, type Formula } from '../../instance/formula.js';
import type { Field, Space, Tables } from '../../instance/structure/fields.js';
import { blockSpace } from '../../instance/structure/spaces.js';
import { type Access, firstOf, formulaTerm, indexIn, lastOf, operation, type Term } from '../terms/term.js';

/** Which indices a rule applies to: those that stand for members, and the first and the last only if `ends` is set. */
export function counted(space: Space, instance: Tables, ends = true): boolean[] {
  return instance.members(space).map((member, at, all) => member && (ends || (at > 0 && at < all.length - 1)));
}

/** The conditions under which `counted` flags an index of the space. */
export function countedIf(space: Space, index: Term, ends = true): Term[] {
  const own = indexIn(space, index);
  const conditions = ends ? [] : [operation('>', own, firstOf(space)), operation('<', own, lastOf(space))];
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

/** The conditions under which a value of a cell lies within the field's target. There are none if every sample's do. */
export function withinTargetIf({ field }: Access, value: Term, samples: readonly Tables[]): Term[] {
  if (!leavesTarget(field, samples)) return [];
  const given: Term[] =
    field.shape.blank && typeof value === 'object' && value.kind === 'cell' ? [{ kind: 'given', cell: value }] : [];
  return [...given, operation('>=', value, firstOf(field.target as Space))];
}

/** `least <= amount <= most`, without the sides that say nothing. */
export function between(amount: Term, least: number, most: number): Term {
  if (least === most) return operation('=', amount, most);
  const sides = [least > 0 && operation('>=', amount, least), Number.isFinite(most) && operation('<=', amount, most)];
  return operation('and', ...sides.filter((side) => side !== false));
}
