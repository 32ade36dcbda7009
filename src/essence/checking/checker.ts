import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { type Expression, MAX_DEPTH, type Pattern, type Qualifier, type Span, TOO_DEEP } from '../syntax/tree.js';
import { definitionOfAttribute } from './attribute-definitions.js';
import { ATTRIBUTE_NAMES } from './attributes.js';
import { DomainChecker } from './domains.js';
import {
  apply,
  build,
  commonType,
  constant,
  expectType,
  flatten,
  literalInteger,
  membersOf,
  misapplied,
  operate,
  sortFields,
  span,
  stepScalar,
  withoutDecisions,
} from './operations.js';
import { Scope } from './scope.js';
import { SPELLINGS, UNSUPPORTED } from './signatures.js';
import {
  type Binder,
  boundsOf,
  type Clause,
  CONSTANT,
  type DomainTerm,
  type Level,
  levelOf,
  type Slot,
  type Term,
} from './term.js';
import {
  ANY,
  BOOL,
  elementOf,
  INT,
  isLargerThan,
  isScalar,
  listOf,
  mappingOf,
  printType,
  type Type,
  tupleOf,
} from './type.js';

type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

const SIZE_TESTS = new Map(Object.entries({ size: '=', minSize: '>=', maxSize: '<=' }));
const JOINERS: Partial<Record<Type['kind'], string>> = { int: '+', set: 'union', relation: 'union' };
const MAX_TYPE_SIZE = 1000;
const FUNCTIONS: ReadonlySet<string> = new Set([
  ...SPELLINGS.keys(),
  ...UNSUPPORTED,
  'flatten',
  'pred',
  'succ',
  'active',
  'true',
]);

/** Resolves names and checks types in expressions. */
export class Checker {
  readonly scope = new Scope();
  readonly domains = new DomainChecker(this);
  /** The domain of each enumerated type, which a local name cannot hide. */
  readonly enums = new Map<string, DomainTerm>();
  /** Of each given and find. */
  readonly declaredDomains = new Map<Slot, DomainTerm>();
  /** The slot of each use of a name that a comprehension binds. */
  private readonly mentioned: Slot[] = [];
  private depth = 0;

  readonly term = (expression: Expression): Term => {
    const { scope, mentioned } = this;
    const { nextSlot } = scope;
    const start = mentioned.length;
    const term = this.nested(expression.place, () => this.check(expression));
    if (!scope.inLoop || !isCostly(term) || mentioned.slice(start).some((slot) => slot < nextSlot)) return term;
    const { type, level, place } = term;
    return { kind: 'invariant', term, slot: scope.newSlot(), type, level, place };
  };

  /** A term that may not depend on decision variables. */
  known(expression: Expression, type: Type, role: string): Term {
    return withoutDecisions(expectType(this.term(expression), type, role), role);
  }

  nested<Checked extends Term | DomainTerm>(place: Place, check: () => Checked): Checked {
    const outer = this.depth;
    this.descend(place);
    const checked = check();
    this.depth = outer;
    if (!isScalar(checked.type) && isLargerThan(checked.type, MAX_TYPE_SIZE)) {
      throw new InputError(`the type of this has more than ${MAX_TYPE_SIZE} parts`, place);
    }
    return checked;
  }

  private descend(place: Place): void {
    if (++this.depth > MAX_DEPTH) throw new InputError(TOO_DEEP, place);
  }

  private check(expression: Expression): Term {
    const { place } = expression;
    switch (expression.kind) {
      case 'literal':
        return constant(expression.value, typeof expression.value === 'number' ? INT : BOOL, place);
      case 'name': {
        const meaning = this.scope.resolve(expression);
        if ('domain' in meaning) return membersOf(meaning.domain, place);
        if (meaning.term.kind === 'name' && this.scope.isLocal(expression.name)) this.mentioned.push(meaning.term.slot);
        return { ...meaning.term, place };
      }
      case 'operation': {
        const { operator } = expression;
        const operands = expression.operands.map(this.term);
        return operator === '-' && operands.length > 2
          ? this.difference(operands, place)
          : operate(operator, operands, place);
      }
      case 'call':
        return this.call(expression);
      case 'index':
        return this.subscript(this.term(expression.target), expression.subscripts, place);
      case 'collection':
        return this.collection(expression);
      case 'record':
      case 'variant': {
        const { kind, fields } = expression;
        if (kind === 'variant' && fields.length !== 1)
          throw new InputError('a variant value has exactly one field', place);
        const { names, items } = sortFields(fields, this.term);
        const literal = build({ kind, names, items: items.map(({ type }) => type) }, items, place);
        return kind === 'record' ? literal : { ...literal, kind: 'tagged', name: names[0], item: items[0] };
      }
      case 'matrix': {
        const items = expression.items.map(this.term);
        const index = expression.index && this.domains.indexDomain(expression.index);
        const type: Type = {
          kind: 'matrix',
          index: index?.type ?? (items.length > 0 ? INT : ANY),
          item: commonType(items),
        };
        return { kind: 'build', items, index, type, level: levelOf([...items, index]), place };
      }
      case 'comprehension':
        return this.scope.within(() => this.comprehension(expression));
      case 'domain':
        return membersOf(this.domains.domain(expression.domain), place);
      case 'annotated': {
        const { type } = this.domains.domain(expression.domain);
        return { ...expectType(this.term(expression.operand), type, 'this expression'), type };
      }
    }
  }

