// What the searches for extreme and for small instances both need to know of an outline.
import type { Edit, Outline } from '../../instance/moves.js';

export type OutlineField = Outline['fields'][number];
export type Value = number | readonly number[];

/** Each is a number, or the members of a set or list. */
export function valuesOf({ cells }: OutlineField): readonly Value[] {
  return cells as readonly Value[];
}

/** The cells that hold a number. Those that are absent or left to the solver do not. */
export function numbersOf(field: OutlineField): number[] {
  return valuesOf(field).filter((value): value is number => typeof value === 'number' && !Number.isNaN(value));
}

/** The nearest value that a field is declared to take. */
export function within({ low = -Infinity, high = Infinity }: OutlineField, value: number): number {
  return Math.max(low, Math.min(high, value));
}

/** The edit that gives each cell the value of `valueAt`, or nothing if that changes none. */
export function rewriting(field: OutlineField, valueAt: (value: Value, position: number) => Value): Edit | undefined {
  const settings = valuesOf(field).flatMap((old, position) => {
    const value = valueAt(old, position);
    return String(value) === String(old) ? [] : [{ field: field.name, position, value }];
  });
  return settings.length > 0 ? { kind: 'set', settings } : undefined;
}

/** As `rewriting`, for the cells that hold a number. The new values are moved into the declared domain. */
export function renumbering(
  field: OutlineField,
  numberAt: (value: number, position: number) => number,
): Edit | undefined {
  return rewriting(field, (value, position) =>
    typeof value === 'number' && !Number.isNaN(value) ? within(field, numberAt(value, position)) : value,
  );
}
