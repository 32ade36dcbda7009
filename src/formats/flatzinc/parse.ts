import { type Range, rangesOf, unionOf } from '../../solver/index.js';
import { Scanner } from '../scanner.js';
import { type Call, type Declared, type Expression, hasKind, type Program, type Shown } from './syntax.js';

interface Type {
  readonly base: 'int' | 'bool' | 'set' | 'float';
  readonly variable: boolean;
  readonly domain?: readonly Range[];
}

const NO_ANNOTATIONS: readonly Expression[] = [];
const FLOAT: Expression = { kind: 'float' };
const BOOLEAN_DOMAIN: readonly Range[] = [[0, 1]];
const ALL_INTEGERS: readonly Range[] = [[-Infinity, Infinity]];

export function parseFlatZinc(text: string, file: string): Program {
  return new Parser(new Scanner(text, file)).program();
}

class Parser {
  private readonly names = new Map<string, Expression>([
    ['true', true],
    ['false', false],
  ]);
  private readonly variables: Declared[] = [];
  private readonly constraints: Call[] = [];
  private readonly outputs: Shown[] = [];
  private readonly argument = (): Expression => this.expression(false);
  private readonly annotation = (): Expression => this.expression(true);

  constructor(private readonly input: Scanner) {}

  program(): Program {
    const { input } = this;
    while (!input.accept('solve')) {
      if (input.is('end')) input.expected('a solve item');
      if (input.accept('constraint')) this.constraint();
      else if (input.accept('predicate')) while (!input.at(';') && !input.is('end')) input.advance();
      else this.declaration();
      input.expect(';');
    }
    const searchAnnotations = this.annotations();
    const offset = input.start;
    if (!['satisfy', 'minimize', 'maximize'].some((word) => input.at(word))) {
      input.expected('"satisfy", "minimize" or "maximize"');
    }
    const name = input.name();
    const goal: Call = { kind: 'call', name, args: name === 'satisfy' ? [] : [this.argument()], offset };
    input.expect(';');
    if (!input.is('end')) input.expected('the end of the file after the solve item');
    return { variables: this.variables, constraints: this.constraints, outputs: this.outputs, goal, searchAnnotations };
  }

  private constraint(): void {
    const offset = this.input.start;
    const name = this.input.name();
    this.input.expect('(');
    this.constraints.push({ kind: 'call', name, args: this.input.list(')', this.argument), offset });
    this.annotations();
  }

  private declaration(): void {
    const input: Scanner = this.input;
    const length = input.accept('array') ? this.arrayLength() : undefined;
    const type = this.type();
    input.expect(':');
    const offset = input.start;
    const name = input.name();
    if (this.names.has(name)) input.fail(`"${name}" is declared twice`, offset);
    if (type.variable && type.base === 'float') {
      input.fail(`"${name}" is a float variable; only int, bool and set variables are supported`, offset);
    }
    const annotations = this.annotations();
    const assigned = input.accept('=') ? this.argument() : undefined;
    const value = assigned ?? (type.variable && length === undefined ? this.variable(name, type, offset) : undefined);
    if (value === undefined) input.fail(`"${name}" has no value`, offset);
    if ((Array.isArray(value) ? value.length : undefined) !== length) {
      input.fail(`"${name}" needs ${length === undefined ? 'a single value' : `an array of ${length} items`}`, offset);
    }
    const items = Array.isArray(value) ? value : [value];
    if (assigned !== undefined && type.domain) {
      const domain: Expression = { kind: 'set', ranges: type.domain };
      const within = type.base === 'set' ? 'set_subset' : 'set_in';
      for (const item of items) this.constraints.push({ kind: 'call', name: within, args: [item, domain], offset });
    }
    this.names.set(name, value);
    for (const annotation of annotations) {
      const indexSets = this.shownIndexSets(annotation, items.length);
      if (indexSets && type.base !== 'float') this.outputs.push({ name, type: type.base, indexSets, items, offset });
    }
  }

  private variable(name: string, { base, domain }: Type, offset: number): Declared {
    if (base === 'set' && !domain) this.input.fail(`the set variable "${name}" needs a finite domain`, offset);
    const variable: Declared = {
      kind: 'variable',
      index: this.variables.length,
      name,
      type: base === 'float' ? 'int' : base,
      domain: domain ?? (base === 'bool' ? BOOLEAN_DOMAIN : ALL_INTEGERS),
      offset,
    };
    this.variables.push(variable);
    return variable;
  }

