import { Scanner } from '../../formats/scanner.js';
import { type Declarations, dependenciesOf, listedMembers } from '../../minizinc/text/declarations.js';
import { parseExpression, type Syntax } from '../../minizinc/text/expressions.js';
import { splitAt } from '../../minizinc/text/items.js';
import { type DeclaredType, declaredType, enumOf } from '../../minizinc/text/types.js';
import { InputError } from '../../support/errors.js';
import { type Domain, type EnumPart, measuredDomain, partName, type Shape, sizeOfDomain } from '../data.js';
import { apply, type Formula, isOperator, lengthName } from '../formula.js';

class Untranslatable extends Error {}

function fail(): never {
  throw new Untranslatable();
}

/** Follows a model's index sets and domains through its definitions, down to the data. */
export class Shapes {
  /** The sets in the data that some declaration ranges over. */
  readonly rangedOver = new Set<string>();

  /** A set of the data counts as a range only where `isRange` says so. */
  constructor(
    private readonly declarations: Declarations,
    private readonly isRange: (name: string) => boolean,
  ) {}

  shapeOf(name: string): Shape {
    const declaration = this.declarations.byName.get(name);
    if (declaration?.kind === 'enum') {
      const item = { kind: 'cell', base: 'string', set: false, domain: {} } as const;
      return { kind: 'array', indices: [this.enumDomain(name)], item };
    }
    const type = declaredType(declaration?.written ?? 'int', this.declarations);
    return this.convert(type, name, declaration?.kind === 'variable');
  }

  /** The value of an integer parameter that the model defines. */
  formulaOf(text: string): Formula {
    return this.attempt(text, (syntax) => this.integer(syntax)) ?? this.opaque(text);
  }

  /** The enumerated types that the model defines. */
  enums(): Map<string, EnumPart[]> {
    const defined = [...this.declarations.byName.values()].filter(
      ({ kind, definition }) => kind === 'enum' && definition !== undefined,
    );
    return new Map(defined.map(({ name }) => [name, this.partsOf(name) ?? []]));
  }

  /** Nothing for an enumerated type that the data defines. */
  private partsOf(name: string): EnumPart[] | undefined {
    const { definition } = this.declarations.byName.get(name) ?? {};
    if (definition === undefined) return undefined;
    return splitAt('++', definition).map((part): EnumPart => {
      const names = listedMembers(part);
      if (names) return { names };
      const [, maker, argument = part] = /^(\w+|'[^']+')\s*\((.*)\)$/s.exec(part) ?? [];
      if (maker === 'anon_enum') return { over: { low: 1, high: this.formulaOf(argument) } };
      return { maker: maker === '_' ? undefined : maker, over: this.domainOf(argument) };
    });
  }

  private convert(type: DeclaredType, path: string, variable: boolean): Shape {
    if (type.kind === 'array') {
      const indices = type.indexSets.map((text, dimension) =>
        text === 'int' || text === '_' ? measuredDomain(path, dimension) : { ...this.domainOf(text), text },
      );
      return { kind: 'array', indices, item: this.convert(type.item, `${path}[]`, variable) };
    }
    if (type.kind === 'tuple') {
      const named = { kind: 'tuple', items: [], names: type.names } as const;
      return { ...named, items: type.items.map((item, at) => this.convert(item, partName(path, named, at), variable)) };
    }
    const base = type.base === 'ann' ? 'string' : type.base;
    const domain = base === 'int' && type.domain !== 'int' ? this.domainOf(type.domain) : {};
    return {
      kind: 'cell',
      base,
      set: type.set,
      domain,
      blank: type.optional ? 'absent' : variable ? 'open' : undefined,
    };
  }

  private domainOf(text: string): Domain {
    const bounds = this.attempt(text, (syntax) => this.range(syntax)) ?? {
      low: this.opaque(`min(${text})`),
      high: this.opaque(`max(${text})`),
    };
    return { ...bounds, enum: enumOf(text, this.declarations) };
  }

  private enumDomain(name: string): Domain {
    const sizes = this.partsOf(name)?.map((part) =>
      'names' in part ? part.names.length : (sizeOfDomain(part.over) ?? fail()),
    );
    return { low: 1, high: sizes?.reduce((a, b) => apply('++', a, b)) ?? lengthName(name), enum: name };
  }

  private opaque(text: string): Formula {
    const needs = [...dependenciesOf(text, this.declarations)].filter(
      ({ kind, definition }) => kind !== 'function' && definition === undefined,
    );
    return { text, needs: needs.map(({ name }) => name) };
  }