  /** Takes away all the others at once, where that is the same as taking them away in turn. */
  private difference([first, ...others]: readonly Term[], place: Place): Term {
    const joiner = JOINERS[first.type.kind];
    if (joiner) return operate('-', [first, operate(joiner, others, place)], place);
    return others.reduce((left, right) => {
      this.descend(place);
      return operate('-', [left, right], place);
    }, first);
  }

  /** An attribute as a condition on any expression. */
  private attributeTest(name: string, [written, value, ...more]: readonly Expression[], place: Place): Term {
    if (!written || more.length > 0)
      throw new InputError(`"${name}" takes a value to test, and at most one number`, place);
    const subject = this.term(written);
    const { value: number } = this.domains.attribute({ name, value, place }, subject.type);
    const { condition, parts } = definitionOfAttribute(name, subject, this.declaredDomains, place);
    return this.scope.within(() => {
      const lettings = Object.entries({ it: subject, n: number, ...parts });
      const clauses = lettings.flatMap(([bound, term]): Clause[] =>
        term
          ? [{ kind: 'letting', binder: this.bind({ kind: 'name', name: bound, place }, term.type, term.level), term }]
          : [],
      );
      const body = this.term(condition);
      const level = levelOf([body, subject]);
      return operate('and', [{ kind: 'comprehension', body, clauses, type: listOf(BOOL), level, place }], place);
    });
  }

  private collection({ shape, items: written, place }: ExpressionOf<'collection'>): Term {
    const items = written.map(this.term);
    switch (shape) {
      case 'tuple':
        return build({ kind: shape, items: items.map(({ type }) => type) }, items, place);
      case 'function': {
        const [from, to] = (commonType(items, tupleOf(ANY, ANY)) as Type & { kind: 'tuple' }).items;
        return build({ kind: shape, from, to }, items, place);
      }
      case 'permutation': {
        const cycles = items.map((cycle) => (cycle.kind === 'build' ? cycle.items : []));
        const item = commonType(cycles.flat());
        const pairs = cycles.flatMap((cycle) =>
          cycle.map((point, at) => build(tupleOf(item, item), [point, cycle[(at + 1) % cycle.length]], place)),
        );
        return withoutDecisions(build({ kind: shape, item }, pairs, place), 'a permutation literal');
      }
      case 'partition':
        return build(
          { kind: shape, item: elementOf(commonType(items, { kind: 'set', item: ANY })) ?? ANY },
          items,
          place,
        );
      default: {
        const item = commonType(items);
        if (shape === 'relation' && items.length > 0 && item.kind !== 'tuple') {
          throw new InputError('the items of a relation must be tuples', place);
        }
        return build({ kind: shape, item }, items, place);
      }
    }
  }

  private call({ target, operands, place }: ExpressionOf<'call'>): Term {
    if (target.kind === 'name') {
      const meaning = this.scope.find(target.name);
      const applicable =
        meaning && 'term' in meaning && (mappingOf(meaning.term.type) || meaning.term.type.kind === 'relation');
      if (!applicable && FUNCTIONS.has(target.name)) return this.builtIn(target.name, operands, place);
      const relation = SIZE_TESTS.get(target.name);
      if (!meaning && relation && operands.length === 2) {
        const [subject, size] = operands.map(this.term);
        if (!elementOf(subject.type)) throw misapplied(target.name, [subject, size], place);
        return operate(relation, [operate('|', [subject], place), size], place);
      }
      if (!meaning && ATTRIBUTE_NAMES.has(target.name)) return this.attributeTest(target.name, operands, place);
      this.scope.resolve(target, FUNCTIONS);
    }
    const callee = this.term(target);
    if (callee.type.kind === 'relation') return this.project(callee, callee.type.item, operands, place);
    const from = mappingOf(callee.type)?.[0];
    if (!from) throw new InputError(`${printType(callee.type)} cannot be applied to arguments`, place);
    const argument = this.term(
      operands.length === 1 ? operands[0] : { kind: 'collection', shape: 'tuple', items: operands, place },
    );
    return operate('image', [callee, expectType(argument, from, 'this argument')], place);
  }