  /** The index sets that an output annotation gives, none for a single variable. */
  private shownIndexSets(annotation: Expression, length: number): Range[] | undefined {
    if (!hasKind(annotation, 'call') || !['output_var', 'output_array'].includes(annotation.name)) return undefined;
    const [sets = []] = annotation.args;
    const misfit = () => this.input.fail(`${annotation.name} does not fit ${length} items`, annotation.offset);
    const indexSets = (Array.isArray(sets) ? sets : misfit()).map(
      (set): Range => (hasKind(set, 'set') && set.ranges.length <= 1 ? (set.ranges[0] ?? [1, 0]) : misfit()),
    );
    return indexSets.reduce((size, [min, max]) => size * (max - min + 1), 1) === length ? indexSets : misfit();
  }

  private arrayLength(): number {
    this.input.expect('[');
    const offset = this.input.start;
    if (this.integer() !== 1) this.input.fail('the indices of a FlatZinc array start at 1', offset);
    this.input.expect('..');
    const length = this.integer();
    this.input.expect(']');
    this.input.expect('of');
    return Math.max(length, 0);
  }

  private type(): Type {
    const { input } = this;
    const variable = input.accept('var');
    if (input.accept('bool')) return { base: 'bool', variable };
    if (input.accept('float')) return { base: 'float', variable };
    const base = input.accept('set') ? 'set' : 'int';
    if (base === 'set') input.expect('of');
    if (input.accept('int')) return { base, variable };
    const offset = input.start;
    if (input.is('name')) input.expected('a type, "constraint" or "solve"');
    const domain = this.argument();
    if (domain === FLOAT) return { base: 'float', variable };
    return hasKind(domain, 'set') ? { base, variable, domain: domain.ranges } : input.fail('expected a type', offset);
  }

  private annotations(): readonly Expression[] {
    if (!this.input.at('::')) return NO_ANNOTATIONS;
    const annotations: Expression[] = [];
    while (this.input.accept('::')) annotations.push(this.annotation());
    return annotations;
  }

  private expression(inAnnotation: boolean): Expression {
    const { input } = this;
    if (input.is('name')) return this.named(inAnnotation);
    if (input.accept('[')) return input.list(']', inAnnotation ? this.annotation : this.argument);
    if (input.accept('{')) {
      const members = input.list('}', () => this.number());
      return members.every((member) => member !== undefined) ? { kind: 'set', ranges: rangesOf(members) } : FLOAT;
    }
    if (input.is('string')) {
      input.advance();
      return { kind: 'string' };
    }
    const min = this.number();
    if (!input.accept('..')) return min ?? FLOAT;
    const max = this.number();
    return min === undefined || max === undefined ? FLOAT : { kind: 'set', ranges: unionOf([[min, max]]) };
  }

  private named(inAnnotation: boolean): Expression {
    const { input } = this;
    const offset = input.start;
    const name = input.name();
    if (inAnnotation && input.accept('('))
      return { kind: 'call', name, args: input.list(')', this.annotation), offset };
    const value = this.names.get(name);
    if (value === undefined) {
      return inAnnotation ? { kind: 'call', name, args: [], offset } : input.fail(`"${name}" is not declared`, offset);
    }
    if (!input.accept('[')) return value;
    const index = this.integer();
    input.expect(']');
    return (
      (Array.isArray(value) ? value[index - 1] : undefined) ?? input.fail(`"${name}" has no item ${index}`, offset)
    );
  }

  private integer(): number {
    const offset = this.input.start;
    return this.number() ?? this.input.fail('expected an integer', offset);
  }

  /** An integer, or nothing for a float: no supported constraint needs a float's value. */
  private number(): number | undefined {
    const { input } = this;
    const negative = input.accept('-');
    if (!negative) input.accept('+');
    const { kind, number } = input;
    if (kind !== 'int' && kind !== 'float') input.expected('a value');
    input.advance();
    if (kind === 'float') return undefined;
    return negative ? 0 - number : number;
  }
}
