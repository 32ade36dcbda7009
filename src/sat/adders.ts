// Sums of weighted bits, by networks of adders. Their size grows with the logarithm of the weights.
import { type Bit, type Cnf, FALSE, TRUE } from './cnf.js';

/** A weight may have either sign. */
export type Part = readonly [weight: bigint, bit: Bit];

/** Least significant first. */
type Digits = readonly Bit[];

export class Adders {
  private readonly sums = new Map<string, Digits>();

  constructor(private readonly cnf: Cnf) {}

  /** When the guard is true, the parts add up to at most, or exactly, the constant. */
  post(guard: Bit, parts: readonly Part[], relation: '<=' | '=', constant: bigint): void {
    const side = (sign: bigint): Digits => {
      const own = this.sum(
        parts.flatMap(([weight, bit]): Part[] => (sign * weight > 0n ? [[sign * weight, bit]] : [])),
      );
      if (sign * constant >= 0n) return own;
      // The constant is added last, so that a constraint and its negation share the rest.
      return this.sum([...own.map((bit, at): Part => [1n << BigInt(at), bit]), [-sign * constant, TRUE]]);
    };
    const [left, right] = [side(1n), side(-1n)];
    let tied = guard;
    for (let at = Math.max(left.length, right.length) - 1; at >= 0; at--) {
      const [a, b] = [left[at] ?? FALSE, right[at] ?? FALSE];
      this.cnf.add([-tied, -a, b]);
      if (relation === '=') this.cnf.add([-tied, a, -b]);
      else if (at > 0 && a !== TRUE && b !== FALSE) {
        const still = this.cnf.fresh();
        this.cnf.add([-tied, -a, still]);
        this.cnf.add([-tied, b, still]);
        tied = still;
      }
    }
  }

  private sum(parts: readonly Part[]): Digits {
    const key = parts.join(' ');
    const known = this.sums.get(key);
    if (known) return known;
    const columns: Bit[][] = [];
    const put = (at: number, bit: Bit): void => {
      while (columns.length <= at) columns.push([]);
      if (bit !== FALSE) columns[at].push(bit);
    };
    for (const [weight, bit] of parts) {
      for (let [rest, at] = [weight, 0]; rest > 0n; rest >>= 1n, at++) if (rest & 1n) put(at, bit);
    }
    const most = parts.reduce((total, [weight]) => total + weight, 0n);
    const digits: Bit[] = [];
    for (let at = 0; at < columns.length && most >> BigInt(at) > 0n; at++) {
      // Each sum goes to the back of its column, which keeps the network shallow.
      const column = columns[at];
      for (let next = 0; next + 1 < column.length; ) {
        const inputs = column.slice(next, next + 3);
        next += inputs.length;
        const [digit, carry] = this.adder(inputs[0], inputs[1], inputs[2] ?? FALSE);
        column.push(digit);
        put(at + 1, carry);
      }
      digits.push(column.at(-1) ?? FALSE);
    }
    this.sums.set(key, digits);
    return digits;
  }

  private adder(a: Bit, b: Bit, c: Bit): [digit: Bit, carry: Bit] {
    const { cnf } = this;
    const [x, y, z] = [a, b, c].sort((one, other) => Math.abs(one) - Math.abs(other));
    if (x === FALSE) return [cnf.xor(y, z), cnf.and(y, z)];
    if (x === TRUE) return [-cnf.xor(y, z), cnf.or(y, z)];
    const [digit, carry] = [cnf.fresh(), cnf.fresh()];
    for (const sign of [1, -1]) {
      const [p, q, r, odd, two] = [x, y, z, digit, carry].map((bit) => sign * bit);
      cnf.add([p, q, r, -odd]);
      for (const [own, one, other] of [
        [p, q, r],
        [q, p, r],
        [r, p, q],
      ]) {
        cnf.add([-one, -other, two]);
        cnf.add([own, -one, -other, -odd]);
        cnf.add([-two, -odd, own]);
      }
    }
    return [digit, carry];
  }
}
