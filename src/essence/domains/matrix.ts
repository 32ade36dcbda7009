import { type Budget, COST } from '../budget.js';
import { cartesian, product } from '../combinatorics.js';
import { printIndices } from '../printing.js';
import type { Builder } from '../symbolic/builder.js';
import type { Bool } from '../symbolic/formula.js';
import { ordinal, type Value, type ValueOf } from '../value.js';
import { Domain, type Representation } from './domain.js';

/** One dimension. More dimensions nest. */
export class MatrixDomain extends Domain {
  readonly kind = 'matrix';
  readonly bound: number;
  override readonly isCounted: boolean;
  private readonly cells: number;
  private ordinals: readonly number[] | undefined;

  constructor(
    readonly index: Domain,
    readonly item: Domain,
  ) {
    super();
    this.bound = index.bound === Infinity ? Infinity : item.bound ** index.bound;
    this.isCounted = item.isCounted;
    this.cells = product([index.bound, item instanceof MatrixDomain ? item.cells : 1]);
  }

  /** An infinite index domain, which only a given can have, accepts any indices that it holds. */
  fault(value: Value, budget: Budget): string | undefined {
    const { indices, items } = value as ValueOf<'matrix'>;
    const { bound } = this.index;
    if (bound < Infinity && indices.length !== bound)
      return `a matrix has ${indices.length} items where ${bound} are expected`;
    const stray = this.index.faultAmong(indices, budget);
    return stray
      ? `a matrix is indexed by ${printIndices(indices)}, but ${stray}`
      : this.item.faultAmong(items, budget);
  }

  declare(builder: Builder, active: Bool): Representation {
    builder.budget.expect(COST.variable * this.cells);
    const indices = this.index.members(builder.budget);
    builder.budget.spend(COST.item + indices.length);
    this.ordinals ??= indices.map(ordinal);
    const cells = indices.map(() => this.item.declare(builder, active));
    const decoders = cells.map(({ decode }) => decode);
    return {
      symbol: { kind: 'matrix', indices: this.ordinals, items: cells.map(({ symbol }) => symbol) },
      decode: (read) => ({ kind: 'matrix', indices, items: decoders.map((decode) => decode(read)) }),
    };
  }

  protected enumerate(budget: Budget): readonly Value[] {
    const indices = this.index.members(budget);
    return cartesian(
      indices.map(() => this.item.members(budget)),
      budget,
    ).map((items) => ({ kind: 'matrix', indices, items }));
  }
}
