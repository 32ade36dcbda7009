import { type DomainSyntax, type Expression, printExpression, type Span } from '../../essence/index.js';
import { combine, constant, type Extent, type Operator, type Quantity } from '../quantity.js';

const OPERATORS: readonly Operator[] = ['+', '-', '*', '/', '%'];

/** What an Essence problem has declared so far, as far as a draft follows it. */
export class Scope {
  readonly quantities = new Map<string, Quantity>();
  readonly domains = new Map<string, DomainSyntax>();

  quantityOf(expression: Expression): Quantity {
    if (expression.kind === 'literal') return constant(Number(expression.value));
    const known = expression.kind === 'name' ? this.quantities.get(expression.name) : undefined;
    if (known) return known;
    if (expression.kind === 'operation') {
      const operator = OPERATORS.find((each) => each === expression.operator);
      const [left, right] = expression.operands.map((operand) => this.quantityOf(operand));
      if (operator && right) return combine(left, operator, right);
      if (operator === '-') return combine(constant(0), '-', left);
    }
    return { text: printExpression(expression), values: [], atomic: expression.kind === 'name' };
  }

  /** Looks through the names of domains. */
  resolve(domain: DomainSyntax): DomainSyntax {
    const named = domain.kind === 'named' ? this.domains.get(domain.name) : undefined;
    return named ? this.resolve(named) : domain;
  }

  /** The bounds of an integer domain that is one range. Nothing for any other domain. */
  boundsOf(domain: DomainSyntax): Partial<Extent> | undefined {
    const resolved = this.resolve(domain);
    if (resolved.kind !== 'int') return undefined;
    const ranges: readonly (Expression | Span)[] = resolved.ranges ?? [{ kind: 'span' }];
    const [range] = ranges;
    if (ranges.length !== 1) return undefined;
    if (range.kind !== 'span') return { low: this.quantityOf(range), high: this.quantityOf(range) };
    return { low: range.from && this.quantityOf(range.from), high: range.to && this.quantityOf(range.to) };
  }

  extentOf(domain: DomainSyntax): Extent | undefined {
    const { low, high } = this.boundsOf(domain) ?? {};
    return low && high && { low, high };
  }
}