  private attempt<Result>(text: string, translate: (syntax: Syntax) => Result): Result | undefined {
    try {
      // The parser of data has no field access, and reads a quoted name as one word.
      const quoted = text.replaceAll(/(?<![\w.'])[A-Za-z]\w*(?:\.\w+)+/g, "'$&'");
      return translate(parseExpression(new Scanner(quoted, '')));
    } catch (error) {
      if (error instanceof Untranslatable || error instanceof InputError) return undefined;
      throw error;
    }
  }

  private range(syntax: Syntax): Domain {
    if (typeof syntax !== 'object') return fail();
    if (syntax.form === 'chain' && syntax.operators.join() === '..') {
      const [low, high] = syntax.operands.map((operand) => this.integer(operand));
      return { low, high };
    }
    if (syntax.form === 'chain' && syntax.operators.join() === 'union') {
      // `{0} union TASK` is a common way to add a dummy.
      const [dummy, rest] = syntax.operands.toSorted((a, b) => Number(isList(b)) - Number(isList(a)));
      const { low, high } = this.range(rest);
      const only = isList(dummy) && dummy.items.length === 1 ? dummy.items[0] : undefined;
      return typeof only === 'number' && low === only + 1 ? { low: only, high } : fail();
    }
    if (syntax.form === 'call') {
      const dimension = /^index_set(?:_(\d)of\d)?$/.exec(syntax.name) ?? fail();
      return this.indicesOf(syntax.args[0])[Number(dimension[1] ?? 1) - 1] ?? fail();
    }
    const { name, kind, set, definition } =
      (syntax.form === 'name' && this.declarations.byName.get(syntax.name)) || fail();
    if (kind === 'enum') return this.enumDomain(name);
    if (definition !== undefined) return this.attempt(definition, (inner) => this.range(inner)) ?? fail();
    if (!set || !this.isRange(name)) return fail();
    this.rangedOver.add(name);
    return measuredDomain(name, 0);
  }

  private indicesOf(array: Syntax): readonly Domain[] {
    const [name, ...fields] = typeof array === 'object' && array.form === 'name' ? pathOf(array.name) : fail();
    const { definition, written } = this.declarations.byName.get(name) ?? fail();
    let type = declaredType(written, this.declarations);
    for (const field of fields) {
      type = (type.kind === 'tuple' && type.items[type.names?.indexOf(field) ?? Number(field) - 1]) || fail();
    }
    if (type.kind !== 'array') return fail();
    return type.indexSets.map((text, dimension) => {
      if (text !== 'int' && text !== '_') return this.domainOf(text);
      return definition === undefined ? measuredDomain([name, ...fields].join('.'), dimension) : fail();
    });
  }

  private integer(syntax: Syntax): Formula {
    if (typeof syntax !== 'object') return typeof syntax === 'number' ? syntax : fail();
    if (syntax.form === 'name') {
      const path = pathOf(syntax.name);
      const { definition } = this.declarations.byName.get(path[0]) ?? fail();
      return definition === undefined ? path.join('.') : path.length === 1 ? this.formulaOf(definition) : fail();
    }
    if (syntax.form === 'chain') {
      const [first, ...rest] = syntax.operands.map((operand) => this.integer(operand));
      return rest.reduce((left, right, at) => {
        const operator = syntax.operators[at];
        return isOperator(operator) ? apply(operator, left, right) : fail();
      }, first);
    }
    if (syntax.form !== 'call') return fail();
    const { name, args } = syntax;
    if (args.length === 2 && isOperator(name)) return apply(name, this.integer(args[0]), this.integer(args[1]));
    if (name === 'card') return sizeOfDomain(this.range(args[0])) ?? fail();
    if (name === 'min' || name === 'max') return this.range(args[0])[name === 'min' ? 'low' : 'high'] ?? fail();
    if (name !== 'length') return fail();
    return this.indicesOf(args[0])
      .map((index) => sizeOfDomain(index) ?? fail())
      .reduce((a, b) => apply('*', a, b));
  }
}

function isList(syntax: Syntax): syntax is Extract<Syntax, { form: 'set' | 'tuple' }> {
  return typeof syntax === 'object' && syntax.form === 'set';
}

function pathOf(name: string): string[] {
  return name.includes('.') ? name.slice(1, -1).split('.') : [name];
}
