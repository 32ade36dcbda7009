import type { Range } from '../../solver/model.js';
import { valuesOf } from '../../solver/ranges.js';
import { type Budget, COST } from '../budget.js';
import { countChoices, grow, product } from '../combinatorics.js';
import { quoteValue } from '../printing.js';
import type { Builder } from '../symbolic/builder.js';
import { equal } from '../symbolic/comparison.js';
import { all, type Bool, not } from '../symbolic/formula.js';
import { below, sum } from '../symbolic/linear.js';
import { post } from '../symbolic/posting.js';
import { Bag, isScalar, lift } from '../symbolic/values.js';
import { ascending, histogram, oneTo, type Value, type ValueOf } from '../value.js';
import { between, declareInteger, declareSlots, isDense, postWithin } from './declaration.js';
import { type Attributes, Domain, measureFault, type Representation } from './domain.js';

/**
 * Represented by a count for each possible member, or by slots that never descend when it holds few of many.
 * As in Conjure, `minOccur` applies to every value of the inner domain.
 */
export class MultisetDomain extends Domain {
  readonly kind = 'mset';
  readonly bound: number;
  private readonly size: Range;
  private readonly occur: Range;

  constructor(
    readonly item: Domain,
    readonly attributes: Attributes,
  ) {
    super();
    const { size, occur } = attributes;
    this.size = [size[0], Math.min(size[1], product([occur[1], item.bound]))];
    this.occur = [occur[0], Math.min(occur[1], size[1])];
    this.bound = countChoices(item.bound, [0, size[1]], Math.max(0, this.occur[1]));
  }

  fault(value: Value, budget: Budget): string | undefined {
    const { items } = value as ValueOf<'mset'>;
    const { size, occur } = this.attributes;
    const counts = histogram(items);
    const possible = occur[0] > 0 ? this.item.count(budget) : Infinity;
    return (
      measureFault('size', items.length, size, value) ??
      this.item.faultAmong(items, budget) ??
      counts.map(([item, count]) => measureFault('number of occurrences', count, occur, item)).find(Boolean) ??
      (possible < Infinity && counts.length < possible
        ? `${quoteValue(value)} lacks a value that minOccur asks for`
        : undefined)
    );
  }

  declare(builder: Builder, active: Bool): Representation {
    const { item, size, occur } = this;
    const { budget } = builder;
    if (occur[0] === 0 && occur[1] >= 0 && !isDense(item.bound, size[1])) {
      const { entries, decode } = declareSlots(builder, active, size, item, 'weak');
      // Equal items stand side by side, so a run is too long exactly when its ends are equal.
      for (let last = occur[1]; last < entries.length; last++) {
        post(
          builder,
          not(all([active, entries[last].when, equal(builder, entries[last - occur[1]].item, entries[last].item)])),
        );
      }
      const sorted = entries.every((entry) => isScalar(entry.item));
      return {
        symbol: new Bag(entries, 'counted', sorted),
        decode: (read) => ({ kind: 'mset', items: ascending(decode(read)) }),
      };
    }
    const members = item.members(budget);
    const counts = members.map(() => declareInteger(builder, between(...occur), active));
    postWithin(builder, active, () => sum(counts.map(({ symbol }) => symbol)), this.attributes.size);
    const entries = members.flatMap((member, at) => {
      budget.spend(2 * COST.item * Math.max(0, occur[1]));
      const lifted = lift(member, budget);
      return oneTo(occur[1]).map((copy) => ({ when: below(builder, copy - 1, counts[at].symbol), item: lifted }));
    });
    return {
      symbol: new Bag(entries, 'counted', true),
      decode: (read) =>
        repeated(
          members,
          counts.map(({ variable }) => read(variable)),
        ),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    const [least, most] = this.occur;
    const members = this.item.membersFor(Math.max(least, most), budget);
    budget.expect(product([COST.item, most, members.length]));
    const options = (prefix: readonly number[]): number[] =>
      valuesOf(
        between(
          least,
          Math.min(
            most,
            prefix.reduce((room, count) => room - count, this.size[1]),
          ),
        ),
      );
    const candidates = grow(members.length, options, budget).map((counts) => {
      const value = repeated(members, counts);
      budget.spend(2 * value.items.length);
      return value;
    });
    return this.valid(candidates, budget);
  }
}

function repeated(members: readonly Value[], counts: readonly number[]): ValueOf<'mset'> {
  return { kind: 'mset', items: members.flatMap((member, at) => Array<Value>(counts[at]).fill(member)) };
}
