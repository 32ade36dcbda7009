// Arithmetic and logic on the variables of a model. Linear parts stay symbolic, and anything else gets a new variable.

import { groupBy, totalOf } from '../../instance/numbers.js';
import { type Constraint, hull, MAX_VALUE, type Model, type Range, type Variable } from '../../solver/index.js';
import { OPERATIONS } from '../terms/evaluate.js';
import type { COMPARISONS } from '../terms/term.js';

/** The solver needs integers, so real coefficients are multiplied by a power of ten up to this, and then rounded. */
const LARGEST_SCALE = 1e6;
/**
 * A minimum or maximum constraint gets at most this many operands, because its propagator reads them all at each
 * change.
 */
const MOST_EXTREME_OPERANDS = 32;
/** A scaled coefficient counts as whole if it is this close to an integer, which allows for floating-point error. */
const WHOLE_NUMBER_TOLERANCE = 1e-7;

/** This is thrown for a term that the solver cannot express. */
export class Unpostable extends Error {}

/** A constant plus multiples of variables. A variable may occur twice. */
export interface Sum {
  readonly constant: number;
  readonly terms: readonly (readonly [coefficient: number, variable: Variable])[];
}

export type Condition = boolean | Constraint;

export const constant = (value: number): Sum => ({ constant: value, terms: [] });
export const variableSum = (variable: Variable): Sum => ({ constant: 0, terms: [[1, variable]] });

export function scaled({ constant: own, terms }: Sum, factor: number): Sum {
  if (factor === 0) return constant(0);
  return { constant: own * factor, terms: terms.map(([coefficient, variable]) => [coefficient * factor, variable]) };
}

export class Sums {
  constructor(private readonly model: Model) {}

  post(condition: Condition): void {
    if (condition !== true) this.model.post(condition || { kind: 'or', constraints: [] });
  }

  all(conditions: readonly Condition[]): Condition {
    const constraints = conditions.filter((one) => typeof one === 'object');
    if (conditions.includes(false)) return false;
    return constraints.length > 1 ? { kind: 'and', constraints } : (constraints[0] ?? true);
  }

  any(conditions: readonly Condition[]): Condition {
    const constraints = conditions.filter((one) => typeof one === 'object');
    if (conditions.includes(true)) return true;
    return constraints.length > 1 ? { kind: 'or', constraints } : (constraints[0] ?? false);
  }

  not(condition: Condition): Condition {
    return typeof condition === 'boolean' ? !condition : { kind: 'clause', literals: [~this.literal(condition)] };
  }

  /** 1 when the condition holds, and 0 when it does not. */
  count(condition: Condition): Sum {
    return typeof condition === 'boolean' ? constant(Number(condition)) : variableSum(this.literal(condition));
  }

  compare(comparison: (typeof COMPARISONS)[number], left: Sum, right: Sum): Condition {
    if (comparison === '>' || comparison === '>=') return this.compare(comparison === '>' ? '<' : '<=', right, left);
    const difference = this.total([left, scaled(right, -1)]);
    if (difference.terms.length === 0 || !Number.isFinite(difference.constant))
      return OPERATIONS[comparison](difference.constant, 0, 0) === 1;
    const { constant: own, terms } = whole(difference).sum;
    return {
      kind: 'linear',
      coefficients: terms.map(([coefficient]) => coefficient),
      variables: terms.map(([, variable]) => variable),
      relation: comparison === '<' ? '<=' : comparison,
      constant: (comparison === '<' ? -1 : 0) - own,
    };
  }

  allDifferent(sums: readonly Sum[]): Condition {
    const { variables } = this.variablesFor(sums);
    return { kind: 'allDifferent', variables };
  }

  total(sums: readonly Sum[]): Sum {
    return { constant: sums.reduce((all, one) => all + one.constant, 0), terms: sums.flatMap(({ terms }) => terms) };
  }

  product(left: Sum, right: Sum): Sum {
    if (left.terms.length === 0) return scaled(right, left.constant);
    if (right.terms.length === 0) return scaled(left, right.constant);
    const { variables, scale } = this.variablesFor([left, right]);
    const [one, other] = variables.map((variable) => this.boundsOf(variable));
    const corners = one.flatMap((a) => other.map((b) => a * b));
    const result = this.variable(Math.min(...corners), Math.max(...corners));
    this.model.post({ kind: 'product', left: variables[0], right: variables[1], result });
    return scaled(variableSum(result), scale ** -2);
  }

