import type { Scanner } from '../../formats/scanner.js';

export interface Generator {
  readonly name: string;
  readonly source: Syntax;
  readonly condition?: Syntax;
}

type Literal =
  | { readonly kind: 'float'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'absent' };

type Composite =
  | { readonly form: 'literal'; readonly value: Literal }
  | { readonly form: 'name'; readonly name: string }
  | { readonly form: 'call'; readonly name: string; readonly args: readonly Syntax[] }
  /** Operators of one precedence, applied from the left. Kept flat so that a long chain is not a deep tree. */
  | { readonly form: 'chain'; readonly operators: readonly string[]; readonly operands: readonly Syntax[] }
  | { readonly form: 'set' | 'tuple'; readonly items: readonly Syntax[] }
  | { readonly form: 'record'; readonly names: readonly string[]; readonly items: readonly Syntax[] }
  /** `keys` has the indices written for each dimension: all of them, only the first, or none. */
  | {
      readonly form: 'array';
      readonly sizes: readonly number[];
      readonly keys: readonly (readonly Syntax[])[];
      readonly items: readonly Syntax[];
    }
  | { readonly form: 'if'; readonly condition: Syntax; readonly chosen: Syntax; readonly otherwise: Syntax }
  | { readonly form: 'access'; readonly array: Syntax; readonly indices: readonly Syntax[] }
  | { readonly form: 'comprehension'; readonly set: boolean; readonly body: Syntax; readonly generators: Generator[] };

/** Integers and Booleans, nearly all of any data file, stand for themselves. */
export type Syntax = number | boolean | (Composite & { readonly offset: number });

export interface Assignment {
  readonly value: Syntax;
  readonly offset: number;
}

const LEVELS = [
  ['\\/'],
  ['/\\'],
  ['<', '<=', '>', '>=', '=', '==', '!='],
  ['union', 'diff'],
  ['..'],
  ['+', '-'],
  ['*', '/', 'div', 'mod', 'intersect'],
  ['++'],
];
const PRECEDENCE = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])));

export function parseDzn(input: Scanner): Map<string, Assignment> {
  const parser = new Parser(input);
  const assignments = new Map<string, Assignment>();
  while (!input.is('end')) {
    const offset = input.start;
    const name = input.name();
    if (assignments.has(name)) input.fail(`"${name}" is assigned twice`, offset);
    input.expect('=');
    assignments.set(name, { value: parser.expression(), offset });
    if (!input.is('end')) input.expect(';');
  }
  return assignments;
}

/** All of the input as one expression. */
export function parseExpression(input: Scanner): Syntax {
  const syntax = new Parser(input).expression();
  if (!input.is('end')) input.expected('the end of the expression');
  return syntax;
}

class Parser {
  constructor(private readonly input: Scanner) {}

  readonly expression = (): Syntax => this.operation(0);

  private operation(lowest: number): Syntax {
    const { input } = this;
    const offset = input.start;
    let left = this.operand();
    for (let level = this.precedence(); level >= lowest; level = this.precedence()) {
      const operators: string[] = [];
      const operands = [left];
      while (this.precedence() === level) {
        operators.push(input.word);
        input.advance();
        operands.push(input.nested(() => this.operation(level + 1)));
      }
      left = { form: 'chain', operators, operands, offset };
    }
    return left;
  }

  private precedence(): number {
    return this.input.is('string') ? -1 : (PRECEDENCE.get(this.input.word) ?? -1);
  }

  private operand(): Syntax {
    const { input } = this;
    const { kind, word, number, start: offset } = input;
    if (kind === 'end' || (kind === 'symbol' && !['-', '+', '(', '[', '{', '<>'].includes(word)))
      input.expected('a value');
    input.advance();
    if (kind === 'int') return number;
    if (kind === 'float') return { form: 'literal', value: { kind, value: number }, offset };
    if (kind === 'string') return { form: 'literal', value: { kind, value: word }, offset };
    if (kind === 'name') return this.named(word, offset);
    if (word === '<>') return { form: 'literal', value: { kind: 'absent' }, offset };
    return input.nested((): Syntax => {
      if (word === '(') return this.parenthesised(offset);
      if (word === '[') return input.accept('|') ? this.grid(offset) : this.collection(']', offset);
      if (word === '{') return this.collection('}', offset);
      const operand = this.operand();
      if (word === '+') return operand;
      return typeof operand === 'number'
        ? 0 - operand
        : { form: 'chain', operators: ['-'], operands: [0, operand], offset };
    });
  }

