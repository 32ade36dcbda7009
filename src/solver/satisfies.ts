import { globalOf } from './globals/index.js';
import type { Constraint, Literal } from './model.js';
import type { Assignment } from './variables.js';

/** The definition of every constraint: whether it holds when each variable `v` takes `values[v]`. */
export function satisfies(constraint: Constraint, values: ArrayLike<number>): boolean {
  return holds(constraint, (variable) => values[variable]);
}

export function holds(constraint: Constraint, value: Assignment): boolean {
  const isTrue = (literal: Literal): boolean => (literal < 0 ? value(~literal) === 0 : value(literal) === 1);
  switch (constraint.kind) {
    case 'linear': {
      const { coefficients, variables, relation, constant } = constraint;
      const sum = variables.reduce((total, x, i) => total + BigInt(coefficients[i]) * BigInt(value(x)), 0n);
      return relation === '<=' ? sum <= constant : (sum === BigInt(constant)) === (relation === '=');
    }
    case 'clause':
      return constraint.literals.some(isTrue);
    case 'xor':
      return constraint.literals.filter(isTrue).length % 2 === 1;
    case 'member':
      return constraint.ranges.some(
        ([min, max]) => min <= value(constraint.variable) && value(constraint.variable) <= max,
      );
    case 'minimum':
    case 'maximum': {
      const result = value(constraint.result);
      const operands = constraint.variables.map(value);
      return (
        operands.includes(result) && operands.every((x) => (constraint.kind === 'minimum' ? x >= result : x <= result))
      );
    }
    case 'table':
    case 'negativeTable': {
      const listed = constraint.tuples.some((tuple) => constraint.variables.every((x, i) => value(x) === tuple[i]));
      return listed === (constraint.kind === 'table');
    }
    case 'occurrence':
      return constraint.variables.filter((x) => value(x) === constraint.value).length === value(constraint.count);
    case 'lex': {
      const { left, right, strict } = constraint;
      const first = left.findIndex((x, i) => value(x) !== value(right[i]));
      return first < 0 ? !strict : value(left[first]) < value(right[first]);
    }
    case 'and':
      return constraint.constraints.every((part) => holds(part, value));
    case 'or':
      return constraint.constraints.some((part) => holds(part, value));
    case 'reify':
      return isTrue(constraint.literal) === holds(constraint.constraint, value);
    case 'imply':
      return !isTrue(constraint.literal) || holds(constraint.constraint, value);
    default:
      return globalOf(constraint).holds(constraint, value);
  }
}
