import { globalOf } from './globals/index.js';
import type { Constraint } from './model.js';
import { type Variable, variableOf } from './variables.js';

/** Every mention of a variable. The terms of a sum, under a literal or not, come first and in their order. */
export function variablesOf(constraint: Constraint): readonly Variable[] {
  switch (constraint.kind) {
    case 'linear':
    case 'table':
    case 'negativeTable':
      return constraint.variables;
    case 'clause':
    case 'xor':
      return constraint.literals.map(variableOf);
    case 'member':
      return [constraint.variable];
    case 'minimum':
    case 'maximum':
      return [...constraint.variables, constraint.result];
    case 'occurrence':
      return [...constraint.variables, constraint.count];
    case 'lex':
      return [...constraint.left, ...constraint.right];
    case 'and':
    case 'or':
      return constraint.constraints.flatMap(variablesOf);
    case 'reify':
    case 'imply':
      return [...variablesOf(constraint.constraint), variableOf(constraint.literal)];
    default:
      return globalOf(constraint).variablesOf(constraint);
  }
}
