// The part of printing a term that is the same for MiniZinc and Essence: brackets, types, counters and the indices of
// cells.

import { type Domain, sizeOfDomain } from '../../instance/data.js';
import { type Formula, firstName, formulaText, lengthName } from '../../instance/formula.js';
import type { Field, Space } from '../../instance/structure/fields.js';
import { isEnumeration, type Structure } from '../../instance/structure/structure.js';
import { type Dimension, dimensionsOf, type Route, routesOf } from './paths.js';
import {
  type Access,
  type Counter,
  type Fold,
  firstOf,
  fold,
  formulaTerm,
  type Levels,
  lastOf,
  type Numbering,
  type Operator,
  operation,
  partsOf,
  shifted,
  sizeOf,
  type Term,
} from './term.js';

/** This is thrown when a language has no way to write part of a term. */
export class Unprintable extends Error {}

export function unprintable(): never {
  throw new Unprintable();
}

/**
 * The precedence of each kind of expression, from the loosest to the tightest. `open` is for a quantifier without
 * brackets, which reaches as far right as it can.
 */
export const POWER = { open: 0, implication: 1, or: 2, and: 3, comparison: 4, sum: 5, product: 6, prefix: 7, atom: 8 };

export type ValueType = 'int' | 'float' | 'bool' | `enum ${string}`;

export interface Printed {
  readonly text: string;
  readonly power: number;
  readonly type: ValueType;
}

/** What a counter ranges over: a domain or an index set, or else the members of a collection. */
export interface Range {
  readonly text: string;
  readonly type: ValueType;
  readonly isCollection?: boolean;
}

/** A fold whose counters have names. */
export interface Loop {
  readonly fold: Fold['fold'];
  /** Neighbouring counters with one range are listed together. */
  readonly generators: readonly { readonly names: string[]; readonly range: Range }[];
  readonly where?: Printed;
  readonly body: Printed;
  /**
   * Whether a filter or an empty set may leave the fold with no values to combine. Entities are assumed not to be
   * empty.
   */
  readonly mayBeEmpty: boolean;
}

export const atom = (text: string, type: ValueType = 'int'): Printed => ({ text, power: POWER.atom, type });
export const bracketed = ({ text, power }: Printed, least: number): string => (power < least ? `(${text})` : text);
export const typeOfDomain = (domain: Domain): ValueType => (domain.enum ? `enum ${domain.enum}` : 'int');
export const enumIn = (type: ValueType): string | undefined => (type.startsWith('enum ') ? type.slice(5) : undefined);

const COUNTER_NAMES = [...'ijklpqrstuvw'];

export abstract class Printer {
  protected readonly routes: ReadonlyMap<string, Route>;
  /** The names that a counter must not hide. */
  private readonly taken: ReadonlySet<string>;
  private readonly bound = new Map<Counter | Levels, Printed>();

  /** `declared` lists the names that the model declares. */
  constructor(
    protected readonly structure: Structure,
    declared: Iterable<string>,
  ) {
    this.routes = routesOf(structure.corpus);
    const members = structure.fields
      .filter((field) => isEnumeration(structure, field))
      .flatMap((field) => structure.samples.flatMap((sample) => sample.cells(field).map(String)));
    this.taken = new Set([...declared, ...members]);
  }

  /** Prints a term as a condition. Returns undefined if the language cannot express it. */
  print(term: Term): string | undefined {
    try {
      return this.as('bool', term).text;
    } catch (error) {
      if (error instanceof Unprintable) return undefined;
      throw error;
    } finally {
      this.bound.clear();
    }
  }

  protected abstract readonly signs: Readonly<Record<'div' | 'mod' | 'not', string>>;
  /** A cell, given an index for each dimension on the way to it. */
  protected abstract cell(field: Field, indices: readonly Term[]): Printed;
  protected abstract isGiven(field: Field, indices: readonly Term[]): Printed;
  /** The members of a cell that is a set or a list. */
  protected abstract members(field: Field, indices: readonly Term[]): Range;
  protected abstract cardinality(field: Field, indices: readonly Term[]): Printed;
  /** The length or the first index of a dimension, or the size or the least member of a set. */
  protected abstract measure(route: Route, dimension: number, which: 'length' | 'first'): Printed;
  /** The index set of a dimension as the model writes it, or undefined if there is no way to name it. */
  protected abstract indexSet(dimension: Dimension): Range | undefined;
  protected abstract interval(low: Printed, high: Printed): string;
  /**
   * Converts `printed`, which is `term` in its own type, to another type. Either the old type or the new one is a
   * number.
   */
  protected abstract convert(printed: Printed, type: ValueType, term: Term): Printed;
  protected abstract call(operator: Operator | 'pow', operands: readonly Term[]): Printed;
  protected abstract loop(loop: Loop): Printed;
  protected abstract numbering(term: Numbering): Printed;

