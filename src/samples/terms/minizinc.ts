// Prints terms as MiniZinc expressions over the names of the data.

import type { Corpus } from '../../instance/data.js';
import type { Field } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import { isWord, tokensOf } from '../../minizinc/text/items.js';
import type { Dimension, Route } from './paths.js';
import {
  atom,
  bracketed,
  enumIn,
  type Loop,
  numberType,
  POWER,
  type Printed,
  Printer,
  type Range,
  typeOfCell,
  typeOfDomain,
  unprintable,
  type ValueType,
} from './printer.js';
import { type Numbering, type Operator, operation, sizeOf, type Term } from './term.js';

/**
 * Real numbers that differ by less than this are equal. It matches evaluate.ts, so that a printed rule means the same.
 */
const TOLERANCE = 1e-9;

export class MiniZincPrinter extends Printer {
  protected readonly signs = { div: 'div', mod: 'mod', not: 'not ' };

  constructor(structure: Structure) {
    super(structure, topLevelNames(structure.corpus));
  }

  /**
   * Prints the access along a route, such as `box[i].mass`. Once `indices` are used up, each array gets its first
   * index.
   */
  private follow({ item, steps }: Route, indices: readonly Term[] = []): string {
    const rest = [...indices];
    return steps.reduce((text, step) => {
      if (step.kind === 'part') return `${text}.${step.name}`;
      const { indices: domains } = step.shape;
      const own = domains.map((domain, number) =>
        rest.length > 0
          ? this.as(typeOfDomain(domain), rest.shift() as Term).text
          : `min(${indexSetOf(text, number, domains.length)})`,
      );
      return `${text}[${own.join(', ')}]`;
    }, item);
  }

  private written(field: Field, indices: readonly Term[]): string {
    return this.follow(this.routes.get(field.path ?? field.name) ?? unprintable(), indices);
  }

  private value(field: Field, indices: readonly Term[]): string {
    const text = this.written(field, indices);
    // A cell that may be left to the solver stays as it is, since `fix` would stop MiniZinc even behind a guard.
    return field.shape.blank === 'absent' && field.kind !== 'list' ? `deopt(${text})` : text;
  }

  protected cell(field: Field, indices: readonly Term[]): Printed {
    return field.kind === 'number' ? atom(this.value(field, indices), typeOfCell(field)) : unprintable();
  }

  protected isGiven(field: Field, indices: readonly Term[]): Printed {
    return atom(`${field.shape.blank === 'absent' ? 'occurs' : 'is_fixed'}(${this.written(field, indices)})`, 'bool');
  }

  protected members(field: Field, indices: readonly Term[]): Range {
    return { text: this.value(field, indices), type: typeOfCell(field), isCollection: true };
  }

  protected cardinality(field: Field, indices: readonly Term[]): Printed {
    return atom(`${field.kind === 'list' ? 'length' : 'card'}(${this.value(field, indices)})`);
  }

  protected measure(route: Route, dimension: number, which: 'length' | 'first'): Printed {
    const { shape } = route;
    const text = this.follow(route);
    const isArray = shape.kind === 'array' && !this.isEnum(route);
    if (isArray && which === 'length' && shape.indices.length === 1) return atom(`length(${text})`);
    const set = isArray ? indexSetOf(text, dimension, shape.indices.length) : text;
    return atom(`${which === 'length' ? 'card' : 'min'}(${set})`);
  }

  protected indexSet({ array, number, declared }: Dimension): Range {
    const count = array.shape.kind === 'array' ? array.shape.indices.length : 1;
    const text = this.isEnum(array)
      ? array.item
      : (declared.text?.replaceAll(/\s+/g, ' ') ?? indexSetOf(this.follow(array), number, count));
    return { text, type: typeOfDomain(declared) };
  }

  protected interval(low: Printed, high: Printed): string {
    return `${bracketed(low, POWER.sum)}..${bracketed(high, POWER.sum)}`;
  }

