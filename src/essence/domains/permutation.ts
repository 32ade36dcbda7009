import type { Budget } from '../budget.js';
import type { Builder } from '../symbolic/builder.js';
import { filtered } from '../symbolic/collections.js';
import { cardinality, equal } from '../symbolic/comparison.js';
import { type Bool, not } from '../symbolic/formula.js';
import { columnsOf } from '../symbolic/values.js';
import { type Mapping, sameValue, type Value } from '../value.js';
import { postWithin } from './declaration.js';
import { type Attributes, Domain, measureFault, type Representation } from './domain.js';
import { FunctionDomain } from './function.js';

/** Represented by a bijection on the inner domain. As a value it holds only the points that move. */
export class PermutationDomain extends Domain {
  readonly kind = 'permutation';
  readonly bound: number;
  private readonly bijections: FunctionDomain;

  constructor(
    readonly item: Domain,
    readonly attributes: Attributes,
  ) {
    super();
    this.bijections = new FunctionDomain(item, item, {
      ...attributes,
      size: [0, Infinity],
      flags: new Set(['total', 'injective']),
    });
    this.bound = this.bijections.bound;
  }

  fault(value: Value, budget: Budget): string | undefined {
    const { images } = value as Mapping;
    return (
      measureFault('number of moved points', images.length, this.attributes.size, value) ??
      this.item.faultAmong(images, budget)
    );
  }

  declare(builder: Builder, active: Bool): Representation {
    const { symbol: pairs, decode } = this.bijections.declare(builder, active);
    const symbol = filtered(pairs, (pair) => not(equal(builder, columnsOf(pair)[0], columnsOf(pair)[1])));
    postWithin(builder, active, () => cardinality(builder, symbol), this.attributes.size);
    return { symbol, decode: (read) => movedPoints(decode(read) as Mapping) };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    return this.valid(
      this.bijections.members(budget).map((bijection) => movedPoints(bijection as Mapping)),
      budget,
    );
  }
}

export function movedPoints({ arguments: points, images }: Mapping): Mapping {
  const moves = (_: Value, at: number): boolean => !sameValue(points[at], images[at]);
  return { kind: 'permutation', arguments: points.filter(moves), images: images.filter(moves) };
}
