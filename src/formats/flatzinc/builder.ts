import {
  type Constraint,
  hull,
  type Literal,
  Model,
  type Range,
  sizeOf,
  type Variable,
  valuesOf,
} from '../../solver/index.js';
import { InputError, type Place, TooLargeError } from '../../support/errors.js';
import { reified } from './logic.js';
import { type Call, type Declared, type Expression, hasKind, type Program } from './syntax.js';

/** For each possible member, in ascending order, the 0/1 variable that says whether it is in the set. */
export type SetVariable = ReadonlyMap<number, Variable>;

const MAX_SET_MEMBERS = 1_000_000;

/** The model under construction, and what each FlatZinc variable became in it. Domains may still be infinite. */
export class Builder {
  readonly model = new Model();
  private readonly scalars: Variable[];
  private readonly sets = new Map<Declared, SetVariable>();
  private readonly constants = new Map<number, Variable>();

  constructor(
    program: Program,
    private readonly placeOf: (offset: number) => Place,
  ) {
    this.scalars = new Array<Variable>(program.variables.length).fill(-1);
    const flags = booleansOfIntegers(program.constraints);
    for (const declared of program.variables) {
      if (declared.type === 'set') {
        const members = this.members(declared.domain, declared.offset);
        this.sets.set(declared, new Map(members.map((member) => [member, this.model.boolean()])));
      } else if (!flags.has(declared)) this.scalars[declared.index] = this.variable(declared.domain);
    }
    for (const [integer, flag] of flags) {
      const variable = this.scalars[flag.index];
      this.scalars[integer.index] = variable;
      const [min, max] = integer.domain[0] ?? [1, 0];
      if (min > 0 || max < 1) this.model.post({ kind: 'member', variable, ranges: integer.domain });
    }
  }

  variable(domain: readonly Range[]): Variable {
    return this.model.domains.push(domain) - 1;
  }

  constant(value: number): Variable {
    let variable = this.constants.get(value);
    if (variable === undefined) {
      variable = this.variable([[value, value]]);
      this.constants.set(value, variable);
    }
    return variable;
  }

  bounds(variable: Variable): Range {
    return hull(this.model.domains[variable]);
  }

  /** A new 0/1 variable that is true exactly when the constraint holds. */
  truthOf(constraint: Constraint): Literal {
    const literal = this.model.boolean();
    this.model.post(reified(literal, constraint));
    return literal;
  }

  /** Nothing when the expression is neither an integer nor a Boolean. */
  scalar(expression: Expression): Variable | undefined {
    if (typeof expression !== 'object') return this.constant(Number(expression));
    return hasKind(expression, 'variable') && expression.type !== 'set' ? this.scalars[expression.index] : undefined;
  }

  /** Nothing when the expression is not a set. */
  set(expression: Expression, offset: number): SetVariable | undefined {
    if (hasKind(expression, 'variable')) return this.sets.get(expression);
    if (!hasKind(expression, 'set')) return undefined;
    return new Map(this.members(expression.ranges, offset).map((member) => [member, this.constant(1)]));
  }

  fail(reason: string, offset: number): never {
    throw new InputError(reason, this.placeOf(offset));
  }

  tooLarge(reason: string, offset: number): never {
    throw new TooLargeError(reason, this.placeOf(offset));
  }

  private members(ranges: readonly Range[], offset: number): number[] {
    if (sizeOf(ranges) > MAX_SET_MEMBERS) this.tooLarge(`a set may have at most ${MAX_SET_MEMBERS} members`, offset);
    return valuesOf(ranges);
  }
}

/** Each integer that `bool2int` ties to a Boolean, so that the two can be one variable. */
function booleansOfIntegers(constraints: readonly Call[]): Map<Declared, Declared> {
  const flags = new Map<Declared, Declared>();
  for (const { name, args } of constraints) {
    if (name !== 'bool2int') continue;
    const [flag, integer] = args;
    if (hasKind(flag, 'variable') && flag.type === 'bool' && hasKind(integer, 'variable') && integer.type === 'int') {
      flags.set(integer, flag);
    }
  }
  return flags;
}
