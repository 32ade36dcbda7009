// Products, quotients, remainders, powers and absolute values.
import { rangesOf } from '../solver/index.js';
import type { Part } from './adders.js';
import { type Bit, FALSE, TRUE } from './cnf.js';
import type { Context } from './context.js';
import { table } from './globals.js';
import type { Integer } from './integers.js';
import { partsOf, type Term } from './linear.js';

/** A factor with no more values than this makes a product one linear constraint for each. */
const MOST_CASES = 4;
/** Only -1, 0 and 1 have a higher power that is an exact integer. */
const HIGHEST_EXPONENT = 53;

const magnitudeOf = ({ min, max }: Integer): number => Math.max(-min, max);
const equation = (weight: number, operand: Integer, result: Integer): Term[] => [
  [weight, operand],
  [-1, result],
];

/** Encodes an operation as its table if that is small. It gives NaN where it is undefined. */
function tabulated(
  context: Context,
  left: Integer,
  right: Integer,
  result: Integer,
  apply: (a: number, b: number) => number,
): boolean {
  const { cnf, thresholds } = context;
  const [lefts, rights] = [left.values, right.values];
  if (!lefts || !rights) return false;
  const defined = (rows: number[][]) => rows.filter(([, value]) => Number.isSafeInteger(value));
  if (left === right || right.size === 1) {
    table(context, [left, result], defined(lefts.map((a) => [a, apply(a, left === right ? a : right.min)])));
    return true;
  }
  if (left.size * right.size > thresholds.tableRows) return false;
  for (const a of lefts) {
    for (const b of rights) {
      const value = apply(a, b);
      cnf.add([-left.equals(a), -right.equals(b), Number.isSafeInteger(value) ? result.equals(value) : FALSE]);
    }
  }
  return true;
}

export function product(context: Context, left: Integer, right: Integer, result: Integer): void {
  const { cnf, sums } = context;
  const [few, many] = left.size <= right.size ? [left, right] : [right, left];
  if (few.values && few.size <= MOST_CASES) {
    for (const value of few.values) sums.post(few.equals(value), equation(value, many, result), '=', 0);
    // What holds in every case propagates before the case is known.
    if (few.min >= 0 && many.min >= 0 && few.max === 1) context.relate(result, '<=', many);
    return;
  }
  if (tabulated(context, left, right, result, (a, b) => a * b)) return;
  const [a, b, rest] = [left.weighted(), right.weighted(), partsOf([[-1, result]])];
  const parts = [
    ...a.parts.flatMap(([weight, bit]) => b.parts.map(([other, own]): Part => [weight * other, cnf.and(bit, own)])),
    ...a.parts.map(([weight, bit]): Part => [weight * b.base, bit]),
    ...b.parts.map(([weight, bit]): Part => [weight * a.base, bit]),
    ...rest.parts,
  ];
  sums.adders.post(TRUE, parts, '=', -a.base * b.base - rest.base);
}

/** The quotient is rounded towards zero, and the remainder has the sign of the dividend. */
export function division(
  context: Context,
  kind: 'divide' | 'modulo',
  left: Integer,
  right: Integer,
  result: Integer,
): void {
  const { cnf, sums } = context;
  if (tabulated(context, left, right, result, (a, b) => (kind === 'divide' ? (a - (a % b)) / b : a % b))) return;
  const likeDividend = (most: number) =>
    context.integer([[Math.max(Math.min(left.min, 0), -most), Math.min(Math.max(left.max, 0), most)]]);
  const reach = Math.floor(magnitudeOf(left) / Math.max(1, right.min, -right.max));
  const quotient =
    kind === 'divide' ? result : right.min >= 0 ? likeDividend(reach) : context.integer([[-reach, reach]]);
  const remainder = kind === 'modulo' ? result : likeDividend(Math.max(0, magnitudeOf(right) - 1));
  const multiple = right.size === 1 ? quotient : likeDividend(magnitudeOf(left));
  if (right.size > 1) product(context, quotient, right, multiple);
  sums.post(TRUE, [[1, remainder], ...equation(right.size === 1 ? right.min : 1, multiple, left)], '=', 0);
  cnf.add([-right.equals(0)]);
  cnf.add([-left.atLeast(0), remainder.atLeast(0)]);
  cnf.add([left.atLeast(1), -remainder.atLeast(1)]);
  for (const sign of [1, -1]) {
    sums.post(right.atLeast(1), equation(sign, remainder, right), '<=', -1);
    sums.post(
      -right.atLeast(0),
      [
        [sign, remainder],
        [1, right],
      ],
      '<=',
      -1,
    );
  }
}

