import type { Analysis } from '../samples/analysis.js';
import type { Domain } from '../samples/corpus.js';
import { apply, type Formula, formulaText } from '../samples/formula.js';
import type { Space } from '../samples/structure/fields.js';
import { combine, constant, type Extent, type Operator, type Quantity } from './quantity.js';

const OPERATORS: Readonly<Record<string, Operator>> = {
  '+': '+',
  '++': '+',
  '-': '-',
  '*': '*',
  div: '/',
  mod: '%',
  min: 'min',
  max: 'max',
};

/** Writes the formulas of the analysis in Essence. */
export class Quantities {
  /** `named` gives a scalar or a measure of the data, if the draft has it. */
  constructor(
    private readonly analysis: Analysis | undefined,
    private readonly named: (name: string) => Quantity | undefined,
  ) {}

  of(formula: Formula | undefined): Quantity | undefined {
    if (typeof formula === 'number') return constant(formula);
    if (formula === undefined) return undefined;
    if (typeof formula === 'string') {
      const expanded = this.analysis?.sizes.expand(formula) ?? formula;
      return this.named(formula) ?? (expanded === formula ? undefined : this.of(expanded));
    }
    const operator = 'operator' in formula ? OPERATORS[formula.operator] : undefined;
    const [left, right] = 'operands' in formula ? formula.operands.map((operand) => this.of(operand)) : [];
    return operator && left && right ? combine(left, operator, right) : this.named(formulaText(formula));
  }

  ofDomain({ low, high }: Domain): Extent | undefined {
    const [first, last] = [this.of(low), this.of(high)];
    return first && last && { low: first, high: last };
  }

  ofSpace({ first, size }: Space): Extent | undefined {
    return this.ofDomain({
      low: first,
      high: typeof first === 'number' ? apply('+', size, first - 1) : apply('-', apply('+', first, size), 1),
    });
  }
}
