import type { Budget } from '../budget.js';
import { cartesian, product } from '../combinatorics.js';
import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import { tuple } from '../symbolic/values.js';
import type { Value, ValueOf } from '../value.js';
import { Domain, type Representation } from './domain.js';

export class TupleDomain extends Domain {
  readonly kind: 'tuple' | 'record' = 'tuple';
  readonly bound: number;
  override readonly isCounted: boolean;

  constructor(readonly items: readonly Domain[]) {
    super();
    this.bound = product(items.map(({ bound }) => bound));
    this.isCounted = items.every(({ isCounted }) => isCounted);
  }

  fault(value: Value, budget: Budget): string | undefined {
    const { items } = value as ValueOf<'tuple'>;
    return this.items.map((domain, at) => domain.fault(items[at], budget)).find(Boolean);
  }

  declare(builder: Builder, active: Bool): Representation {
    const parts = this.items.map((domain) => domain.declare(builder, active));
    const decoders = parts.map(({ decode }) => decode);
    return {
      symbol: tuple(parts.map(({ symbol }) => symbol)),
      decode: (read) => this.valueFrom(decoders.map((decode) => decode(read))),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    return cartesian(
      this.items.map((domain) => domain.members(budget)),
      budget,
    ).map((items) => this.valueFrom(items));
  }

  protected valueFrom(items: readonly Value[]): Value {
    return { kind: 'tuple', items };
  }
}