  protected as(type: ValueType, term: Term): Printed {
    if (type === 'bool' && typeof term === 'number') return atom(String(term !== 0), 'bool');
    const printed = this.of(term);
    if (printed.type === type || (type === 'int' && printed.type === 'float')) return printed;
    if (type === 'bool') return this.infix('!=', POWER.comparison, [this.as('int', term), atom('0')], 'bool');
    return this.convert(printed, type, term);
  }

  protected of(term: Term): Printed {
    if (typeof term === 'number') {
      const text = Number.isFinite(term) ? String(term) : unprintable();
      return { text, power: term < 0 ? POWER.prefix : POWER.atom, type: Number.isInteger(term) ? 'int' : 'float' };
    }
    switch (term.kind) {
      case 'counter':
        return this.bound.get(term) ?? unprintable();
      case 'formula':
        return this.formula(term.formula);
      case 'cell':
        return term.field.hidden ? this.formula(term.field.name) : this.cell(term.field, this.indicesOf(term));
      case 'operation':
        return this.operation(term.operator, term.operands);
      case 'fold':
        return this.fold(term);
      case 'holds':
        return this.holds(term.cell, term.member);
      case 'cardinality': {
        const { field } = term.cell;
        if (field.kind === 'number') return atom('1');
        if (!field.indicator) return this.cardinality(field, this.indicesOf(term.cell));
        return this.of(fold('sum', [field.target as Space], (member) => flagOf(term.cell, member)));
      }
      case 'given':
        return term.cell.field.shape.blank && !term.cell.field.indicator
          ? this.isGiven(term.cell.field, this.indicesOf(term.cell))
          : atom('true', 'bool');
      case 'among': {
        const values = term.values.map((value) => this.of(value).text).join(', ');
        return this.infix('in', POWER.comparison, [this.as('int', term.operand), atom(`{${values}}`)], 'bool');
      }
      case 'numbering':
        return this.numbering(term);
      case 'level': {
        const index = this.as(this.rangeOf(term.levels.space).type, term.at);
        return atom(`${(this.bound.get(term.levels) ?? unprintable()).text}[${index.text}]`);
      }
    }
  }

  protected formula(formula: Formula): Printed {
    if (typeof formula === 'number') return this.of(formula);
    if (typeof formula === 'string') return this.scalar(formula);
    if ('text' in formula)
      return { ...atom(formula.text), power: /^\w+(\([^()]*\))?$/.test(formula.text) ? POWER.atom : POWER.open };
    const { operator, operands } = formula;
    const terms = operands.map(formulaTerm);
    return operator === 'pow' ? this.call('pow', terms) : this.operation(operator === '++' ? '+' : operator, terms);
  }

  /**
   * Prints a name that occurs in a formula. It may be a scalar of the data, the length or first index of an array or a
   * set, or an expression that gives an entity's size.
   */
  private scalar(name: string): Printed {
    const field = this.structure.scalars.get(name);
    if (field && !field.hidden) return this.as('int', { kind: 'cell', field, at: [] });
    if (/^\d+$/.test(name)) return atom(name);
    for (const route of this.routes.values()) {
      const { path, shape } = route;
      for (const [dimension, declared] of (shape.kind === 'array' ? shape.indices : [{}]).entries()) {
        if (name === lengthName(path, dimension)) return this.measure(route, dimension, 'length');
        if (name === firstName(path, dimension)) return this.measure(route, dimension, 'first');
        const size = sizeOfDomain(declared);
        if (typeof size === 'object' && name === formulaText(size)) return this.measure(route, dimension, 'length');
      }
    }
    return this.formula(this.structure.entities.find(({ size }) => size === field)?.formula ?? unprintable());
  }

  protected infix(sign: string, power: number, operands: readonly Printed[], type: ValueType): Printed {
    const chains = power !== POWER.comparison && power !== POWER.implication;
    const isAssociative = ['+', '/\\', '\\/'].includes(sign);
    const texts = operands.map((operand, at) =>
      bracketed(operand, chains && (at === 0 || isAssociative) ? power : power + 1),
    );
    return { text: texts.join(` ${sign} `), power, type };
  }

