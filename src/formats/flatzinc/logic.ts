import type { Constraint, Literal, Variable } from '../../solver/index.js';

export type Relation = '<=' | '=' | '!=';

export const clause = (literals: readonly Literal[]): Constraint => ({ kind: 'clause', literals });
export const all = (constraints: readonly Constraint[]): Constraint => ({ kind: 'and', constraints });
export const allTrue = (literals: readonly Literal[]): Constraint => all(literals.map((literal) => clause([literal])));
export const differ = (left: Literal, right: Literal): Constraint => ({ kind: 'xor', literals: [left, right] });
export const implies = (literal: Literal, constraint: Constraint): Constraint => ({
  kind: 'imply',
  literal,
  constraint,
});
export const negate = (literal: Literal): Literal => ~literal;

export function linear(
  coefficients: readonly number[],
  variables: readonly Variable[],
  relation: Relation,
  constant: number,
): Constraint {
  return { kind: 'linear', coefficients, variables, relation, constant };
}

/** A conjunction of literals is reified as the clause that denies it, which solvers propagate directly. */
export function reified(literal: Literal, constraint: Constraint): Constraint {
  if (constraint.kind === 'and') {
    const units = constraint.constraints.flatMap((part) =>
      part.kind === 'clause' && part.literals.length === 1 ? part.literals : [],
    );
    if (units.length === constraint.constraints.length) return reified(~literal, clause(units.map(negate)));
  }
  return { kind: 'reify', literal, constraint };
}
