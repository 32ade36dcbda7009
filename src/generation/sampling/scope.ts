import type { Constraint, Literal, Variable } from '../../solver/model.js';

export function variableOf(literal: Literal): Variable {
  return literal < 0 ? ~literal : literal;
}

/** Every mention of a variable. The terms of a sum, under a literal or not, come first and in their order. */
export function variablesOf(constraint: Constraint): readonly Variable[] {
  switch (constraint.kind) {
    case 'linear':
    case 'table':
    case 'negativeTable':
    case 'allDifferent':
      return constraint.variables;
    case 'clause':
    case 'xor':
      return constraint.literals.map(variableOf);
    case 'member':
      return [constraint.variable];
    case 'product':
    case 'power':
    case 'divide':
    case 'modulo':
      return [constraint.left, constraint.right, constraint.result];
    case 'absolute':
      return [constraint.operand, constraint.result];
    case 'minimum':
    case 'maximum':
      return [...constraint.variables, constraint.result];
    case 'element':
      return [...constraint.variables, constraint.index, constraint.result];
    case 'occurrence':
      return [...constraint.variables, constraint.count];
    case 'cumulative':
      return [...constraint.starts, ...constraint.durations, ...constraint.demands, constraint.capacity];
    case 'circuit':
      return constraint.successors;
    case 'lex':
      return [...constraint.left, ...constraint.right];
    case 'and':
    case 'or':
      return constraint.constraints.flatMap(variablesOf);
    case 'reify':
    case 'imply':
      return [...variablesOf(constraint.constraint), variableOf(constraint.literal)];
  }
}
