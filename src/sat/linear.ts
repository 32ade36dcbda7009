// Linear constraints. Each gets the strongest encoding whose size is affordable.
import { Adders, type Part } from './adders.js';
import { type Bit, type Cnf, FALSE, TRUE } from './cnf.js';
import type { Integer } from './integers.js';
import { type Addend, type Bounds, ceilingOf, compare, totalize } from './totalizer.js';

export type Term = readonly [weight: number, integer: Integer];
export type Relation = '<=' | '=' | '!=';

/** Beside a binary integer, each value of the other costs a comparator. */
const MOST_CASES = 8;
/** Up to this size, an equality under a guard also ties the two integers value by value. */
const MOST_TIED_VALUES = 64;
/** A totalizer may have this many clauses for each bit that adders would take in, where they need about twenty. */
const CLAUSES_PER_BIT = 100;

export const negated = (terms: readonly Term[]): Term[] => terms.map(([weight, integer]) => [-weight, integer]);
const leastOf = ([weight, { min, max }]: Term): number => weight * (weight > 0 ? min : max);
const spanOf = ([weight, { min, max }]: Term): number => Math.abs(weight) * (max - min);

export class Sums {
  readonly adders: Adders;

  /** `allowance` is the number of clauses that any one totalizer may have. */
  constructor(
    private readonly cnf: Cnf,
    private readonly allowance: number,
    private readonly clausesPerBit = CLAUSES_PER_BIT,
  ) {
    this.adders = new Adders(cnf);
  }

  /** When the guard is true, the sum of the terms stands in this relation to the constant. */
  post(guard: Bit, all: readonly Term[], relation: Relation, constant: number): void {
    if (guard === FALSE) return;
    const magnitude = all.reduce((total, term) => total + Math.abs(leastOf(term)) + spanOf(term), Math.abs(constant));
    const isExact = Number.isSafeInteger(2 * magnitude + 2);
    const terms = all.filter((term) => spanOf(term) > 0);
    const least = all.reduce((total, term) => total + leastOf(term), 0);
    if (relation === '!=') {
      if (!isExact || !this.differ(guard, terms, constant - least)) this.eitherSide(guard, all, constant);
    } else if (!isExact || !this.within(guard, terms, relation === '=' ? constant - least : 0, constant - least)) {
      const { parts, base } = partsOf(all);
      this.adders.post(guard, parts, relation, BigInt(constant) - base);
    }
  }

  /** A bit that is true exactly when one term stands in this relation to the constant. */
  static truthOf([weight, integer]: Term, relation: Relation, constant: number): Bit {
    const quotient = constant / weight;
    if (relation === '<=')
      return weight > 0 ? -integer.atLeast(Math.floor(quotient) + 1) : integer.atLeast(Math.ceil(quotient));
    const equal = constant % weight === 0 ? integer.equals(quotient) : FALSE;
    return relation === '=' ? equal : -equal;
  }

  private eitherSide(guard: Bit, terms: readonly Term[], constant: number): void {
    const above = this.cnf.fresh();
    this.post(this.cnf.and(guard, -above), terms, '<=', constant - 1);
    this.post(this.cnf.and(guard, above), negated(terms), '<=', -constant - 1);
  }

  /** Here and below, each term counts from its least value, and false leaves the constraint to the caller. */
  private differ(guard: Bit, terms: readonly Term[], total: number): boolean {
    const [first, second] = bySize(terms);
    if (total < 0 || total > terms.reduce((sum, term) => sum + spanOf(term), 0)) return true;
    if (terms.length <= 1) this.cnf.add([-guard, first ? -isAt(first, total) : FALSE]);
    else if (terms.length > 2 || !hasFewCases(first, second)) return false;
    else {
      for (const value of addendOf(first).values) {
        const other = isAt(second, total - value);
        if (other !== FALSE) this.cnf.add([-guard, -isAt(first, value), -other]);
      }
    }
    return true;
  }

