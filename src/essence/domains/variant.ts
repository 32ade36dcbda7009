import { type Budget, COST } from '../budget.js';
import type { Builder } from '../symbolic/builder.js';
import { and, type Bool } from '../symbolic/formula.js';
import { equalInts } from '../symbolic/linear.js';
import type { Entry } from '../symbolic/values.js';
import type { Value, ValueOf } from '../value.js';
import { between, declareInteger } from './declaration.js';
import { Domain, type Representation } from './domain.js';

/** Represented by a tag and every field, of which only the tagged one is active. */
export class VariantDomain extends Domain {
  readonly kind = 'variant';
  readonly bound: number;
  override readonly isCounted: boolean;

  constructor(
    readonly names: readonly string[],
    readonly items: readonly Domain[],
  ) {
    super();
    this.bound = items.reduce((total, { bound }) => total + bound, 0);
    this.isCounted = items.every(({ isCounted }) => isCounted);
  }

  fault(value: Value, budget: Budget): string | undefined {
    const { name, item } = value as ValueOf<'variant'>;
    const domain = this.items[this.names.indexOf(name)];
    return domain ? domain.fault(item, budget) : `there is no field "${name}"`;
  }

  declare(builder: Builder, active: Bool): Representation {
    const tag = declareInteger(builder, between(0, this.items.length - 1), active);
    const options = new Map<string, Entry>();
    const decoders = this.items.map((domain, at) => {
      const when = equalInts(builder, tag.symbol, at);
      const { symbol, decode } = domain.declare(builder, and(active, when));
      options.set(this.names[at], { when, item: symbol });
      return decode;
    });
    return {
      symbol: { kind: 'variant', options },
      decode: (read) => ({
        kind: 'variant',
        name: this.names[read(tag.variable)],
        item: decoders[read(tag.variable)](read),
      }),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    return this.items.flatMap((domain, at) => {
      const members = domain.members(budget);
      budget.spend(COST.item * members.length);
      return members.map((item): Value => ({ kind: 'variant', name: this.names[at], item }));
    });
  }
}
