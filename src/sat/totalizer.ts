// Sums of order-encoded integers, by a generalised totalizer: a tree of partial sums on which unit propagation
// enforces bounds consistency.
import { type Bit, type Cnf, FALSE, TRUE } from './cnf.js';
import { OrderInteger } from './integers.js';

/** An integer whose least value is 0. */
export interface Addend {
  /** Ascending. */
  readonly values: readonly number[];
  atLeast(value: number): Bit;
}

/** A bound that is absent holds anyway. */
export interface Bounds {
  readonly low?: number;
  readonly high?: number;
}

interface Node {
  /** They end at the first that reaches the ceiling. */
  readonly values: readonly number[];
  readonly source: Addend | readonly [Node, Node];
}

/** All sums from this one up are alike to the bounds. */
export function ceilingOf({ low = 0, high }: Bounds): number {
  return high === undefined ? low : high + 1;
}

/** When the guard is true, the sum of two or more addends lies within the bounds. False, with nothing added, if that takes more clauses than allowed. */
export function totalize(
  cnf: Cnf,
  guard: Bit,
  addends: readonly Addend[],
  bounds: Bounds,
  mostClauses: number,
): boolean {
  const { low, high } = bounds;
  const ceiling = ceilingOf(bounds);
  const root = plan(addends, ceiling, low !== undefined && high !== undefined ? mostClauses / 2 : mostClauses);
  if (!root) return false;

  const build = ({ values, source }: Node): Addend => {
    if ('atLeast' in source) return { values, atLeast: (value) => source.atLeast(value) };
    const [left, right] = source.map(build);
    const sum = new OrderInteger(cnf, values);
    for (const a of left.values) {
      const [reached, passed] = [left.atLeast(a), left.atLeast(a + 1)];
      for (const b of right.values) {
        if (high !== undefined) cnf.add([-reached, -right.atLeast(b), sum.atLeast(Math.min(a + b, ceiling))]);
        if (a + b >= ceiling) break;
        if (low !== undefined) cnf.add([passed, right.atLeast(b + 1), -sum.atLeast(a + b + 1)]);
      }
    }
    return sum;
  };
  const [few, many] = root.map(build);
  compare(cnf, guard, few, many, bounds);
  return true;
}

/** The bounds on a sum of two, with clauses for each value of the first. */
export function compare(
  cnf: Cnf,
  guard: Bit,
  first: Addend,
  second: Pick<Addend, 'atLeast'>,
  { low, high }: Bounds,
): void {
  if (high !== undefined) {
    for (const value of first.values) {
      const beyond = second.atLeast(high - value + 1);
      if (beyond !== FALSE) cnf.add([-guard, -first.atLeast(value), -beyond]);
      if (beyond === TRUE) break;
    }
  }
  if (low === undefined) return;
  for (let at = first.values.length - 1; at >= 0; at--) {
    const value = first.values[at];
    const enough = second.atLeast(low - value);
    if (enough !== TRUE) cnf.add([-guard, first.atLeast(value + 1), enough]);
    if (enough === FALSE) break;
  }
}

/** Joins the two with the fewest values until two are left. Equal weights meet first, since their sums coincide. */
function plan(addends: readonly Addend[], ceiling: number, mostPairs: number): [Node, Node] | undefined {
  const leaves = addends
    .map((source): Node => {
      const end = source.values.findIndex((value) => value >= ceiling);
      return { values: end < 0 ? source.values : source.values.slice(0, end + 1), source };
    })
    .sort((a, b) => b.values.length - a.values.length || b.values[b.values.length - 1] - a.values[a.values.length - 1]);
  const joined: Node[] = [];
  let [next, pairs] = [0, 0];
  const smallest = (): Node =>
    (leaves.at(-1)?.values.length ?? Infinity) <= (joined[next]?.values.length ?? Infinity)
      ? (leaves.pop() as Node)
      : joined[next++];
  for (let left = addends.length; left > 2; left--) {
    const source = [smallest(), smallest()] as const;
    const [first, second] = source.map(({ values }) => values);
    // At the ceiling about half of the pairs fall away.
    const isCut = Math.min(first[first.length - 1], second[second.length - 1]) >= ceiling;
    pairs += (first.length * second.length) / (isCut ? 2 : 1);
    if (pairs > mostPairs) return undefined;
    const sums = new Set<number>();
    for (const a of first) {
      for (const b of second) {
        sums.add(Math.min(a + b, ceiling));
        if (a + b >= ceiling) break;
      }
    }
    joined.push({ values: [...sums].sort((a, b) => a - b), source });
  }
  return [smallest(), smallest()];
}
