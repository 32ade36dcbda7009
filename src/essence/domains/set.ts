import { type Budget, COST } from '../budget.js';
import { countChoices, subsets } from '../combinatorics.js';
import type { Builder } from '../symbolic/builder.js';
import { cardinality } from '../symbolic/comparison.js';
import type { Bool } from '../symbolic/formula.js';
import { Bag, isScalar, lift } from '../symbolic/values.js';
import { ascending, type Value, type ValueOf } from '../value.js';
import { declareFlag, declareSlots, isDense, postWithin } from './declaration.js';
import { type Attributes, Domain, measureFault, type Representation } from './domain.js';

/** Represented by a flag for each possible member, or by ascending slots when it holds few of many. */
export class SetDomain extends Domain {
  readonly kind: 'set' | 'relation' = 'set';
  readonly bound: number;

  constructor(
    readonly item: Domain,
    readonly attributes: Attributes,
  ) {
    super();
    this.bound = countChoices(item.bound, attributes.size);
  }

  fault(value: Value, budget: Budget): string | undefined {
    const { items } = value as ValueOf<'set'>;
    return measureFault('size', items.length, this.attributes.size, value) ?? this.item.faultAmong(items, budget);
  }

  declare(builder: Builder, active: Bool): Representation<Bag> {
    const { kind, item } = this;
    const { size } = this.attributes;
    const { budget } = builder;
    if (!isDense(item.bound, size[1])) {
      const { entries, decode } = declareSlots(builder, active, size, item, 'strict');
      const sorted = entries.every((entry) => isScalar(entry.item));
      return { symbol: new Bag(entries, 'none', sorted), decode: (read) => ({ kind, items: ascending(decode(read)) }) };
    }
    if (item.isCounted) budget.expect(COST.variable * item.bound);
    const members = item.members(budget);
    const flags = members.map(() => declareFlag(builder, active));
    const symbol = new Bag(
      members.map((member, at) => ({ when: flags[at].symbol, item: lift(member, budget) })),
      'none',
      true,
    );
    postWithin(builder, active, () => cardinality(builder, symbol), [
      size[0],
      size[1] < members.length ? size[1] : Infinity,
    ]);
    const variables = flags.map(({ variable }) => variable);
    return { symbol, decode: (read) => ({ kind, items: members.filter((_, at) => read(variables[at]) === 1) }) };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    const { kind, attributes } = this;
    return this.valid(
      subsets(this.item.membersFor(attributes.size[1], budget), attributes.size, budget).map((items) => ({
        kind,
        items,
      })),
      budget,
    );
  }
}
