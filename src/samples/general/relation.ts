// The relations that the general search proposes. Each compares two sides, and a side is one quantity or arithmetic on
// two.

import type { Field, Space } from '../../instance/structure/fields.js';
import { OPERATIONS } from '../terms/evaluate.js';
import { type Counter, foldWhere, operation, shifted, shiftedText, type Term } from '../terms/term.js';
import type { Quantity } from './quantities.js';

/** `div` rounds down and `divUp` rounds up. Both are used on positive whole numbers only. */
export type Arithmetic = '+' | '-' | '*' | 'div' | 'divUp';

export interface Side {
  readonly operands: readonly [Quantity] | readonly [Quantity, Quantity];
  readonly arithmetic?: Arithmetic;
}

/** The relation `left comparison right + offset`. For `mod`, it says that `left` is a multiple of `right + offset`. */
export interface Relation {
  readonly left: Side;
  readonly comparison: '<=' | '=' | '!=' | 'mod';
  readonly right: Side;
  readonly offset: number;
  /** The offset is the extreme that the samples show, and not one that a person would have written. */
  readonly isFitted?: boolean;
}

export type Values = (quantity: Quantity) => ArrayLike<number>;

const ARITHMETIC: Readonly<Record<Arithmetic, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  div: (a, b) => Math.floor(a / b),
  divUp: (a, b) => Math.ceil(a / b),
};

export function quantitiesIn({ left, right }: Pick<Relation, 'left' | 'right'>): Quantity[] {
  return [...left.operands, ...right.operands];
}

/** The value of a side in each row. */
export function sideValues({ operands, arithmetic }: Side, valuesOf: Values): (row: number) => number {
  const [first, second] = operands.map(valuesOf);
  if (!arithmetic) return (row) => first[row];
  const apply = ARITHMETIC[arithmetic];
  return (row) => apply(first[row], second[row]);
}

/**
 * Returns a test of whether a row obeys the relation. The test gives undefined if a quantity has no value in that row.
 */
export function testOf(relation: Relation, valuesOf: Values): (row: number) => boolean | undefined {
  const { comparison, offset } = relation;
  const [left, right] = [sideValues(relation.left, valuesOf), sideValues(relation.right, valuesOf)];
  const compare = OPERATIONS[comparison];
  return (row) => {
    const own = left(row);
    const other = right(row) + offset;
    if (Number.isNaN(own + other)) return undefined;
    return comparison === 'mod' ? other > 0 && own % other === 0 : compare(own, other, 0) === 1;
  };
}

export function sideTerm({ operands, arithmetic }: Side, at: readonly Counter[]): Term {
  const [first, second] = operands.map((operand) => operand.term(at));
  if (arithmetic === 'divUp') return operation('div', shifted(operation('+', first, second), -1), second);
  return arithmetic ? operation(arithmetic, first, second) : first;
}

/** Folds a term about one row over the rows in which every quantity of a relation has a value. */
export function overRows(
  fold: 'forall' | 'max',
  relation: Relation,
  axes: readonly Space[],
  body: (left: Term, right: Term) => Term,
): Term {
  return foldWhere(fold, axes, (...at) => ({
    body: body(sideTerm(relation.left, at), sideTerm(relation.right, at)),
    // Two quantities may each build the guard `i < last`. Those are different objects, so `isSameBound` finds the
    // repeat.
    where: quantitiesIn(relation)
      .flatMap((quantity) => quantity.guards(at))
      .filter((guard, position, all) => !all.slice(0, position).some((other) => isSameBound(guard, other))),
  }));
}

function isSameBound(one: Term, other: Term): boolean {
  const [a, b] = [one, other].map((term) =>
    typeof term === 'object' && term.kind === 'operation' && term.operator === '<' ? term.operands[0] : undefined,
  );
  return a !== undefined && a === b;
}

export function termOf(relation: Relation, axes: readonly Space[]): Term {
  const { comparison, offset } = relation;
  return overRows('forall', relation, axes, (left, right) => {
    if (comparison === 'mod') return operation('=', operation('mod', left, shifted(right, offset)), 0);
    return offset < 0 && comparison === '<='
      ? operation(comparison, shifted(left, -offset), right)
      : operation(comparison, left, shifted(right, offset));
  });
}

export function textOf({ left, comparison, right, offset }: Relation): string {
  const side = ({ operands, arithmetic }: Side, constant = 0): string => {
    const [first, second] = operands.map(({ text }) => text);
    const rounding = arithmetic === 'div' ? 'down' : 'up';
    const own = !arithmetic
      ? first
      : arithmetic.startsWith('div')
        ? `${first} / ${second}, rounded ${rounding}${constant === 0 ? '' : ','}`
        : `${first} ${arithmetic} ${second}`;
    return shiftedText(own, constant);
  };
  if (comparison === 'mod') return `${side(left)} is a multiple of ${side(right, offset)}`;
  const [one, other] =
    offset < 0 && comparison === '<=' ? [side(left, -offset), side(right)] : [side(left), side(right, offset)];
  return `${one} ${comparison} ${other}`;
}

/** The scalar that a relation computes from a total, as a bound on the number of bins is computed from the weights. */
export function computedBy({ left, comparison, right }: Relation): Field | undefined {
  const [{ kind, fields }] = left.operands;
  const hasTotal = right.operands.some((one) => one.isScalar && (one.kind === 'sum' || one.kind === 'products'));
  return comparison === '=' && kind === 'scalar' && hasTotal ? fields[0] : undefined;
}

/** Whether a relation says that something is at most half of a size. */
export function isHalving({ comparison, right }: Pick<Relation, 'comparison' | 'right'>): boolean {
  return comparison === '<=' && right.arithmetic === 'divUp';
}

/** If a relation says that one column never exceeds another, this returns the two columns, with the smaller first. */
export function orderIn(relation: Relation): readonly [Field, Field] | undefined {
  const { left, right, comparison, offset } = relation;
  const isOrder = comparison === '<=' && offset <= 1 && !right.arithmetic && left.arithmetic !== '*';
  if (!isOrder || quantitiesIn(relation).some(({ kind }) => kind !== 'cell')) return undefined;
  return [left.operands[0].fields[0], right.operands[0].fields[0]];
}
