import { type Range, sizeOf, valuesOf } from '../solver/index.js';
import { type Bit, type Cnf, TRUE } from './cnf.js';
import { BinaryInteger, type Integer, OrderInteger } from './integers.js';
import { type Relation, Sums } from './linear.js';

/** Where one encoding gives way to a smaller and weaker one. */
export interface Thresholds {
  /** The most values of an order-encoded integer. */
  readonly orderSize: number;
  /** The clauses that any totalizer may have, and the number that it may have for each bit of its input. */
  readonly totalizerClauses: number;
  readonly clausesPerBit?: number;
  /** The most rows of an arithmetic operation that is encoded as its table. */
  readonly tableRows: number;
}

/** What the encoding of every constraint works with. */
export class Context {
  readonly sums: Sums;
  private readonly lists = new Map<string, readonly number[]>();

  constructor(
    readonly cnf: Cnf,
    readonly thresholds: Thresholds,
  ) {
    this.sums = new Sums(cnf, thresholds.totalizerClauses, thresholds.clausesPerBit);
  }

  integer(domain: readonly Range[]): Integer {
    if (domain.length === 0) {
      this.cnf.add([]);
      return this.integer([[0, 0]]);
    }
    if (sizeOf(domain) > Math.max(2, this.thresholds.orderSize)) return new BinaryInteger(this.cnf, domain);
    const key = domain.join();
    const values = this.lists.get(key) ?? valuesOf(domain);
    this.lists.set(key, values);
    return new OrderInteger(this.cnf, values);
  }

  /** When the guard is true, `left - right` stands in this relation to the constant. */
  relate(left: Integer, relation: Relation, right: Integer, guard: Bit = TRUE, constant = 0): void {
    this.sums.post(
      guard,
      [
        [1, left],
        [-1, right],
      ],
      relation,
      constant,
    );
  }

  /** When the guard is true, the integer lies in one of the ranges, which ascend. */
  restrict(integer: Integer, ranges: readonly Range[], guard: Bit = TRUE): void {
    let from = integer.min;
    for (const [min, max] of [...ranges, [Infinity, Infinity]]) {
      if (min === from + 1) this.cnf.add([-guard, -integer.equals(from)]);
      else if (min > from) this.cnf.add([-guard, -integer.atLeast(from), integer.atLeast(min)]);
      from = Math.max(from, max + 1);
    }
  }
}
