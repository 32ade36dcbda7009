// Helpers that build the terms of derived fields, which say how one field is computed from others.

import type { Field, Space, Tables } from '../../instance/structure/fields.js';
import {
  type Access,
  allOf,
  type Counter,
  cell,
  firstOf,
  fold,
  forAll,
  lastOf,
  operation,
  partsOf,
  shifted,
  type Term,
} from './term.js';

/** The condition that each of some cells has a value. It is undefined if none of them can be blank. */
export function allGiven(cells: readonly Access[]): Term | undefined {
  const tests = cells.filter(({ field }) => field.shape.blank).map((access): Term => ({ kind: 'given', cell: access }));
  return tests.length > 0 ? operation('and', ...tests) : undefined;
}

/**
 * The condition that each cell of a field equals `value` at the cell's indices. If the field can be blank, a cell must
 * be blank exactly when one of the cells that it is computed from is blank.
 */
export function definition(field: Field, value: (...at: Counter[]) => Term): Term {
  const cellsIn = (term: Term): Access[] =>
    typeof term === 'number' || term.kind === 'fold'
      ? []
      : term.kind === 'cell'
        ? [term]
        : partsOf(term).flatMap(cellsIn);
  return forAll(field.axes, (...at) => {
    const [own, computed] = [cell(field, ...at), value(...at)];
    const [isGiven, isComputable] = [allGiven([own]), allGiven(cellsIn(computed))];
    const equation = operation('=', own, computed);
    return isGiven && isComputable
      ? operation('if', isComputable, allOf(isGiven, equation), operation('not', isGiven))
      : equation;
  });
}

/** `start` plus the number of indices of a space that come before `index`. */
export function countedFrom(start: number, index: Term, { first }: Space): Term {
  return typeof first === 'number'
    ? shifted(index, start - first)
    : shifted(operation('-', index, { kind: 'formula', formula: first }), start);
}

/** The condition that a reference is to an index of its target. */
export function isInTarget(reference: Access): Term {
  const target = reference.field.target as Space;
  return allOf(
    allGiven([reference]),
    operation('>=', reference, firstOf(target)),
    operation('<=', reference, lastOf(target)),
  );
}

/**
 * Returns the condition `isInTarget`, or undefined if it is not needed because the field meets it throughout the
 * samples.
 */
export function unlessBlank(reference: Access, samples: readonly Tables[]): Term | undefined {
  const isComplete = samples.every((sample) => {
    const { first, size } = sample.targetOf(reference.field);
    return sample.flat(reference.field).every((value) => value >= first && value < first + size);
  });
  return isComplete ? undefined : isInTarget(reference);
}

/** The extreme of `value` over the indices of a space that pass `where`, and `otherwise` if none does. */
export function extremeOr(
  otherwise: Term,
  name: 'min' | 'max',
  space: Space,
  value: (index: Counter) => Term,
  where: (index: Counter) => Term,
): Term {
  const extreme = fold(name, [space], value, where);
  return otherwise === 0 ? extreme : operation('if', fold('exists', [space], where), extreme, otherwise);
}