  /** The divisor is required not to be 0. */
  division(operator: 'div' | 'mod', left: Sum, right: Sum): Sum {
    const { variables, scale } = this.variablesFor([left, right]);
    if (scale !== 1) throw new Unpostable();
    const most = Math.max(...this.boundsOf(variables[0]).map(Math.abs));
    const result = this.variable(-most, most);
    const kind = operator === 'div' ? 'divide' : 'modulo';
    this.model.post({ kind, left: variables[0], right: variables[1], result, rounding: 'truncate' });
    return variableSum(result);
  }

  extreme(name: 'min' | 'max', sums: readonly Sum[]): Sum {
    if (sums.length <= 1) return sums[0] ?? constant(0);
    // A longer list becomes a tree of constraints.
    if (sums.length > MOST_EXTREME_OPERANDS) {
      const groups = groupBy(sums.keys(), (at) => Math.floor(at / MOST_EXTREME_OPERANDS));
      return this.extreme(
        name,
        [...groups.values()].map((group) =>
          this.extreme(
            name,
            group.map((at) => sums[at]),
          ),
        ),
      );
    }
    const { variables, scale } = this.variablesFor(sums);
    const [min, max] = [0, 1].map((end) =>
      variables.map((variable) => this.boundsOf(variable)[end]).reduce((a, b) => Math[name](a, b)),
    );
    const result = this.variable(min, max);
    this.model.post({ kind: name === 'min' ? 'minimum' : 'maximum', variables, result });
    return scaled(variableSum(result), 1 / scale);
  }

  /** Replaces a sum of several terms by one new variable, so that many constraints can use it cheaply. */
  asOneTerm(sum: Sum): Sum {
    if (sum.terms.length <= 1) return sum;
    const { variables, scale } = this.variablesFor([sum]);
    return scaled(variableSum(variables[0]), 1 / scale);
  }

  private literal(constraint: Constraint): Variable {
    if (constraint.kind === 'clause' && constraint.literals.length === 1 && constraint.literals[0] >= 0)
      return constraint.literals[0];
    const literal = this.model.boolean();
    this.model.post({ kind: 'reify', literal, constraint });
    return literal;
  }

  /** A variable for each sum, which holds `scale` times its value. */
  private variablesFor(sums: readonly Sum[]): { variables: Variable[]; scale: number } {
    const scale = sums.reduce((most, sum) => Math.max(most, whole(sum).scale), 1);
    const variables = sums.map((sum) => {
      const own = whole(scaled(sum, scale)).sum;
      if (own.terms.length === 1 && own.terms[0][0] === 1 && own.constant === 0) return own.terms[0][1];
      const [min, max] = [Math.min, Math.max].map(
        (end) =>
          own.constant +
          totalOf(own.terms.map(([factor, variable]) => end(...this.boundsOf(variable).map((one) => factor * one)))),
      );
      const result = this.variable(min, max);
      if (own.terms.length > 0) this.post(this.compare('=', own, variableSum(result)));
      return result;
    });
    return { variables, scale };
  }

  private boundsOf(variable: Variable): Range {
    return hull(this.model.domains[variable]);
  }

  private variable(min: number, max: number): Variable {
    if (!(min <= MAX_VALUE && max >= -MAX_VALUE)) throw new Unpostable();
    return this.model.variable(Math.max(min, -MAX_VALUE), Math.min(max, MAX_VALUE));
  }
}

/** A sum times the least power of ten that makes all its numbers whole. */
function whole(sum: Sum): { sum: Sum; scale: number } {
  const numbers = [sum.constant, ...sum.terms.map(([coefficient]) => coefficient)];
  if (numbers.every(Number.isInteger)) return { sum, scale: 1 };
  if (!numbers.every(Number.isFinite)) throw new Unpostable();
  let scale = 1;
  const isWhole = (value: number) => Math.abs(value * scale - Math.round(value * scale)) < WHOLE_NUMBER_TOLERANCE;
  while (scale < LARGEST_SCALE && !numbers.every(isWhole)) scale *= 10;
  const terms = sum.terms.map(([coefficient, variable]) => [Math.round(coefficient * scale), variable] as const);
  return { sum: { constant: Math.round(sum.constant * scale), terms }, scale };
}
