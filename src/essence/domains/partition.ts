import { hullOf } from '../../solver/ranges.js';
import { type Budget, COST } from '../budget.js';
import { grow } from '../combinatorics.js';
import { extremum } from '../symbolic/arithmetic.js';
import type { Builder } from '../symbolic/builder.js';
import { cardinality } from '../symbolic/comparison.js';
import { and, type Bool, implies } from '../symbolic/formula.js';
import { add, atMost, equalInts, type Int, single, sum, variableOf } from '../symbolic/linear.js';
import { post } from '../symbolic/posting.js';
import { Bag, lift } from '../symbolic/values.js';
import { ascending, oneTo, type Value, type ValueOf } from '../value.js';
import { between, declareInteger, postWithin } from './declaration.js';
import { type Attributes, Domain, measureFault, type Representation } from './domain.js';

/**
 * Its parts cover the whole inner domain. Represented by the number of each element's part, where parts are numbered
 * in the order in which they first appear.
 */
export class PartitionDomain extends Domain {
  readonly kind = 'partition';
  readonly bound: number;

  constructor(
    readonly item: Domain,
    readonly attributes: Attributes,
  ) {
    super();
    this.bound = item.bound ** item.bound;
  }

  fault(value: Value, budget: Budget): string | undefined {
    const parts = (value as ValueOf<'partition'>).items as readonly ValueOf<'set'>[];
    const { size, partSize, flags } = this.attributes;
    const elements = parts.flatMap(({ items }) => items);
    const possible = this.item.count(budget);
    return (
      measureFault('number of parts', parts.length, size, value) ??
      parts.map((part) => measureFault('size', part.items.length, partSize, part)).find(Boolean) ??
      this.item.faultAmong(elements, budget) ??
      (possible < Infinity && elements.length < possible
        ? `the parts cover ${elements.length} of ${possible} values`
        : undefined) ??
      (flags.has('regular') && parts.some(({ items }) => items.length !== parts[0].items.length)
        ? 'the partition is not regular'
        : undefined)
    );
  }

  declare(builder: Builder, active: Bool): Representation {
    const { budget } = builder;
    const { size, partSize, flags } = this.attributes;
    const members = this.item.members(budget);
    const most = Math.min(size[1], Math.floor(members.length / Math.max(1, partSize[0])));
    budget.spend(2 * COST.item * members.length * Math.max(0, most));
    let partCount: Int = 0;
    const numbers = members.map((_, at) => {
      const number = declareInteger(builder, between(1, Math.min(most, at + 1)), active);
      post(builder, atMost(builder, number.symbol, add(partCount, 1)));
      partCount = extremum(builder, 'maximum', [partCount, number.symbol]);
      return number;
    });
    postWithin(builder, active, () => partCount, size);
    const elements = members.map((member) => lift(member, budget));
    const parts = oneTo(most).map((part) => ({
      when: atMost(builder, part, partCount),
      item: new Bag(
        elements.map((item, at) => ({ when: equalInts(builder, numbers[at].symbol, part), item })),
        'none',
        true,
      ),
    }));
    if (size[0] > 1 || partSize[0] > 1 || partSize[1] < Infinity || flags.has('regular')) {
      // Sizes that must add up let the solver see when too few elements are left for the parts still to be filled.
      const sizes = parts.map(({ item }) => single(variableOf(builder, cardinality(builder, item))));
      post(builder, implies(active, equalInts(builder, sum(sizes), members.length)));
      for (const [at, { when }] of parts.entries()) {
        const used = and(active, when);
        postWithin(builder, used, () => sizes[at], [Math.max(1, partSize[0]), partSize[1]]);
        if (flags.has('regular')) post(builder, implies(used, equalInts(builder, sizes[at], sizes[0])));
      }
    }
    return {
      symbol: new Bag(parts, 'none'),
      decode: (read) =>
        numbered(
          members,
          numbers.map(({ variable }) => read(variable)),
        ),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    const members = this.item.members(budget);
    const options = (prefix: readonly number[]): number[] =>
      oneTo(Math.min(this.attributes.size[1], hullOf([0, ...prefix])[1] + 1));
    return this.valid(
      grow(members.length, options, budget).map((numbers) => numbered(members, numbers)),
      budget,
    );
  }
}

function numbered(members: readonly Value[], numbers: readonly number[]): Value {
  const parts: Value[][] = [];
  for (const [at, number] of numbers.entries()) {
    parts[number - 1] ??= [];
    parts[number - 1].push(members[at]);
  }
  return { kind: 'partition', items: ascending(parts.map((items) => ({ kind: 'set', items }))) };
}
