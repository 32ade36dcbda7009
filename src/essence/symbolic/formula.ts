import type { Constraint, Literal, Variable } from '../../solver/model.js';
import type { Ranges } from '../ranges.js';
import type { Linear } from './linear.js';

/**
 * A condition on the model's variables. It adds nothing to the model until it is posted or its literal is asked for,
 * so a condition that must hold needs no variable at all.
 */
export type Formula = { literal?: Literal } & (
  | { readonly kind: 'literal'; readonly literal: Literal }
  | { readonly kind: 'member'; readonly variable: Variable; readonly ranges: Ranges }
  /** Compares a normalised form with 0. */
  | { readonly kind: 'compare'; readonly form: Linear; readonly relation: '<=' | '=' }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] }
  | { readonly kind: 'not'; readonly operand: Formula }
  | { readonly kind: 'iff'; readonly left: Formula; readonly right: Formula }
  | { readonly kind: 'constraint'; readonly constraint: Constraint }
  | { readonly kind: 'deferred'; readonly force: () => Bool }
);

export type Bool = boolean | Formula;

export function literal(value: Literal): Formula {
  return { kind: 'literal', literal: value };
}

export function holds(constraint: Constraint): Formula {
  return { kind: 'constraint', constraint };
}

export function not(operand: Bool): Bool {
  if (typeof operand === 'boolean') return !operand;
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand };
}

function junction(kind: 'and' | 'or', operands: readonly Bool[]): Bool {
  const neutral = kind === 'and';
  const parts: Formula[] = [];
  for (const operand of operands) {
    if (typeof operand !== 'boolean') parts.push(operand);
    else if (operand !== neutral) return operand;
  }
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export const all = (operands: readonly Bool[]): Bool => junction('and', operands);
export const any = (operands: readonly Bool[]): Bool => junction('or', operands);

export function and(left: Bool, right: Bool): Bool {
  if (typeof left === 'boolean') return left && right;
  return typeof right === 'boolean' ? right && left : { kind: 'and', parts: [left, right] };
}

export function or(left: Bool, right: Bool): Bool {
  if (typeof left === 'boolean') return left || right;
  return typeof right === 'boolean' ? right || left : { kind: 'or', parts: [left, right] };
}

export function implies(condition: Bool, consequence: Bool): Bool {
  return consequence === true || or(not(condition), consequence);
}

export function iff(left: Bool, right: Bool): Bool {
  if (typeof left === 'boolean') return left ? right : not(right);
  if (typeof right === 'boolean') return right ? left : not(left);
  return left === right || { kind: 'iff', left, right };
}
