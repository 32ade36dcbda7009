import { type Constraint, type Literal, MAX_VALUE, type Variable } from '../../solver/model.js';
import { TooLargeError } from '../../support/errors.js';
import { type Budget, COST } from '../budget.js';
import { highest, intersectRanges, lowest, type Ranges } from '../ranges.js';
import type { Bool } from './formula.js';

export const BOOLEAN: Ranges = [[0, 1]];
const TRUE: Ranges = [[1, 1]];
const FALSE: Ranges = [[0, 0]];

/**
 * A model under construction. Domains shrink and equal variables merge as constraints arrive.
 * Each auxiliary variable is a total function of earlier ones, so it neither adds nor removes a solution.
 */
export class Builder {
  readonly constraints: Constraint[] = [];
  /** The variables that represent finds, in order of creation. */
  readonly declared: Variable[] = [];
  /** The model has no solution. Domains are left non-empty, so that building can go on. */
  failed = false;
  /** What must hold for the expressions being flattened to be defined, and how many callers are collecting that. */
  readonly requirements: Bool[] = [];
  collectors = 0;
  private readonly domains: Ranges[] = [];
  private readonly parents: Variable[] = [];
  private readonly shared = new Map<string | number, number>();

  constructor(readonly budget: Budget) {}

  get variableCount(): number {
    return this.parents.length;
  }

  variable(ranges: Ranges): Variable {
    if (!(lowest(ranges) >= -MAX_VALUE && highest(ranges) <= MAX_VALUE)) {
      throw new TooLargeError(
        `an expression can take values beyond ±${MAX_VALUE}, which the solver cannot hold exactly`,
      );
    }
    this.budget.spend(COST.variable);
    this.domains.push(ranges);
    return this.parents.push(this.parents.length) - 1;
  }

  constant(value: number): Variable {
    return this.shared.get(value) ?? this.share(value, () => this.variable([[value, value]]));
  }

  /** The variable or literal made for this key before, or else a new one. */
  share(key: string | number, make: () => number): number {
    let made = this.shared.get(key);
    if (made === undefined) {
      made = make();
      this.shared.set(key, made);
    }
    return made;
  }

  /** The one variable that stands for all those merged with this one. */
  root(variable: Variable): Variable {
    const { parents } = this;
    let at = variable;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  domain(variable: Variable): Ranges {
    return this.domains[this.root(variable)];
  }

  fixedValue(variable: Variable): number | undefined {
    const domain = this.domain(variable);
    return domain.length === 1 && domain[0][0] === domain[0][1] ? domain[0][0] : undefined;
  }

  truth(literal: Literal): boolean | undefined {
    const value = this.fixedValue(literal < 0 ? ~literal : literal);
    return value === undefined ? undefined : (value === 1) === literal >= 0;
  }

  restrict(variable: Variable, ranges: Ranges): void {
    const remaining = intersectRanges(this.domain(variable), ranges);
    if (remaining.length > 0) this.domains[this.root(variable)] = remaining;
    else this.failed = true;
  }

  assert(literal: Literal): void {
    const truth = this.truth(literal);
    if (truth === undefined) this.domains[this.root(literal < 0 ? ~literal : literal)] = literal < 0 ? FALSE : TRUE;
    else if (!truth) this.failed = true;
  }

  merge(left: Variable, right: Variable): void {
    const kept = Math.min(this.root(left), this.root(right));
    const dropped = Math.max(this.root(left), this.root(right));
    if (this.domains[kept] !== this.domains[dropped]) this.restrict(kept, this.domains[dropped]);
    this.parents[dropped] = kept;
  }

  emit(constraint: Constraint): void {
    this.budget.spend(COST.constraint + 3 * widthOf(constraint));
    this.constraints.push(constraint);
  }
}

function widthOf(constraint: Constraint): number {
  if ('constraint' in constraint) return widthOf(constraint.constraint);
  if ('literals' in constraint) return constraint.literals.length;
  return 'variables' in constraint ? constraint.variables.length : 3;
}
