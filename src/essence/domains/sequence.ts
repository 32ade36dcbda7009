import type { Range } from '../../solver/model.js';
import type { Budget } from '../budget.js';
import { cartesian } from '../combinatorics.js';
import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import { Bag, tuple } from '../symbolic/values.js';
import type { Value, ValueOf } from '../value.js';
import { declareSlots } from './declaration.js';
import { type Attributes, Domain, measureFault, type Representation } from './domain.js';
import { jectivityFault, postJectivity } from './jectivity.js';

/** Represented by a length and a slot for each position. */
export class SequenceDomain extends Domain {
  readonly kind = 'sequence';
  readonly bound: number;
  private readonly size: Range;

  constructor(
    readonly item: Domain,
    readonly attributes: Attributes,
  ) {
    super();
    const [min, max] = attributes.size;
    const longest = attributes.flags.has('injective') ? Math.min(max, item.bound) : max;
    this.size = [min, longest];
    this.bound =
      longest < min ? 0 : longest === Infinity ? longest : (longest - min + 1) * Math.max(1, item.bound) ** longest;
  }

  fault(value: Value, budget: Budget): string | undefined {
    const { items } = value as ValueOf<'sequence'>;
    return (
      measureFault('size', items.length, this.attributes.size, value) ??
      this.item.faultAmong(items, budget) ??
      jectivityFault(items, this.item, this.attributes, budget)
    );
  }

  declare(builder: Builder, active: Bool): Representation {
    const { entries, decode } = declareSlots(builder, active, this.size, this.item);
    postJectivity(builder, active, entries, this.size, this.item, this.attributes);
    return {
      symbol: new Bag(
        entries.map(({ when, item }, at) => ({ when, item: tuple([at + 1, item]) })),
        'none',
        true,
      ),
      decode: (read) => ({ kind: 'sequence', items: decode(read) }),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    const members = this.item.membersFor(this.size[1], budget);
    const rows: Value[][][] = [];
    for (let length = this.size[0]; length <= this.size[1]; length++) {
      budget.spend(1 + length);
      rows.push(cartesian(Array<readonly Value[]>(length).fill(members), budget));
    }
    return this.valid(
      rows.flat().map((items) => ({ kind: 'sequence', items })),
      budget,
    );
  }
}
