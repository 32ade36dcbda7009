import { type DomainSyntax, type Expression, printExpression, type Specification } from '../../essence/index.js';
import { type Domain, partName, type Shape } from '../data.js';
import { apply, type Formula, lengthName, type Operator } from '../formula.js';

const OPERATORS: Readonly<Record<string, Operator>> = {
  '+': '+',
  '-': '-',
  '*': '*',
  '/': 'div',
  '%': 'mod',
  '**': 'pow',
};

/**
 * Essence's domains as arrays and tuples. A matrix or a total function is an array over its indices. A set of scalars
 * is a set. Any other collection is a list of its elements, and those of a function are pairs.
 */
export class Shapes {
  constructor(private readonly specification: Specification) {}

  /** Looks through the names of domains. */
  resolve(domain: DomainSyntax): DomainSyntax {
    const named = domain.kind === 'named' ? this.statement(domain.name) : undefined;
    return named?.kind === 'lettingDomain' ? this.resolve(named.domain) : domain;
  }

  /** The domains that a matrix or a total function is an array over. Nothing unless they are all ranges. */
  axesOf(domain: DomainSyntax): readonly DomainSyntax[] | undefined {
    if (domain.kind === 'matrix') return domain.indices.map((index) => this.resolve(index));
    if (domain.kind !== 'function' || !domain.attributes.some(({ name }) => name === 'total')) return undefined;
    const from = this.resolve(domain.from);
    const axes = from.kind === 'tuple' ? from.items.map((item) => this.resolve(item)) : [from];
    return axes.every((axis) => this.isScalar(axis) && this.domainOf(axis).high !== undefined) ? axes : undefined;
  }

  isScalar(domain: DomainSyntax): boolean {
    return ['int', 'bool', 'named'].includes(this.resolve(domain).kind);
  }

  /** What a collection holds. */
  elementOf(domain: Extract<DomainSyntax, { attributes: unknown }>): DomainSyntax {
    const { place } = domain;
    if (domain.kind === 'function') return { kind: 'tuple', items: [domain.from, domain.to], place };
    if (domain.kind === 'permutation') return { kind: 'tuple', items: [domain.item, domain.item], place };
    return domain.kind === 'partition' ? { kind: 'set', attributes: [], item: domain.item, place } : domain.item;
  }

  shapeOf(written: DomainSyntax, path: string): Shape {
    const domain = this.resolve(written);
    const cell = (of: DomainSyntax, set: boolean): Shape => ({
      kind: 'cell',
      base: this.resolve(of).kind === 'bool' ? 'bool' : 'int',
      set,
      domain: this.domainOf(this.resolve(of)),
    });
    const list = (item: Shape, size?: Expression): Shape => ({
      kind: 'array',
      indices: [{ low: 1, high: size ? this.formulaOf(size) : lengthName(path) }],
      item,
      unordered: domain.kind !== 'sequence',
    });
    const axes = this.axesOf(domain);
    switch (domain.kind) {
      case 'bool':
      case 'int':
      case 'named':
        return cell(domain, false);
      case 'variant':
        return { kind: 'cell', base: 'string', set: false, domain: {} };
      case 'tuple':
      case 'record': {
        const items = domain.kind === 'tuple' ? domain.items : domain.fields.map(({ item }) => item);
        const names = domain.kind === 'record' ? domain.fields.map(({ name }) => name) : undefined;
        const named = { kind: 'tuple', items: [], names } as const;
        return { ...named, items: items.map((item, at) => this.shapeOf(item, partName(path, named, at))) };
      }
      default:
        if (domain.kind === 'matrix' || (axes && domain.kind === 'function')) {
          const indices = (axes ?? []).map((axis, at) => ({
            low: 1,
            high: lengthName(path, at),
            ...this.domainOf(axis),
          }));
          const item = this.shapeOf(domain.kind === 'matrix' ? domain.item : domain.to, `${path}[]`);
          return { kind: 'array', indices, item };
        }
        if (domain.kind === 'set' && this.isScalar(domain.item)) return cell(domain.item, true);
        return list(
          this.shapeOf(this.elementOf(domain), `${path}[]`),
          domain.attributes.find(({ name }) => name === 'size')?.value,
        );
    }
  }

  formulaOf(expression: Expression): Formula {
    if (expression.kind === 'literal') return Number(expression.value);
    const named = expression.kind === 'name' ? this.statement(expression.name) : undefined;
    if (named?.kind === 'letting') return this.formulaOf(named.value);
    if (named?.kind === 'given') return named.name;
    if (expression.kind === 'operation' && Object.hasOwn(OPERATORS, expression.operator)) {
      const operands = expression.operands.map((operand) => this.formulaOf(operand));
      return (operands.length === 1 ? [0, ...operands] : operands).reduce((a, b) =>
        apply(OPERATORS[expression.operator], a, b),
      );
    }
    const text = printExpression(expression);
    return {
      text,
      needs: this.specification.givens.map(({ name }) => name).filter((name) => text.split(/\W+/).includes(name)),
    };
  }

  private domainOf(domain: DomainSyntax): Domain {
    if (domain.kind === 'bool') return { low: 0, high: 1 };
    if (domain.kind === 'named') {
      const type = this.statement(domain.name);
      const high =
        type?.kind === 'lettingEnum'
          ? type.members.length
          : type?.kind === 'lettingUnnamed'
            ? this.formulaOf(type.size)
            : lengthName(domain.name);
      return { low: 1, high, enum: domain.name };
    }
    const [range, another] = (domain.kind === 'int' && domain.ranges) || [];
    if (!range || another) return {};
    const [low, high] = range.kind === 'span' ? [range.from, range.to] : [range, range];
    return { ...(low && { low: this.formulaOf(low) }), ...(high && { high: this.formulaOf(high) }) };
  }

  private statement(name: string) {
    return this.specification.syntax.find((statement) => 'name' in statement && statement.name === name);
  }
}
