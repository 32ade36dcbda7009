import { InputError, type Place } from '../../support/errors.js';
import type { Attribute, DomainSyntax, Expression, Span } from '../syntax/tree.js';
import { checkAttribute, isFiniteDomain } from './attributes.js';
import type { Checker } from './checker.js';
import { expectType, sortFields, span, withoutDecisions } from './operations.js';
import { type AttributeTerm, boundsOf, CONSTANT, type DomainTerm, levelOf, type Term } from './term.js';
import { BOOL, elementOf, INT, isScalar, printType, type Type, unify } from './type.js';

/** Checks domains. The expressions inside them go back to the checker of terms. */
export class DomainChecker {
  constructor(private readonly terms: Checker) {}

  readonly domain = (syntax: DomainSyntax): DomainTerm => withoutDecisions(this.generatorDomain(syntax), 'a domain');

  attribute(attribute: Attribute, type: Type): AttributeTerm {
    checkAttribute(attribute, type);
    const { name, value } = attribute;
    return { name, value: value && this.terms.known(value, INT, `the attribute "${name}"`) };
  }

  indexDomain(syntax: DomainSyntax): DomainTerm {
    const domain = this.domain(syntax);
    if (isScalar(domain.type)) return domain;
    throw new InputError(`a matrix is indexed by int, bool or an enum, not ${printType(domain.type)}`, syntax.place);
  }

  /** Only here may the bounds of an integer domain depend on decision variables. */
  generatorDomain(syntax: DomainSyntax): DomainTerm {
    return this.terms.nested(syntax.place, (): DomainTerm => {
      const { place } = syntax;
      switch (syntax.kind) {
        case 'bool':
          return { kind: 'bool', type: BOOL, level: CONSTANT, finite: true, place };
        case 'int': {
          const ranges = this.ranges(syntax.ranges ?? [{ kind: 'span' }], INT);
          const bounds = boundsOf(ranges);
          return { kind: 'int', ranges, type: INT, level: levelOf(bounds), finite: !bounds.includes(undefined), place };
        }
        case 'named': {
          const meaning = this.terms.scope.resolve(syntax, ['int', 'bool']);
          if (!('domain' in meaning)) throw new InputError(`"${syntax.name}" is a value, not a domain`, place);
          const base = { ...meaning.domain, place };
          if (!syntax.ranges) return base;
          const { type } = base;
          if (type.kind !== 'enum' || !type.ordered)
            throw new InputError('only int and enumerated types take ranges', place);
          const ranges = this.ranges(syntax.ranges, type);
          const level = levelOf([base, ...boundsOf(ranges)]);
          return withoutDecisions({ kind: 'enum', base, ranges, type, level, finite: true, place }, 'a domain');
        }
        case 'tuple': {
          const parts = syntax.items.map(this.domain);
          return compound({ kind: 'tuple', items: parts.map(({ type }) => type) }, parts, [], place);
        }
        case 'record':
        case 'variant': {
          const { names, items } = sortFields(syntax.fields, this.domain);
          return compound({ kind: syntax.kind, names, items: items.map(({ type }) => type) }, items, [], place);
        }
        case 'matrix': {
          const [first, ...others] = syntax.indices;
          const index = this.indexDomain(first);
          const item = this.domain(others.length > 0 ? { ...syntax, indices: others } : syntax.item);
          return compound({ kind: 'matrix', index: index.type, item: item.type }, [index, item], [], place);
        }
        default: {
          const parts = (syntax.kind === 'function' ? [syntax.from, syntax.to] : [syntax.item]).map(this.domain);
          const [item, to] = parts.map(({ type }) => type);
          const type: CompoundType =
            syntax.kind === 'function' ? { kind: 'function', from: item, to } : { kind: syntax.kind, item };
          return compound(
            type,
            parts,
            syntax.attributes.map((attribute) => this.attribute(attribute, type)),
            place,
          );
        }
      }
    });
  }

  private ranges(ranges: readonly (Expression | Span)[], type: Type): (Term | Span<Term>)[] {
    return ranges.map((range) => {
      if (range.kind === 'span') return span(range, (bound) => expectType(this.terms.term(bound), type, 'this bound'));
      const term = this.terms.term(range);
      return unify(elementOf(term.type), type) ? term : expectType(term, type, 'this value');
    });
  }
}

export type CompoundType = Exclude<Type, { kind: 'int' | 'bool' | 'any' | 'enum' }>;

export function compound(
  type: CompoundType,
  parts: readonly DomainTerm[],
  attributes: readonly AttributeTerm[],
  place: Place,
): DomainTerm {
  const level = levelOf([...parts, ...attributes.map(({ value }) => value)]);
  return { kind: type.kind, parts, attributes, type, level, finite: isFiniteDomain(type, parts, attributes), place };
}
