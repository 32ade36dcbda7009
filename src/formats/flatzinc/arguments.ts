import type { Constraint, Literal, Range, Variable } from '../../solver/index.js';
import type { Builder, SetVariable } from './builder.js';
import { type Call, type Expression, hasKind } from './syntax.js';

/** How many arguments a FlatZinc predicate takes, and the constraint it stands for. Helper variables must be total. */
export type Predicate = readonly [arity: number, translate: (args: Arguments) => Constraint];
export type Predicates = Readonly<Record<string, Predicate>>;

/** The arguments of one call, read by position. A wrong type is an error at the call. */
export class Arguments {
  constructor(
    readonly builder: Builder,
    readonly call: Call,
  ) {}

  int(position: number): number {
    return this.asInt(this.call.args[position], position);
  }

  ints(position: number): number[] {
    return this.array(position).map((item) => this.asInt(item, position));
  }

  variable(position: number): Variable {
    return this.asVariable(this.call.args[position], position);
  }

  variables(position: number): Variable[] {
    return this.array(position).map((item) => this.asVariable(item, position));
  }

  literal(position: number): Literal {
    return this.asLiteral(this.call.args[position], position);
  }

  literals(position: number): Literal[] {
    return this.array(position).map((item) => this.asLiteral(item, position));
  }

  set(position: number): SetVariable {
    return this.asSet(this.call.args[position], position);
  }

  sets(position: number): SetVariable[] {
    return this.array(position).map((item) => this.asSet(item, position));
  }

  /** Nothing unless the argument is a constant set. */
  ranges(position: number): readonly Range[] | undefined {
    const argument = this.call.args[position];
    return hasKind(argument, 'set') ? argument.ranges : undefined;
  }

  /** The first `count` arguments, which are arrays of variables of one length. */
  columns(count: number): Variable[][] {
    const columns = Array.from({ length: count }, (_, position) => this.variables(position));
    if (columns.some((column) => column.length !== columns[0].length)) this.fail('its arrays differ in length');
    return columns;
  }

  array(position: number): readonly Expression[] {
    const argument = this.call.args[position];
    return Array.isArray(argument) ? argument : this.wrong(position, 'an array');
  }

  fail(reason: string): never {
    this.builder.fail(`${this.call.name}: ${reason}`, this.call.offset);
  }

  private asInt(item: Expression, position: number): number {
    return typeof item === 'object' ? this.wrong(position, 'constant integers') : Number(item);
  }

  private asVariable(item: Expression, position: number): Variable {
    return this.builder.scalar(item) ?? this.wrong(position, 'integers');
  }

  private asLiteral(item: Expression, position: number): Literal {
    const boolean = typeof item === 'boolean' || (hasKind(item, 'variable') && item.type === 'bool');
    return boolean ? this.asVariable(item, position) : this.wrong(position, 'Booleans');
  }

  private asSet(item: Expression, position: number): SetVariable {
    return this.builder.set(item, this.call.offset) ?? this.wrong(position, 'sets');
  }

  private wrong(position: number, wanted: string): never {
    this.fail(`argument ${position + 1} must hold ${wanted}`);
  }
}
