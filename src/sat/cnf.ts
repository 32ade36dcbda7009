import { TooLargeError } from '../support/errors.js';

/** As in DIMACS: a variable's number, or its negative. */
export type Bit = number;

export const TRUE: Bit = 1;
export const FALSE: Bit = -1;

/** About what a CDCL solver holds for each, with room for preprocessing. */
const SOLVER_BYTES = { variable: 320, clause: 64, literal: 8 } as const;
/** Gates are looked up by a pair of literals in one number, and a Map holds no more entries. */
const MOST_VARIABLES = 2 ** 24;
const CHECK_INTERVAL = 2 ** 14;

export class EncodingTooLarge extends TooLargeError {}

export interface CnfLimits {
  /** For the solver that gets the formula. */
  readonly memoryBytes: number;
  /** Called now and then. It may throw. */
  readonly poll?: () => void;
}

/** A formula under construction. Constants are folded away, and equal gates of two inputs are shared. */
export class Cnf {
  variables = 1;
  clauses = 1;
  /** With the zero that ends each clause. */
  length = 2;
  private store: Int32Array | undefined = Int32Array.of(TRUE, 0);
  private readonly conjunctions = new Map<number, Bit>();
  private readonly parities = new Map<number, Bit>();

  /** A formula that grows past `mostStored` literals is only counted from then on. */
  constructor(
    private readonly limits: CnfLimits,
    private mostStored = Number.POSITIVE_INFINITY,
  ) {}

  /** False if clauses were only counted. Otherwise all later ones are stored too. */
  keep(): boolean {
    this.mostStored = Number.POSITIVE_INFINITY;
    this.check();
    return this.store !== undefined;
  }

  /** The clauses, each ended by a zero. */
  get literals(): Int32Array {
    return (this.store as Int32Array).subarray(0, this.length);
  }

  /** The first of `count` new variables. */
  fresh(count = 1): Bit {
    this.variables += count;
    if (this.variables > MOST_VARIABLES) this.refuse(`more than ${MOST_VARIABLES} variables`);
    return this.variables - count + 1;
  }

  add(bits: readonly Bit[]): void {
    const store = this.room(bits.length + 2);
    let end = this.length;
    for (const bit of bits) {
      if (bit === TRUE) return;
      if (bit === FALSE) continue;
      if (store) store[end] = bit;
      end++;
    }
    // Some solvers do not read an empty clause.
    if (end === this.length && store) store[end] = FALSE;
    end = Math.max(end, this.length + 1);
    if (store) store[end] = 0;
    this.length = end + 1;
    if (++this.clauses % CHECK_INTERVAL === 0) this.check();
  }

  and(a: Bit, b: Bit): Bit {
    if (a === FALSE || b === FALSE || a === -b) return FALSE;
    if (a === TRUE || a === b) return b;
    if (b === TRUE) return a;
    return shared(this.conjunctions, a, b, () => this.all([a, b]));
  }

  or(a: Bit, b: Bit): Bit {
    return -this.and(-a, -b);
  }

  xor(a: Bit, b: Bit): Bit {
    if (a < 0) return -this.xor(-a, b);
    if (b < 0) return -this.xor(a, -b);
    if (a === b) return FALSE;
    if (a === TRUE || b === TRUE) return -a * b;
    return shared(this.parities, a, b, () => {
      const odd = this.fresh();
      for (const sign of [1, -1]) {
        this.add([sign * a, sign * b, -odd]);
        this.add([sign * a, -sign * b, odd]);
      }
      return odd;
    });
  }

  all(bits: readonly Bit[]): Bit {
    if (bits.includes(FALSE)) return FALSE;
    const open = bits.filter((bit) => bit !== TRUE);
    if (open.length <= 1) return open[0] ?? TRUE;
    const result = this.fresh();
    for (const bit of open) this.add([-result, bit]);
    this.add([result, ...open.map((bit) => -bit)]);
    return result;
  }

  any(bits: readonly Bit[]): Bit {
    return -this.all(bits.map((bit) => -bit));
  }

  /** In pairs within groups of four, each of which starts with a bit for all earlier groups. */
  atMostOne(bits: readonly Bit[], guard = TRUE): void {
    const open = bits.filter((bit) => bit !== FALSE);
    let group: Bit[] = [];
    for (const [at, bit] of open.entries()) {
      for (const other of group) this.add([-guard, -bit, -other]);
      group.push(bit);
      if (group.length < 4 || open.length - at <= 3) continue;
      const earlier = this.fresh();
      for (const member of group) this.add([-member, earlier]);
      group = [earlier];
    }
  }

  private room(count: number): Int32Array | undefined {
    const needed = this.length + count;
    if (!this.store || needed <= this.store.length) return this.store;
    const larger = needed > this.mostStored ? undefined : new Int32Array(Math.max(1024, Math.ceil(1.5 * needed)));
    larger?.set(this.store);
    this.store = larger;
    return larger;
  }

  private check(): void {
    const { memoryBytes, poll } = this.limits;
    const { variable, clause, literal } = SOLVER_BYTES;
    if (variable * this.variables + clause * this.clauses + literal * this.length > memoryBytes)
      this.refuse(`more than ${this.clauses} clauses, which do not fit in ${Math.round(memoryBytes / 2 ** 20)} MiB`);
    poll?.();
  }

  private refuse(need: string): never {
    throw new EncodingTooLarge(`the SAT encoding needs ${need}`);
  }
}

function shared(gates: Map<number, Bit>, a: Bit, b: Bit, make: () => Bit): Bit {
  const key = Math.min(a, b) * 4 * MOST_VARIABLES + Math.max(a, b);
  let gate = gates.get(key);
  if (gate === undefined) {
    gate = make();
    gates.set(key, gate);
  }
  return gate;
}
