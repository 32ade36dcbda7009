import type { Constraint, Literal, Model, Variable } from '../../solver/index.js';
import { didYouMean } from '../../support/suggest.js';
import type { Scanner } from './scanner.js';
import type { Operand, Variables } from './variables.js';

export type Tuples = readonly (readonly number[])[];
/** Each short tuple is a list of `[position, value]`. */
export type ShortTuples = readonly Tuples[];

/** What the constraints of one file share. */
export interface Context {
  readonly scanner: Scanner;
  readonly model: Model;
  readonly variables: Variables;
  readonly tupleLists: Map<string, Tuples>;
  readonly shortTupleLists: Map<string, ShortTuples>;
}

/** Reads the arguments of one constraint from left to right. */
export class Arguments {
  private readonly scanner: Scanner;
  private first = true;

  constructor(
    readonly context: Context,
    private readonly name: string,
    private readonly start: number,
    private readonly readNested: () => Constraint,
  ) {
    this.scanner = context.scanner;
  }

  fail(reason: string): never {
    return this.scanner.fail(`${this.name}: ${reason}`, this.start);
  }

  operand(): Operand {
    this.separate();
    return this.context.variables.operand();
  }

  /** `like` is an earlier list that this one must be as long as. */
  operands(like?: readonly unknown[]): Operand[] {
    this.separate();
    return this.matched(this.context.variables.operands(), like);
  }

  variable(): Variable {
    return this.context.variables.variable(this.operand());
  }

  variables(like?: readonly unknown[]): Variable[] {
    return this.operands(like).map((operand) => this.context.variables.variable(operand));
  }

  literal(): Literal {
    const operand = this.operand();
    return this.context.variables.isBoolean(operand) ? operand : this.fail('the last argument must be a 0/1 variable');
  }

  constant(): number {
    this.separate();
    return this.scanner.integer();
  }

  constants(like?: readonly unknown[]): number[] {
    return this.operands(like).map((operand) => {
      const [min, max] = this.context.variables.bounds(operand);
      return min === max ? min : this.fail('expected a list of constants');
    });
  }

  constraint(): Constraint {
    this.separate();
    return this.readNested();
  }

  constraints(): Constraint[] {
    this.separate();
    const constraints: Constraint[] = [];
    this.scanner.list('{', '}', () => constraints.push(this.readNested()));
    return constraints;
  }

  tuples(arity: number): Tuples {
    this.separate();
    const { scanner } = this;
    const written: number[][] = [];
    const inline = scanner.peek() === '{';
    if (inline) scanner.list('{', '}', () => written.push(scanner.integers('<', '>')));
    const tuples = inline ? written : this.named(this.context.tupleLists, 'tuple list');
    const misfit = (inline ? tuples : tuples.slice(0, 1)).find((tuple) => tuple.length !== arity);
    return misfit ? this.fail(`a tuple of ${misfit.length} values does not fit ${arity} variables`) : tuples;
  }

  shortTuples(): ShortTuples {
    this.separate();
    return this.named(this.context.shortTupleLists, 'short tuple list');
  }

  private named<T>(lists: ReadonlyMap<string, T>, what: string): T {
    const name = this.scanner.name(`a ${what}`);
    return lists.get(name) ?? this.scanner.fail(`there is no ${what} "${name}".${didYouMean(name, lists.keys())}`);
  }

  private matched<T>(list: T[], like: readonly unknown[] | undefined): T[] {
    if (like && like.length !== list.length) this.fail(`its lists have ${like.length} and ${list.length} entries`);
    return list;
  }

  private separate(): void {
    if (!this.first) this.scanner.expect(',');
    this.first = false;
  }
}
