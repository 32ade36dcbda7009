import { type Collection, elementsOf, isOpen, ordinal, type Value } from '../../essence/value.js';
import type { Output } from '../../formats/flatzinc/index.js';
import type { Constraint, Model, Variable } from '../../solver/index.js';

/**
 * Adds a 0/1 variable for each cell of a find, which is 1 exactly when the cell has its `wanted` value. A cell that is
 * `OPEN` gets none. An array of tuples has one of the `outputs` for each component, so the wanted values of an array of
 * pairs belong to the outputs 0, 1, 0, 1 and so on.
 */
export function resemblance(model: Model, outputs: readonly Output[], wanted: Value): Variable[] {
  const isSet = (value: Value) => typeof value === 'object' && value.kind === 'set';
  const cellsOf = (value: Value): readonly Value[] =>
    typeof value !== 'object' || value.kind === 'enum' || isSet(value)
      ? [value]
      : elementsOf(value as Collection).flatMap(cellsOf);
  const has = (variable: Variable, value: number): Constraint => ({
    kind: 'member',
    variable,
    ranges: [[value, value]],
  });
  return cellsOf(wanted).flatMap((cell, at) => {
    const item = outputs[at % outputs.length].items[Math.floor(at / outputs.length)];
    if (isOpen(cell) || item === undefined) return [];
    const members = new Set(isSet(cell) ? elementsOf(cell as Collection).map(ordinal) : []);
    const constraint: Constraint =
      typeof item === 'number'
        ? has(item, ordinal(cell))
        : { kind: 'and', constraints: [...item].map(([member, held]) => has(held, Number(members.has(member)))) };
    const literal = model.boolean();
    model.post({ kind: 'reify', literal, constraint });
    return [literal];
  });
}