  private within(guard: Bit, given: readonly Term[], from: number, to: number): boolean {
    const { cnf } = this;
    const most = given.reduce((sum, term) => sum + spanOf(term), 0);
    if (to < 0 || from > most) {
      cnf.add([-guard]);
      return true;
    }
    const boundsOf = (low: number, high: number): Bounds => ({
      low: low > 0 ? low : undefined,
      high: high < most ? high : undefined,
    });
    const [upwards, downwards] = [boundsOf(from, to), boundsOf(most - to, most - from)];
    const flips = ceilingOf(downwards) < ceilingOf(upwards);
    const terms = bySize(flips ? negated(given) : given);
    const { low, high } = this.simplified(guard, terms, flips ? downwards : upwards);
    if (low === undefined && high === undefined) return true;

    const [first, second] = terms;
    if (terms.length === 1) {
      if (low !== undefined) cnf.add([-guard, reaches(first, low)]);
      if (high !== undefined) cnf.add([-guard, -reaches(first, high + 1)]);
    } else if (terms.length === 2 && hasFewCases(first, second)) {
      compare(cnf, guard, addendOf(first), { atLeast: (value) => reaches(second, value) }, { low, high });
      if (low !== undefined && low === high && guard !== TRUE) this.tie(guard, first, second, low);
    } else {
      if (terms.some(([, { values }]) => !values)) return false;
      const bits = terms.reduce(
        (sum, term) => sum + Math.log2(term[1].size) * (1 + Math.log2(Math.abs(term[0])) / 2),
        0,
      );
      return totalize(
        cnf,
        guard,
        terms.map(addendOf),
        { low, high },
        Math.max(this.allowance, this.clausesPerBit * bits),
      );
    }
    return true;
  }

  /** Posts each bound that is only a clause or an at-most-one, and returns the others. */
  private simplified(guard: Bit, terms: readonly Term[], { low, high }: Bounds): Bounds {
    const step = terms.reduce((least, [weight]) => Math.min(least, Math.abs(weight)), Infinity);
    const raised = () => terms.map((term) => reaches(term, 1));
    const isClause = low !== undefined && low <= step;
    if (isClause) this.cnf.add([-guard, ...raised()]);
    const isExclusive = high !== undefined && high < 2 * step;
    if (isExclusive) {
      for (const term of terms) this.cnf.add([-guard, -reaches(term, high + 1)]);
      if (high >= step) this.cnf.atMostOne(raised(), guard);
    }
    return { low: isClause ? undefined : low, high: isExclusive ? undefined : high };
  }

  /** Lets a missing value switch the guard off, which bounds alone would not. */
  private tie(guard: Bit, first: Term, second: Term, total: number): void {
    if (second[1].size > MOST_TIED_VALUES || !second[1].values || first[1].size <= 2) return;
    for (const [own, other] of [
      [first, second],
      [second, first],
    ]) {
      for (const value of addendOf(own).values) this.cnf.add([-guard, -isAt(own, value), isAt(other, total - value)]);
    }
  }
}

export function partsOf(terms: readonly Term[]): { parts: Part[]; base: bigint } {
  const scaled = terms.map(([weight, integer]) => ({ factor: BigInt(weight), ...integer.weighted() }));
  return {
    parts: scaled.flatMap(({ factor, parts }) => parts.map(([weight, bit]): Part => [factor * weight, bit])),
    base: scaled.reduce((total, { factor, base }) => total + factor * base, 0n),
  };
}

function bySize(terms: readonly Term[]): Term[] {
  return terms.toSorted(([, a], [, b]) => Number(!a.values) - Number(!b.values) || a.size - b.size);
}

function hasFewCases([, first]: Term, [, second]: Term): boolean {
  return first.values !== undefined && (second.values !== undefined || first.size <= MOST_CASES);
}

function reaches([weight, integer]: Term, value: number): Bit {
  const steps = Math.ceil(value / Math.abs(weight));
  return weight > 0 ? integer.atLeast(integer.min + steps) : -integer.atLeast(integer.max - steps + 1);
}

function isAt(term: Term, value: number): Bit {
  return Sums.truthOf(term, '=', value + leastOf(term));
}

function addendOf(term: Term): Addend {
  const [[weight, { values = [] }], least] = [term, leastOf(term)];
  const scaled = values.map((value) => weight * value - least);
  return { values: weight > 0 ? scaled : scaled.reverse(), atLeast: (value) => reaches(term, value) };
}