  private builtIn(name: string, written: readonly Expression[], place: Place): Term {
    if (name === 'active' && written.length === 2) {
      const target = this.term(written[0]);
      if (target.type.kind !== 'variant') throw misapplied(name, [target], place);
      const field = target.type.names[fieldPosition(target.type.names, written[1], place)];
      return { kind: 'active', target, name: field, type: BOOL, level: target.level, place };
    }
    const operands = written.map(this.term);
    if (name === 'true') return constant(true, BOOL, place);
    if (name === 'flatten') return flatten(operands, place);
    if (name !== 'pred' && name !== 'succ') return operate(name, operands, place);
    const type = operands.length === 1 ? operands[0].type : ANY;
    const domain = type.kind === 'enum' && type.ordered ? this.enums.get(type.name) : undefined;
    return domain
      ? apply(name, [operands[0], membersOf(domain, place)], type, place)
      : stepScalar(name, operands, place);
  }

  private project(target: Term, row: Type, operands: readonly Expression[], place: Place): Term {
    const types = row.kind === 'tuple' ? row.items : operands.map(() => ANY);
    if (types.length !== operands.length) {
      throw new InputError(`this relation has ${types.length} columns, not ${operands.length}`, place);
    }
    const columns = operands.map((operand, at) =>
      operand.kind === 'name' && operand.name === '_'
        ? undefined
        : expectType(this.term(operand), types[at], 'this argument'),
    );
    if (columns.every((column) => column !== undefined)) {
      return apply('in', [build({ kind: 'tuple', items: types }, columns, place), target], BOOL, place);
    }
    const type: Type = { kind: 'relation', item: { kind: 'tuple', items: types.filter((_, at) => !columns[at]) } };
    return { kind: 'project', target, columns, type, level: levelOf([target, ...columns]), place };
  }

  private subscript(start: Term, written: readonly (Expression | Span)[], place: Place): Term {
    let target = start;
    for (let at = 0; at < written.length; ) {
      this.descend(place);
      if (target.type.kind !== 'matrix') {
        target = this.component(target, written[at++], place);
        continue;
      }
      // `m[i][j]` is `m[i, j]`, which needs no intermediate row.
      const chained =
        target.kind === 'index' && target.subscripts.every(({ kind }) => kind !== 'span') ? target : undefined;
      const subscripts = [...(chained?.subscripts ?? [])];
      const sliced: Type[] = [];
      let type: Type = target.type;
      for (; type.kind === 'matrix' && at < written.length; type = type.item) {
        const subscript = written[at++];
        if (subscript.kind === 'span') {
          sliced.push(type.index);
          const { index } = type;
          subscripts.push(span(subscript, (bound) => this.known(bound, index, 'the bound of a slice')));
        } else subscripts.push(expectType(this.term(subscript), type.index, 'this index'));
      }
      if (sliced.length > 0 && at < written.length) throw new InputError('this slice has too many indices', place);
      target = {
        kind: 'index',
        target: chained?.target ?? target,
        subscripts,
        type: sliced.reduceRight((item, index) => ({ kind: 'matrix', index, item }), type),
        level: levelOf([target, ...boundsOf(subscripts)]),
        place,
      };
    }
    return target;
  }

  private component(target: Term, subscript: Expression | Span, place: Place): Term {
    const { type, level } = target;
    if (subscript.kind === 'span' || !('items' in type)) {
      const hint = mappingOf(type) ? '. Apply it with round brackets' : '';
      throw new InputError(
        `${printType(type)} cannot be ${subscript.kind === 'span' ? 'sliced' : 'indexed'}${hint}`,
        place,
      );
    }
    const position =
      type.kind === 'tuple'
        ? literalInteger(this.term(subscript), 'the index of a tuple') - 1
        : fieldPosition(type.names, subscript, place);
    const item = type.items[position];
    if (!item) throw new InputError(`this tuple has no item ${position + 1}`, subscript.place);
    if (type.kind === 'variant')
      return { kind: 'option', target, name: type.names[position], type: item, level, place };
    return { kind: 'component', target, position, type: item, level, place };
  }

