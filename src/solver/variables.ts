/** An index into a model's variables. Booleans are 0/1 variables. */
export type Variable = number;

/** A 0/1 variable `v` (true when 1), or its negation `~v`. */
export type Literal = number;

/** Inclusive bounds. A list of ranges is ascending and disjoint. */
export type Range = readonly [min: number, max: number];

/** Every value of a variable lies within ±MAX_VALUE. */
export const MAX_VALUE = 2 ** 31 - 2;

export type Variables = readonly Variable[];

/** The value of each variable in some assignment. */
export type Assignment = (variable: Variable) => number;

export function variableOf(literal: Literal): Variable {
  return literal < 0 ? ~literal : literal;
}