export function absolute(context: Context, operand: Integer, result: Integer): void {
  const { cnf, sums } = context;
  cnf.add([result.atLeast(0)]);
  if (operand.values && result.values) {
    for (const value of [...result.values, result.max + 1].filter((own) => own > 0))
      cnf.add([-result.atLeast(value), operand.atLeast(value), -operand.atLeast(1 - value)]);
    for (const value of operand.values)
      cnf.add([value > 0 ? -operand.atLeast(value) : operand.atLeast(value + 1), result.atLeast(Math.abs(value))]);
    return;
  }
  sums.post(operand.atLeast(0), equation(1, operand, result), '=', 0);
  sums.post(-operand.atLeast(0), equation(-1, operand, result), '=', 0);
}

export function power(context: Context, base: Integer, exponent: Integer, result: Integer): void {
  const { cnf } = context;
  const raised = (a: number, b: number): number =>
    b < 0 || Math.abs(a) ** b > Number.MAX_SAFE_INTEGER
      ? Number.NaN
      : Math.abs(a) > 1
        ? Number(BigInt(a) ** BigInt(b))
        : a ** b;
  if (tabulated(context, base, exponent, result, raised)) return;
  cnf.add([exponent.atLeast(0)]);
  cnf.add([-exponent.equals(0), result.equals(1)]);
  const most = magnitudeOf(result);
  const last = Math.min(exponent.max, HIGHEST_EXPONENT, Math.ceil(Math.log2(most + 2)));
  for (let n = Math.max(1, exponent.min); n <= last; n++) {
    const guard = exponent.equals(n);
    if (guard === FALSE) continue;
    // A copy of the base that is small enough for this power, and free when the exponent is another.
    const root = Math.min(magnitudeOf(base), Math.floor((most + 0.5) ** (1 / n) * (1 + 1e-14)));
    const copy = context.integer([[base.min < 0 ? -root : 0, root]]);
    context.relate(copy, '=', base, guard);
    let partial = copy;
    for (let times = 2; times <= n; times++) {
      const reach = Math.min(most, Math.ceil(root ** times));
      const values = copy.values?.map((value) => raised(value, times)).filter((value) => Math.abs(value) <= most);
      const next = context.integer(values ? rangesOf(values) : [[base.min < 0 ? -reach : 0, reach]]);
      if (values) tabulated(context, copy, copy, next, (value) => raised(value, times));
      else product(context, partial, copy, next);
      partial = next;
    }
    context.relate(partial, '=', result, guard);
  }
  if (exponent.max > last) unitPower(context, exponent.atLeast(last + 1), base, exponent, result);
}

function unitPower(context: Context, guard: Bit, base: Integer, exponent: Integer, result: Integer): void {
  const { cnf } = context;
  const { base: offset, parts } = exponent.weighted();
  const isOdd = parts.reduce(
    (odd, [weight, bit]) => (weight & 1n ? cnf.xor(odd, bit) : odd),
    offset & 1n ? TRUE : FALSE,
  );
  context.restrict(base, [[-1, 1]], guard);
  for (const value of [0, 1]) cnf.add([-guard, -base.equals(value), result.equals(value)]);
  cnf.add([-guard, -base.equals(-1), -isOdd, result.equals(-1)]);
  cnf.add([-guard, -base.equals(-1), isOdd, result.equals(1)]);
}
