// Integers as bits. Each has one representation, and gets the literals of the others when a constraint asks for them.
import { complement, hull, type Range, sizeOf } from '../solver/index.js';
import { type Bit, type Cnf, FALSE, TRUE } from './cnf.js';

/** Whether a bit is true in some solution. */
export type Truth = (bit: Bit) => boolean;

/** `base`, plus the weight of each bit that is true. Weights are positive. */
export interface Weighted {
  readonly base: bigint;
  readonly parts: readonly (readonly [weight: bigint, bit: Bit])[];
}

export interface Integer {
  readonly min: number;
  readonly max: number;
  /** The number of its values. */
  readonly size: number;
  /** Ascending. Only an order encoding lists them. */
  readonly values?: readonly number[];
  atLeast(value: number): Bit;
  equals(value: number): Bit;
  weighted(): Weighted;
  valueIn(isTrue: Truth): number;
}

const widthOf = (span: number): number => (span === 0 ? 0 : span.toString(2).length);
const hasBit = (value: number, position: number): boolean => Math.floor(value / 2 ** position) % 2 === 1;

/** Numbers that start at zero compare without an adder, which is worth having when it takes no further bit. */
function baseOf(min: number, max: number): number {
  return min >= 0 && widthOf(max) === widthOf(max - min) ? 0 : min;
}

function positional(base: number, bits: readonly Bit[]): Weighted {
  return { base: BigInt(base), parts: bits.map((bit, position) => [1n << BigInt(position), bit]) };
}

/** The order encoding: a bit for each value but the least, which says that the integer is at least that. */
export class OrderInteger implements Integer {
  readonly min: number;
  readonly max: number;
  readonly size: number;
  private readonly first: Bit;
  private direct?: Bit[];
  private binary?: Weighted;

  constructor(
    private readonly cnf: Cnf,
    readonly values: readonly number[],
  ) {
    [this.min, this.max, this.size] = [values[0], values[values.length - 1], values.length];
    this.first = cnf.fresh(this.size - 1);
    for (let bit = this.first + 1; bit < this.first + this.size - 1; bit++) cnf.add([-bit, bit - 1]);
  }

  atLeast(value: number): Bit {
    return this.fromRank(this.rankOf(value));
  }

  equals(value: number): Bit {
    const rank = this.rankOf(value);
    if (this.values[rank] !== value) return FALSE;
    if (this.size <= 2) return this.cnf.and(this.fromRank(rank), -this.fromRank(rank + 1));
    this.direct ??= new Array<Bit>(this.size).fill(0);
    this.direct[rank] ||= this.cnf.all([this.fromRank(rank), -this.fromRank(rank + 1)]);
    return this.direct[rank];
  }

  weighted(): Weighted {
    const { min, max, size } = this;
    if (size <= 2) return { base: BigInt(min), parts: size === 2 ? [[BigInt(max - min), this.first]] : [] };
    const base = baseOf(min, max);
    this.binary ??= positional(
      base,
      Array.from({ length: widthOf(max - base) }, (_, position) => this.bitAt(base, position)),
    );
    return this.binary;
  }

  valueIn(isTrue: Truth): number {
    return this.values[firstWhere(this.size - 1, (rank) => !isTrue(this.first + rank))];
  }

  /** One clause for each run of values that agree on the bit. */
  private bitAt(base: number, position: number): Bit {
    const isSet = this.values.map((value) => hasBit(value - base, position));
    if (!isSet.includes(!isSet[0])) return isSet[0] ? TRUE : FALSE;
    const bit = this.cnf.fresh();
    for (let start = 0, end = 1; end <= this.size; end++) {
      if (isSet[end] === isSet[start]) continue;
      this.cnf.add([-this.fromRank(start), this.fromRank(end), isSet[start] ? bit : -bit]);
      start = end;
    }
    return bit;
  }

  /** How many of its values are below one. */
  private rankOf(value: number): number {
    if (this.max - this.min + 1 === this.size) return Math.max(0, Math.min(this.size, value - this.min));
    return firstWhere(this.size, (rank) => this.values[rank] >= value);
  }

  private fromRank(rank: number): Bit {
    return rank === 0 ? TRUE : rank >= this.size ? FALSE : this.first + rank - 1;
  }
}

/** The binary encoding of the distance from a base. */
export class BinaryInteger implements Integer {
  readonly min: number;
  readonly max: number;
  readonly size: number;
  private readonly base: number;
  readonly bits: readonly Bit[];
  private readonly direct = new Map<number, Bit>();

  constructor(
    private readonly cnf: Cnf,
    domain: readonly Range[],
  ) {
    [this.min, this.max] = hull(domain);
    this.size = sizeOf(domain);
    this.base = baseOf(this.min, this.max);
    this.bits = Array.from({ length: widthOf(this.max - this.base) }, () => cnf.fresh());
    for (const [low, high] of complement(domain, this.base, this.base + 2 ** this.bits.length - 1))
      cnf.add([-this.reaches(low), this.reaches(high + 1)]);
  }

  atLeast(value: number): Bit {
    return value <= this.min ? TRUE : value > this.max ? FALSE : this.reaches(value);
  }

  equals(value: number): Bit {
    if (value < this.min || value > this.max) return FALSE;
    const bit =
      this.direct.get(value) ??
      this.cnf.all(this.bits.map((own, position) => (hasBit(value - this.base, position) ? own : -own)));
    this.direct.set(value, bit);
    return bit;
  }

  weighted(): Weighted {
    return positional(this.base, this.bits);
  }

  valueIn(isTrue: Truth): number {
    return this.bits.reduce((total, bit, position) => total + (isTrue(bit) ? 2 ** position : 0), this.base);
  }

  private reaches(value: number): Bit {
    const { cnf, bits, base } = this;
    if (value - base >= 2 ** bits.length) return FALSE;
    return bits.reduce(
      (below, bit, position) => (hasBit(value - base, position) ? cnf.and(bit, below) : cnf.or(bit, below)),
      TRUE,
    );
  }
}

/** The least index below `count` from which on a test holds, or `count`. */
function firstWhere(count: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
