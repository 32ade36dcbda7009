import { rangesContain, sizeOf, valuesOf } from '../../solver/ranges.js';
import { type Budget, COST } from '../budget.js';
import { printRanges, type Ranges } from '../ranges.js';
import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import type { Value } from '../value.js';
import { declareInteger } from './declaration.js';
import { Domain, type Representation } from './domain.js';

export class IntegerDomain extends Domain {
  readonly kind = 'int';
  readonly bound: number;
  override readonly isCounted = true;
  private integers: readonly Value[] | undefined;

  constructor(readonly ranges: Ranges) {
    super();
    this.bound = sizeOf(ranges);
  }

  fault(value: Value): string | undefined {
    return rangesContain(this.ranges, value as number)
      ? undefined
      : `${value} is not in int(${printRanges(this.ranges)})`;
  }

  declare(builder: Builder, active: Bool): Representation {
    const { variable, symbol } = declareInteger(builder, this.ranges, active);
    return { symbol, decode: (read) => read(variable) };
  }

  /** Loops ask for this often, and the integers come in order already. */
  override members(budget: Budget): readonly Value[] {
    this.integers ??= this.enumerate(budget);
    return this.integers;
  }

  protected enumerate(budget: Budget): readonly Value[] {
    budget.expect((COST.item / 4) * this.bound);
    budget.spend(this.bound);
    return valuesOf(this.ranges);
  }
}