  protected operation(operator: Operator, operands: readonly Term[]): Printed {
    const logical = (sign: string, power: number) =>
      this.infix(
        sign,
        power,
        operands.map((operand) => this.as('bool', operand)),
        'bool',
      );
    switch (operator) {
      case 'and':
        return operands.length === 0 ? atom('true', 'bool') : logical('/\\', POWER.and);
      case 'or':
        return operands.length === 0 ? atom('false', 'bool') : logical('\\/', POWER.or);
      case 'implies':
        return logical('->', POWER.implication);
      case 'iff':
        return logical('<->', POWER.implication);
      case 'not':
        return {
          text: this.signs.not + bracketed(this.as('bool', operands[0]), POWER.atom),
          power: POWER.prefix,
          type: 'bool',
        };
      case '+':
      case '-':
      case '*':
      case 'div':
      case 'mod': {
        const numbers = operands.map((operand) => this.as('int', operand));
        const sign = operator === 'div' || operator === 'mod' ? this.signs[operator] : operator;
        return this.infix(
          sign,
          operator === '+' || operator === '-' ? POWER.sum : POWER.product,
          numbers,
          numberType(numbers),
        );
      }
      case '=':
      case '!=':
      case '<':
      case '<=':
      case '>':
      case '>=':
        return this.comparison(operator, operands[0], operands[1]);
      default:
        return this.call(operator, operands);
    }
  }

  protected comparison(operator: Operator, left: Term, right: Term): Printed {
    const [a, b] = [this.of(left), this.of(right)];
    const isEquation = operator === '=' || operator === '!=';
    if (a.type === 'bool' && isEquation && (right === 0 || right === 1))
      return (operator === '=') === (right === 1) ? a : this.operation('not', [left]);
    const isAlike = a.type === b.type && (isEquation || a.type !== 'bool');
    return this.infix(
      operator,
      POWER.comparison,
      isAlike ? [a, b] : [this.as('int', left), this.as('int', right)],
      'bool',
    );
  }

  private holds(access: Access, member: Term): Printed {
    const { field } = access;
    if (field.indicator) return this.of(operation('=', flagOf(access, member), 1));
    if (field.kind === 'number') return this.of(operation('=', access, member));
    if (field.kind === 'list') return this.of(fold('exists', [access], (each) => operation('=', each, member)));
    const { text, type } = this.members(field, this.indicesOf(access));
    const element = this.as(type, member);
    return { text: `${bracketed(element, POWER.sum)} in ${text}`, power: POWER.comparison, type: 'bool' };
  }

  private fold(term: Fold): Printed {
    const { fold: name, counters, body } = term;
    const generators: { names: string[]; range: Range }[] = [];
    const conditions = term.where === undefined ? [] : [term.where];
    for (const counter of counters.toReversed()) {
      const { over } = counter;
      if ('kind' in over && over.field.indicator) conditions.unshift({ kind: 'holds', cell: over, member: counter });
    }
    for (const counter of counters) {
      const range = this.counterRange(counter, term);
      const own = this.bind(counter, range.type);
      const last = generators.at(-1);
      if (last?.range.text === range.text) last.names.push(own);
      else generators.push({ names: [own], range });
    }
    const isLogical = name === 'forall' || name === 'exists';
    const loop: Loop = {
      fold: name,
      generators,
      where: conditions.length > 0 ? this.as('bool', operation('and', ...conditions)) : undefined,
      body: name === 'allDifferent' ? this.of(body) : this.as(isLogical ? 'bool' : 'int', body),
      mayBeEmpty: conditions.length > 0 || counters.some(({ over }) => 'kind' in over),
    };
    for (const counter of counters) this.bound.delete(counter);
    return counters.length === 0 ? unprintable() : this.loop(loop);
  }

  /** Gives a counter or a numbering a name that nothing in scope has. */
  protected bind(key: Counter | Levels, type: ValueType, name = this.freshName(COUNTER_NAMES)): string {
    this.bound.set(key, atom(name, type));
    return name;
  }

  protected freshName(stems: readonly string[]): string {
    const inScope = [...this.bound.values()].map(({ text }) => text);
    for (let suffix = 0; ; suffix++) {
      const name = stems
        .map((stem) => stem + (suffix || ''))
        .find((one) => !this.taken.has(one) && !inScope.includes(one));
      if (name) return name;
    }
  }

  protected counterRange(counter: Counter, scope: Fold): Range {
    const { over } = counter;
    if (!('kind' in over))
      return this.rangeOf(
        over,
        accessesIn(scope).filter(({ at }) => at.includes(counter)),
      );
    if (over.field.indicator) return this.rangeOf(over.field.target as Space, [over]);
    if (over.field.kind !== 'number') return this.members(over.field, this.indicesOf(over));
    const { text, type } = this.of(over);
    return { text: `{${text}}`, type, isCollection: true };
  }