  private comprehension({ body: written, qualifiers, place }: ExpressionOf<'comprehension'>): Term {
    const clauses: Clause[] = [];
    for (const qualifier of qualifiers) this.qualify(qualifier, clauses, place);
    const body = this.term(written);
    const level = levelOf([body, ...clauses.map((clause) => (clause.kind === 'over' ? clause.domain : clause.term))]);
    return { kind: 'comprehension', body, clauses, type: listOf(body.type), level, place };
  }

  private qualify(qualifier: Qualifier, clauses: Clause[], place: Place): void {
    const add = (clause: Clause, at = clauses.length): void => {
      this.descend(place);
      clauses.splice(at, 0, clause);
    };
    switch (qualifier.kind) {
      case 'over': {
        const domain = this.domains.generatorDomain(qualifier.domain);
        if (!domain.finite) throw new InputError('a generator needs a finite domain', domain.place);
        for (const pattern of qualifier.patterns)
          add({ kind: 'over', binder: this.bind(pattern, domain.type, CONSTANT), domain });
        break;
      }
      case 'from': {
        const source = this.term(qualifier.source);
        for (const pattern of qualifier.patterns) {
          const term = pattern.kind === 'set' ? combinationsOf(source, pattern.items.length) : source;
          const element = elementOf(term.type);
          if (!element) throw new InputError(`a generator cannot draw from ${printType(term.type)}`, term.place);
          const shape: Pattern = pattern.kind === 'set' ? { ...pattern, kind: 'tuple' } : pattern;
          add({ kind: 'from', binder: this.bind(shape, element, term.level), term });
        }
        break;
      }
      case 'letting': {
        const term = this.term(qualifier.value);
        add({ kind: 'letting', binder: this.bind(qualifier.pattern, term.type, term.level), term });
        break;
      }
      case 'condition': {
        const start = this.mentioned.length;
        const term = expectType(this.term(qualifier.condition), BOOL, 'a condition');
        const mentioned = new Set(this.mentioned.slice(start));
        add({ kind: 'condition', term }, clauses.findLastIndex((clause) => !canHoistPast(clause, mentioned)) + 1);
      }
    }
  }

  private bind(pattern: Pattern, type: Type, level: Level): Binder {
    const { place } = pattern;
    if (pattern.kind === 'name') {
      const slot = this.scope.newSlot();
      if (pattern.name !== '_') this.scope.bind(pattern.name, { kind: 'name', slot, type, level, place });
      return slot;
    }
    const { kind, items } = pattern;
    if (kind === 'matrix' && type.kind === kind) return items.map((item) => this.bind(item, type.item, level));
    if (kind === 'tuple' && type.kind === kind && type.items.length === items.length) {
      return items.map((item, at) => this.bind(item, type.items[at], level));
    }
    if (kind !== 'set' && type.kind === 'any') return items.map((item) => this.bind(item, ANY, level));
    throw new InputError(`this pattern does not match ${printType(type)}`, place);
  }
}

function fieldPosition(names: readonly string[], field: Expression, place: Place): number {
  if (field.kind !== 'name') throw new InputError(`expected one of the fields ${names.join(', ')}`, place);
  if (names.includes(field.name)) return names.indexOf(field.name);
  throw new InputError(`there is no field "${field.name}".${didYouMean(field.name, names)}`, field.place);
}

function combinationsOf(source: Term, size: number): Term {
  const { place } = source;
  if (source.kind !== 'apply' || source.operator !== 'powerSet') {
    throw new InputError('a set pattern is supported only with subsetEq or powerSet', place);
  }
  const [set] = source.operands;
  const row: Type = { kind: 'tuple', items: Array(size).fill(elementOf(set.type)) };
  return apply('combinations', [set, constant(size, INT, place)], listOf(row), place);
}

/** A condition is tested before a generator whose names it does not use, unless that could hide an undefined domain. */
function canHoistPast(clause: Clause, mentioned: ReadonlySet<Slot>): boolean {
  if (clause.kind !== 'over' || typeof clause.binder !== 'number' || mentioned.has(clause.binder)) return false;
  const { domain } = clause;
  if (domain.kind === 'int')
    return boundsOf(domain.ranges).every((bound) => bound?.kind === 'value' || bound?.kind === 'name');
  return domain.kind === 'named' || domain.kind === 'bool';
}

/** Whether a term builds or walks a collection. Conditions are left alone, so that they can be posted piece by piece. */
function isCostly(term: Term): boolean {
  if (term.kind === 'build') return term.type.kind !== 'tuple';
  if (term.kind !== 'apply') return term.kind === 'comprehension' || term.kind === 'project';
  return term.type.kind !== 'bool' && term.operator !== 'powerSet' && term.operands.some(({ type }) => !isScalar(type));
}
