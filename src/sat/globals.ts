// The constraints that arrive whole: table, element, alldifferent, minimum and maximum.
import { rangesOf } from '../solver/index.js';
import { type Bit, FALSE, TRUE } from './cnf.js';
import type { Context } from './context.js';
import type { Integer } from './integers.js';

type Rows = readonly (readonly number[])[];

/** Unit propagation enforces domain consistency: each row has a bit, and each value needs one of its rows. */
export function table(context: Context, columns: readonly Integer[], all: Rows, guard: Bit = TRUE): void {
  const { cnf } = context;
  const rows = all.filter((row) => columns.every((column, at) => column.equals(row[at]) !== FALSE));
  if (rows.length === 0 || columns.length === 0) {
    cnf.add([-guard, rows.length > 0 ? TRUE : FALSE]);
    return;
  }
  const cell = (row: readonly number[], at: number): Bit => columns[at].equals(row[at]);
  if (columns.length <= 2) {
    for (const [at, column] of columns.entries())
      supported(
        context,
        guard,
        column,
        rows.map((row) => [row[at], cell(row, columns.length - 1 - at)]),
      );
    return;
  }
  // A column in which no value repeats can stand for the rows.
  const key =
    guard === TRUE ? columns.findIndex((_, at) => new Set(rows.map((row) => row[at])).size === rows.length) : -1;
  const chosen = rows.map((row) => (key < 0 ? cnf.fresh() : cell(row, key)));
  for (const [at, column] of columns.entries()) {
    if (at !== key) for (const [index, row] of rows.entries()) cnf.add([-chosen[index], cell(row, at)]);
    supported(
      context,
      guard,
      column,
      rows.map((row, index) => [row[at], chosen[index]]),
    );
  }
}

/** When the guard is true, the integer has one of the listed values, and one of that value's bits is true. */
function supported(
  context: Context,
  guard: Bit,
  integer: Integer,
  supports: readonly (readonly [number, Bit])[],
): void {
  const byValue = new Map<number, Bit[]>();
  for (const [value, bit] of supports) {
    const bits = byValue.get(value) ?? [];
    byValue.set(value, bits);
    bits.push(bit);
  }
  if (integer.values) context.restrict(integer, rangesOf([...byValue.keys()]), guard);
  else context.cnf.add([-guard, ...[...byValue.keys()].map((value) => integer.equals(value))]);
  for (const [value, bits] of byValue) {
    const taken = integer.equals(value);
    if (!bits.includes(taken)) context.cnf.add([-guard, -taken, ...bits]);
  }
}

export function forbid({ cnf }: Context, columns: readonly Integer[], rows: Rows, guard: Bit): void {
  for (const row of rows) cnf.add([-guard, ...columns.map((column, at) => -column.equals(row[at]))]);
}

export function element(
  context: Context,
  index: Integer,
  first: number,
  entries: readonly Integer[],
  result: Integer,
): void {
  const { cnf } = context;
  context.restrict(index, [[first, first + entries.length - 1]]);
  const cases = entries
    .map((entry, at) => ({ entry, at: first + at, chosen: index.equals(first + at) }))
    .filter(({ chosen }) => chosen !== FALSE);
  if (cases.every(({ entry }) => entry.size === 1)) {
    table(
      context,
      [index, result],
      cases.map(({ entry, at }) => [at, entry.min]),
    );
    return;
  }
  for (const { entry, chosen } of cases) {
    if (entry.size === 1) cnf.add([-chosen, result.equals(entry.min)]);
    else context.relate(entry, '=', result, chosen);
  }
}

export function allDifferent(context: Context, integers: readonly Integer[], except?: number): void {
  const { cnf } = context;
  if (integers.some(({ values }) => !values)) {
    for (const [at, one] of integers.entries()) {
      const counts = except === undefined ? TRUE : -one.equals(except);
      for (const other of integers.slice(0, at)) context.relate(one, '!=', other, counts);
    }
    return;
  }
  const takers = new Map<number, Integer[]>();
  for (const integer of integers) {
    for (const value of integer.values ?? []) {
      const list = takers.get(value) ?? [];
      takers.set(value, list);
      list.push(integer);
    }
  }
  const mayRepeat = except !== undefined && takers.delete(except);
  if (!mayRepeat && takers.size < integers.length) cnf.add([]);
  const isPermutation = !mayRepeat && takers.size === integers.length;
  for (const [value, list] of takers) {
    if (list.length === 1 && !isPermutation) continue;
    const bits = list.map((integer) => integer.equals(value));
    cnf.atMostOne(bits);
    if (isPermutation) cnf.add(bits);
  }
}

export function extreme(
  context: Context,
  kind: 'minimum' | 'maximum',
  operands: readonly Integer[],
  result: Integer,
): void {
  const { cnf } = context;
  const atMost = (a: Integer, b: Integer, guard?: Bit) =>
    kind === 'maximum' ? context.relate(a, '<=', b, guard) : context.relate(b, '<=', a, guard);
  for (const operand of operands) atMost(operand, result);
  if (result.values && operands.every(({ values }) => values)) {
    const reaches = (integer: Integer, value: number): Bit =>
      kind === 'maximum' ? integer.atLeast(value) : -integer.atLeast(value + 1);
    for (const value of result.values)
      cnf.add([-reaches(result, value), ...operands.map((one) => reaches(one, value))]);
    return;
  }
  const attained = operands.map(() => cnf.fresh());
  cnf.add(attained);
  for (const [at, operand] of operands.entries()) atMost(result, operand, attained[at]);
}