  protected convert(printed: Printed, type: ValueType, term: Term): Printed {
    const name = enumIn(type);
    // MiniZinc takes a member of an enumerated type for its position wherever a number is wanted.
    if (!name) return printed.type === 'bool' ? atom(`bool2int(${printed.text})`) : { ...printed, type };
    const step = this.stepIn(type, term);
    if (step) return atom(`${step.isNext ? 'enum_next' : 'enum_prev'}(${name}, ${step.from})`, type);
    return atom(this.memberName(name, term) ?? `to_enum(${name}, ${this.as('int', term).text})`, type);
  }

  protected override comparison(operator: Operator, left: Term, right: Term): Printed {
    const [a, b] = [this.of(left), this.of(right)];
    const member = this.memberName(enumIn(a.type) ?? '', right);
    if (member) return this.infix(operator, POWER.comparison, [a, atom(member)], 'bool');
    const isComputed = [left, right].some((side) => typeof side === 'object' && side.kind !== 'cell');
    if (numberType([a, b]) !== 'float' || !isComputed) return super.comparison(operator, left, right);
    if (operator === '=' || operator === '!=')
      return super.comparison(operator === '=' ? '<' : '>=', operation('abs', operation('-', left, right)), TOLERANCE);
    return super.comparison(
      operator,
      left,
      operation(operator === '<=' || operator === '>' ? '+' : '-', right, TOLERANCE),
    );
  }

  protected call(operator: Operator | 'pow', operands: readonly Term[]): Printed {
    if (operator === 'if') {
      const branches = operands.slice(1);
      const type = branches.every((branch) => this.of(branch).type === 'bool') ? 'bool' : 'int';
      const [then, otherwise] = branches.map((branch) => this.as(type, branch));
      const text = `if ${this.as('bool', operands[0]).text} then ${then.text} else ${otherwise.text} endif`;
      return atom(text, type === 'bool' ? type : numberType([then, otherwise]));
    }
    const numbers = operands.map((operand) => this.as('int', operand));
    const texts = numbers.map(({ text }) => text);
    if (operator === 'hypot') return atom(`sqrt(${texts.map((text) => `pow(${text}, 2)`).join(' + ')})`, 'float');
    const type = ['round', 'floor', 'ceil'].includes(operator) ? 'int' : numberType(numbers);
    return atom(`${operator}(${texts.length > 2 ? `[${texts.join(', ')}]` : texts.join(', ')})`, type);
  }

  protected loop({ fold, generators, where, body, mayBeEmpty }: Loop): Printed {
    const ranges = generators.map(({ names, range }) => `${names.join(', ')} in ${range.text}`).join(', ');
    const text = `${fold === 'allDifferent' ? 'all_different' : fold}(${ranges}${where ? ` where ${where.text}` : ''})(${body.text})`;
    if (fold === 'sum') return atom(text, body.type);
    if (fold !== 'min' && fold !== 'max') return atom(text, 'bool');
    return atom(mayBeEmpty ? `(${text} default ${body.type === 'float' ? '0.0' : 0})` : text, body.type);
  }

  protected numbering({ levels, body }: Numbering): Printed {
    const values = this.interval(atom('1'), this.of(sizeOf(levels.space)));
    const array = `array[${this.rangeOf(levels.space).text}] of var ${values}: ${this.bind(levels, 'int', this.freshName(['level']))}`;
    return { text: `let { ${array} } in ${this.as('bool', body).text}`, power: POWER.open, type: 'bool' };
  }
}

function indexSetOf(array: string, dimension: number, dimensions: number): string {
  return `index_set${dimensions > 1 ? `_${dimension + 1}of${dimensions}` : ''}(${array})`;
}

/**
 * Returns the names that a model declares. It may return other words too, which only keeps counters from using them.
 */
function topLevelNames({ statements }: Corpus): string[] {
  return statements.flatMap((statement) => {
    const tokens = [...tokensOf(statement)];
    if (isWord(tokens[0], 'constraint', 'solve', 'predicate', 'function', 'test')) return [];
    return tokens
      .filter(({ kind, depth }) => kind === 'name' && (depth === 0 || isWord(tokens[0], 'enum')))
      .map(({ word }) => word);
  });
}
