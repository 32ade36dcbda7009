import { TooLargeError } from '../support/errors.js';

/** An index into a model's variables. Booleans are 0/1 variables. */
export type Variable = number;

/** A 0/1 variable `v` (true when 1), or its negation `~v`. */
export type Literal = number;

/** Inclusive bounds. A list of ranges is ascending and disjoint. */
export type Range = readonly [min: number, max: number];

/** Every value of a variable lies within ±MAX_VALUE. */
export const MAX_VALUE = 2 ** 31 - 2;

type Variables = readonly Variable[];

/** Partial functions (division by zero, an index out of range, a negative exponent) make their constraint false. */
export type Constraint =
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
  | { readonly kind: 'product' | 'power'; readonly left: Variable; readonly right: Variable; readonly result: Variable }
  | {
      readonly kind: 'divide' | 'modulo';
      readonly rounding: 'floor' | 'truncate';
      readonly left: Variable;
      readonly right: Variable;
      readonly result: Variable;
    }
  | { readonly kind: 'absolute'; readonly operand: Variable; readonly result: Variable }
  | { readonly kind: 'minimum' | 'maximum'; readonly variables: Variables; readonly result: Variable }
  /** `variables[index - firstIndex] = result`. `lazy` asks for pruning only when a variable is fixed. */
  | {
      readonly kind: 'element';
      readonly variables: Variables;
      readonly index: Variable;
      readonly firstIndex: number;
      readonly result: Variable;
      readonly lazy?: boolean;
    }
  | {
      readonly kind: 'table' | 'negativeTable';
      readonly variables: Variables;
      readonly tuples: readonly (readonly number[])[];
    }
  /** `matching` asks for domain consistency, which prunes more and costs more. */
  | {
      readonly kind: 'allDifferent';
      readonly variables: Variables;
      readonly except?: number;
      readonly matching?: boolean;
    }
  /** At no time do the running tasks demand more than `capacity`. No duration, demand or capacity is negative. */
  | {
      readonly kind: 'cumulative';
      readonly starts: Variables;
      readonly durations: Variables;
      readonly demands: Variables;
      readonly capacity: Variable;
    }
  /**
   * Node `firstIndex + i` is followed by `successors[i]`, and the nodes form one cycle. When `partial`, any node may
   * instead be its own successor and stay out of the cycle.
   */
  | { readonly kind: 'circuit'; readonly successors: Variables; readonly firstIndex: number; readonly partial: boolean }
  /** Exactly `count` of the variables take `value`. */
  | { readonly kind: 'occurrence'; readonly variables: Variables; readonly value: number; readonly count: Variable }
  /** `left` is lexicographically before `right`, which has the same length. */
  | { readonly kind: 'lex'; readonly left: Variables; readonly right: Variables; readonly strict: boolean }
  | { readonly kind: 'and' | 'or'; readonly constraints: readonly Constraint[] }
  /** `reify`: the literal is true exactly when the constraint holds. `imply`: when it is true, the constraint holds. */
  | { readonly kind: 'reify' | 'imply'; readonly literal: Literal; readonly constraint: Constraint };

export interface Objective {
  readonly sense: 'minimize' | 'maximize';
  readonly variable: Variable;
}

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
}
