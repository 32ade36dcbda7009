import { TooLargeError } from '../support/errors.js';
import type { GlobalConstraint } from './globals/index.js';
import { type Literal, MAX_VALUE, type Range, type Variable, type Variables } from './variables.js';

export { type Literal, MAX_VALUE, type Range, type Variable };

/** Partial functions (division by zero, an index out of range, a negative exponent) make their constraint false. */
export type Constraint =
  | GlobalConstraint
  | {
      readonly kind: 'linear';
      readonly coefficients: readonly number[];
      readonly variables: Variables;
      readonly relation: '<=' | '=' | '!=';
      readonly constant: number;
    }
  | { readonly kind: 'clause'; readonly literals: readonly Literal[] }
  /** An odd number of the literals is true. */
  | { readonly kind: 'xor'; readonly literals: readonly Literal[] }
  | { readonly kind: 'member'; readonly variable: Variable; readonly ranges: readonly Range[] }
  | { readonly kind: 'minimum' | 'maximum'; readonly variables: Variables; readonly result: Variable }
  | {
      readonly kind: 'table' | 'negativeTable';
      readonly variables: Variables;
      readonly tuples: readonly (readonly number[])[];
    }
  /** Exactly `count` of the variables take `value`. */
  | { readonly kind: 'occurrence'; readonly variables: Variables; readonly value: number; readonly count: Variable }
  /** `left` is lexicographically before `right`, which has the same length. */
  | { readonly kind: 'lex'; readonly left: Variables; readonly right: Variables; readonly strict: boolean }
  | { readonly kind: 'and' | 'or'; readonly constraints: readonly Constraint[] }
  /** `reify`: the literal is true exactly when the constraint holds. `imply`: when it is true, the constraint holds. */
  | { readonly kind: 'reify' | 'imply'; readonly literal: Literal; readonly constraint: Constraint };

export type Of<Kind extends Constraint['kind']> = Constraint & { readonly kind: Kind };

export interface Objective {
  readonly sense: 'minimize' | 'maximize';
  readonly variable: Variable;
}

type Parts = Pick<Model, 'domains' | 'constraints'>;

/** A flat constraint model: what every front end produces and the solver consumes. */
export class Model {
  readonly domains: (readonly Range[])[] = [];
  readonly constraints: Constraint[] = [];
  objective: Objective | undefined;
  private readonly constants = new Map<number, Variable>();

  /** An empty domain makes the model unsatisfiable. */
  variable(min: number, max: number): Variable {
    return this.sparseVariable(min <= max ? [[min, max]] : []);
  }

  sparseVariable(ranges: readonly Range[]): Variable {
    if (ranges.length > 0 && !(ranges[0][0] >= -MAX_VALUE && ranges[ranges.length - 1][1] <= MAX_VALUE)) {
      throw new TooLargeError(`a variable needs values beyond ±${MAX_VALUE}, which the solver cannot hold exactly`);
    }
    return this.domains.push(ranges) - 1;
  }

  boolean(): Variable {
    return this.variable(0, 1);
  }

  constant(value: number): Variable {
    let variable = this.constants.get(value);
    if (variable === undefined) {
      variable = this.variable(value, value);
      this.constants.set(value, variable);
    }
    return variable;
  }

  post(constraint: Constraint): void {
    this.constraints.push(constraint);
  }

  /** A model without an objective that has these variables and constraints, or those given. It can be added to by itself. */
  copy({ domains = this.domains, constraints = this.constraints }: Partial<Parts> = {}): Model {
    const copy = new Model();
    for (const domain of domains) copy.domains.push(domain);
    for (const constraint of constraints) copy.post(constraint);
    return copy;
  }
}
