import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import type { Value } from '../value.js';
import { declareFlag } from './declaration.js';
import { Domain, type Representation } from './domain.js';

export class BooleanDomain extends Domain {
  readonly kind = 'bool';
  readonly bound = 2;
  override readonly isCounted = true;

  fault(): undefined {
    return undefined;
  }

  declare(builder: Builder, active: Bool): Representation {
    const { variable, symbol } = declareFlag(builder, active);
    return { symbol, decode: (read) => read(variable) === 1 };
  }

  protected enumerate(): readonly Value[] {
    return [false, true];
  }
}
