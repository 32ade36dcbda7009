// Helpers that read the cells of an outline and build edits of them. Fuzzing, shrinking and climbing share them.

import type { Edit, Outline } from '../../instance/moves.js';

export type OutlineField = Outline['fields'][number];
export type Value = number | readonly number[];

/** Gives the value of each cell: a number, or the members of a set or list. */
export function valuesOf({ cells }: OutlineField): readonly Value[] {
  return cells as readonly Value[];
}

/** Gives the numbers in a field's cells. It skips sets, and cells that are absent or left to the solver. */
export function numbersOf(field: OutlineField): number[] {
  return valuesOf(field).filter((value): value is number => typeof value === 'number' && !Number.isNaN(value));
}

/** Clamps a value to the field's declared domain. */
export function within({ low = -Infinity, high = Infinity }: OutlineField, value: number): number {
  return Math.max(low, Math.min(high, value));
}

/** Builds the edit that gives each cell the value of `valueAt`. Returns undefined if no cell would change. */
export function rewriting(field: OutlineField, valueAt: (value: Value, position: number) => Value): Edit | undefined {
  const settings = valuesOf(field).flatMap((old, position) => {
    const value = valueAt(old, position);
    return String(value) === String(old) ? [] : [{ field: field.name, position, value }];
  });
  return settings.length > 0 ? { kind: 'set', settings } : undefined;
}

/** Works like `rewriting`, but only on cells that hold a number. It clamps the new values to the declared domain. */
export function renumbering(
  field: OutlineField,
  numberAt: (value: number, position: number) => number,
): Edit | undefined {
  return rewriting(field, (value, position) =>
    typeof value === 'number' && !Number.isNaN(value) ? within(field, numberAt(value, position)) : value,
  );
}