  private named(name: string, offset: number): Syntax {
    const { input } = this;
    if (name === 'true' || name === 'false') return name === 'true';
    if (name === 'let') input.fail('"let" expressions are not supported in data', offset);
    if (name === 'if') return this.conditional(offset);
    if (name === 'not') return { form: 'call', name, args: [input.nested(() => this.operand())], offset };
    if (input.accept('(')) return { form: 'call', name, args: this.callArguments(offset), offset };
    const array: Syntax = { form: 'name', name, offset };
    return input.accept('[') ? { form: 'access', array, indices: input.list(']', this.expression), offset } : array;
  }

  private conditional(offset: number): Syntax {
    const { input } = this;
    return input.nested((): Syntax => {
      const condition = this.expression();
      input.expect('then');
      const chosen = this.expression();
      if (input.accept('elseif')) return { form: 'if', condition, chosen, otherwise: this.conditional(offset), offset };
      input.expect('else');
      const otherwise = this.expression();
      input.expect('endif');
      return { form: 'if', condition, chosen, otherwise, offset };
    });
  }

  /** `sum(i in S)(e)` is `sum([e | i in S])`. */
  private callArguments(offset: number): Syntax[] {
    const { input } = this;
    const generated = input.lookAhead(() => {
      while (input.is('name')) {
        input.advance();
        if (!input.accept(',')) return input.at('in');
      }
      return false;
    });
    if (!generated) return input.list(')', this.expression);
    const generators = this.generators(')');
    input.expect('(');
    const body = input.nested(this.expression);
    input.expect(')');
    return [{ form: 'comprehension', set: false, body, generators, offset }];
  }

  private parenthesised(offset: number): Syntax {
    const { input } = this;
    const { keys, items, trailingComma } = this.entries(')');
    input.expect(')');
    if (keys.length === 0) return items.length === 1 && !trailingComma ? items[0] : { form: 'tuple', items, offset };
    const names = keys.flatMap((key) => (typeof key === 'object' && key.form === 'name' ? key.name : []));
    if (names.length !== items.length) input.fail('every field of a record needs a name', offset);
    return { form: 'record', names, items, offset };
  }

  /** Comma-separated items, each perhaps with a `key:`, up to `close` or a bar. */
  private entries(close: string): { keys: Syntax[]; items: Syntax[]; trailingComma: boolean } {
    const { input } = this;
    const keys: Syntax[] = [];
    const items: Syntax[] = [];
    while (!input.at(close) && !input.at('|')) {
      const entry = this.expression();
      if (input.accept(':')) keys.push(entry);
      else {
        items.push(entry);
        if (!input.accept(',')) return { keys, items, trailingComma: false };
      }
    }
    return { keys, items, trailingComma: true };
  }

  private collection(close: ']' | '}', offset: number): Syntax {
    const { input } = this;
    const { keys, items } = this.entries(close);
    const set = close === '}';
    if (items.length === 1 && keys.length === 0 && input.accept('|')) {
      return { form: 'comprehension', set, body: items[0], generators: this.generators(close), offset };
    }
    if (!input.accept(close)) input.expected(`"," or "${close}"`);
    if (set && keys.length > 0) input.fail('the members of a set have no indices', offset);
    return set ? { form: 'set', items, offset } : { form: 'array', sizes: [items.length], keys: [keys], items, offset };
  }

  private generators(close: string): Generator[] {
    const { input } = this;
    const lists = input.list(close, (): Generator[] => {
      const names = [input.name()];
      while (input.accept(',')) names.push(input.name());
      input.expect('in');
      const source = this.expression();
      const condition = input.accept('where') ? this.expression() : undefined;
      return names.map((name, i) => ({ name, source, condition: i === names.length - 1 ? condition : undefined }));
    });
    return lists.flat();
  }

  /** After `[|`: rows that end in bars. A first row of keys alone names the columns. */
  private grid(offset: number): Syntax {
    const { input } = this;
    const rows: Syntax[][] = [];
    const keys: Syntax[][] = [[], []];
    do {
      const start = input.start;
      const row = this.entries('|');
      input.expect('|');
      if (row.items.length === 0) {
        if (rows.length === 0) keys[1] = row.keys;
        continue;
      }
      if (rows.length > 0 && row.items.length !== rows[0].length) {
        input.fail(`this row has ${row.items.length} items but the first has ${rows[0].length}`, start);
      }
      if (row.keys.length > 1) input.fail('a row has at most one index', start);
      keys[0].push(...row.keys);
      rows.push(row.items);
    } while (!input.accept(']'));
    return { form: 'array', sizes: [rows.length, rows[0]?.length ?? keys[1].length], keys, items: rows.flat(), offset };
  }
}
