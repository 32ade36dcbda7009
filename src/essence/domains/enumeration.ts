import { rangesOf } from '../../solver/ranges.js';
import { quoteValue } from '../printing.js';
import type { Ranges } from '../ranges.js';
import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import type { EnumValue, Value } from '../value.js';
import { declareInteger } from './declaration.js';
import { Domain, type Representation } from './domain.js';

/** Some or all members of an enumerated or unnamed type. */
export class EnumDomain extends Domain {
  readonly kind = 'enum';
  readonly bound: number;
  override readonly isCounted = true;
  private readonly positions: Ranges;
  private readonly byPosition: ReadonlyMap<number, EnumValue>;

  constructor(readonly values: readonly EnumValue[]) {
    super();
    this.bound = values.length;
    this.byPosition = new Map(values.map((value) => [value.position, value]));
    this.positions = rangesOf([...this.byPosition.keys()]);
  }

  fault(value: Value): string | undefined {
    const { name, position } = value as EnumValue;
    if (this.byPosition.get(position)?.name === name) return undefined;
    return `${name} is not in ${quoteValue({ kind: 'set', items: this.values })}`;
  }

  declare(builder: Builder, active: Bool): Representation {
    const { variable, symbol } = declareInteger(builder, this.positions, active);
    return { symbol, decode: (read) => this.byPosition.get(read(variable)) as EnumValue };
  }

  protected enumerate(): readonly Value[] {
    return this.values;
  }
}