  /**
   * Prints the indices of a space as the index set of an array over it, or else as an interval. The arrays in `uses`
   * are tried first.
   */
  protected rangeOf(space: Space, uses: readonly Access[] = []): Range {
    const isSame = (other?: Space) => other?.key === space.key && formulaText(other.first) === formulaText(space.first);
    for (const field of [...uses.map((use) => use.field), ...this.structure.fields].map(asMatrix)) {
      const axes = [...field.axes];
      for (const [at, dimension] of dimensionsOf(field, this.routes).entries()) {
        const label = field.indices?.[at] ?? '';
        const axis = /^-?\d/.test(label) ? undefined : axes.shift();
        const range = label === '_' && isSame(axis) ? this.indexSet(dimension) : undefined;
        if (range) return range;
      }
    }
    return { text: this.interval(this.of(firstOf(space)), this.of(lastOf(space))), type: 'int' };
  }

  /**
   * Returns an index for each dimension of the array as the data writes it. A field may be only a column or a block of
   * that array, so the cell `i` of `arc[_,2]` has the indices `i, 2`.
   */
  private indicesOf({ field, at }: Access): Term[] {
    const rest = [...at];
    return (field.indices ?? []).map((label, position) => {
      if (/^-?\d/.test(label)) return Number(label);
      const index = rest.shift() ?? unprintable();
      return label === '_' ? index : this.inBlock(field, position, index);
    });
  }

  /** Converts an index within one block of a dimension, counted from 1, to an index of the whole dimension. */
  private inBlock(field: Field, position: number, index: Term): Term {
    const blocks = this.structure.fields.filter(
      ({ path, indices }) =>
        path === field.path && indices?.every((label, at) => at === position || label === field.indices?.[at]),
    );
    const { declared, array, number } = dimensionsOf(field, this.routes)[position];
    const first = this.structure.sizes.expand(
      this.structure.scalars.has(firstName(array.path, number)) ? firstName(array.path, number) : (declared.low ?? 1),
    );
    const before = [
      ...blocks.slice(0, blocks.indexOf(field)).map(({ axes }) => sizeOf(axes[0])),
      formulaTerm(first),
      index,
    ];
    const constant = before.reduce<number>((total, part) => total + (typeof part === 'number' ? part : 0), -1);
    const others = before.filter((part) => typeof part !== 'number');
    return others.length === 0 ? constant : shifted(operation('+', ...others), constant);
  }

  protected isEnum(route: Route): boolean {
    return isEnumeration(this.structure, route);
  }

  /** The name of a member of an enumerated type that the model lists. */
  protected memberName(type: string, position: Term): string | undefined {
    const [part] = this.structure.corpus.enums.get(type) ?? [];
    return typeof position === 'number' && part && 'names' in part ? part.names[position - 1] : undefined;
  }

  /** Recognises `x + 1` and `x - 1` where `x` has the given enumerated type, and returns `x` and the direction. */
  protected stepIn(type: ValueType, term: Term): { readonly from: string; readonly isNext: boolean } | undefined {
    if (typeof term === 'number' || term.kind !== 'operation' || !['+', '-'].includes(term.operator)) return undefined;
    const from = term.operands.length === 2 && term.operands[1] === 1 ? this.of(term.operands[0]) : undefined;
    return from?.type === type ? { from: from.text, isNext: term.operator === '+' } : undefined;
  }
}

export function numberType(operands: readonly Printed[]): ValueType {
  return operands.some(({ type }) => type === 'float') ? 'float' : 'int';
}

export function typeOfCell({ shape }: Field): ValueType {
  return shape.base === 'string' ? unprintable() : shape.base === 'int' ? typeOfDomain(shape.domain) : shape.base;
}

/** Every part of a term, the term included, once for each time that it occurs. */
export function subterms(term: Term): Term[] {
  return [term, ...partsOf(term).flatMap(subterms)];
}

export function accessesIn(term: Term): Access[] {
  return subterms(term).filter((part) => typeof part === 'object' && part.kind === 'cell');
}

/** A matrix of zeros and ones may be analysed as a list of sets. This gives the matrix back, as the data writes it. */
function asMatrix(field: Field): Field {
  const { indicator, axes, target } = field;
  if (!indicator || !target) return field;
  return {
    ...field,
    kind: 'number',
    indicator: undefined,
    target: undefined,
    axes: indicator === 'rows' ? [...axes, target] : [target, ...axes],
  };
}

/** The cell of a matrix of zeros and ones that says whether one of its sets holds a member. */
function flagOf({ field, at }: Access, member: Term): Access {
  return { kind: 'cell', field: asMatrix(field), at: field.indicator === 'rows' ? [...at, member] : [member, ...at] };
}
