// Satisfies a large all-different constraint by local search, because propagating it takes quadratic time. It starts
// from a solution of the other constraints, and every move keeps those satisfied. First each variable gets a value of
// its own, and then random exchanges shuffle the values.

import { satisfies, sizeOf, unionOf, valueAt, valuesOf } from '../../solver/index.js';
import type { Model, Of, Range, Variable } from '../../solver/model.js';
import { pick, type Random } from '../../support/random.js';
import type { Network } from './network.js';
import type { Kept } from './search.js';

/** An all-different with fewer variables than this is left to the solver. */
const MIN_VARIABLES = 500;
/**
 * The unused values are kept in a list if there are at most this many values for each variable. With more, a random
 * value is nearly always unused.
 */
const MAX_DENSE_VALUES_PER_VARIABLE = 8;
/** When values are taken in order, a variable tries this many unused ones before it tries to take another's. */
const ORDERED_TRIES = 30;
/** Placing fails if some variable has no value of its own after this many tries. */
const TRIES_PER_VARIABLE = 400;
/** Once all variables differ, this many random exchanges are tried for each, to shuffle the values. */
const EXCHANGES_PER_VARIABLE = 20;
/** The limit on rounds of `redraw`, which is used when values cannot be assigned directly. */
const MAX_REDRAW_ROUNDS = 200;
/** The probability that `redraw` changes a repeated free variable itself, and not one near it in the constraints. */
const REDRAW_SELF_PROBABILITY = 0.5;
/** The probability that `near` proposes a value from the whole domain instead of a step. */
const JUMP_PROBABILITY = 0.3;

const VALUE_ORDERS = ['random', 'ascending', 'descending'] as const;
type ValueOrder = (typeof VALUE_ORDERS)[number];

interface UnusedValues {
  /** Proposes a value for a variable that has already had `tries` tries. */
  offer(tries: number): number;
  take(value: number): void;
}

export function isLargeInjection(constraint: Model['constraints'][number]): constraint is Of<'allDifferent'> {
  return constraint.kind === 'allDifferent' && constraint.variables.length >= MIN_VARIABLES;
}

export class Injection {
  readonly variables: readonly Variable[];
  /** Whether there are fewer values than variables, so that the constraint cannot hold. */
  readonly hasTooFewValues: boolean;
  private readonly except?: number;
  private readonly ranges: readonly Range[];
  private readonly count: number;
  private readonly isDense: boolean;
  /** The variable that holds each value. */
  private readonly holders = new Map<number, Variable>();

  constructor({ variables, except }: Of<'allDifferent'>, { domains }: Model) {
    this.variables = variables;
    this.except = except;
    this.ranges = unionOf([...new Set(variables.map((variable) => domains[variable]))].flat());
    this.count = sizeOf(this.ranges);
    this.isDense = this.count <= MAX_DENSE_VALUES_PER_VARIABLE * variables.length;
    this.hasTooFewValues = except === undefined && this.count < variables.length;
  }

  /**
   * Changes the network's solution until the variables differ, or gives up. The caller checks the result with `holds`.
   * Variables that are `kept` from a parent move only to make room for others.
   */
  separate(network: Network, random: Random, kept: Kept = new Map()): void {
    const { variables } = this;
    const isMovable = (x: Variable): boolean => network.isFree(x) || network.min[x] === network.max[x];
    if (this.except !== undefined || !variables.every(isMovable)) {
      for (let round = 0; round < MAX_REDRAW_ROUNDS && !this.redraw(network, random); ) round++;
      return;
    }
    // Random values suit most side constraints. One that keeps each variable near its index, such as |x[i] - i| <= 3,
    // leaves the last variables no room unless the values are taken in order.
    const orders = this.isDense ? VALUE_ORDERS : VALUE_ORDERS.slice(0, 1);
    if (!orders.some((order) => this.place(network, order, random, kept))) return;
    for (let left = EXCHANGES_PER_VARIABLE * variables.length; left > 0; left--) {
      const x = pick(random, variables);
      const old = network.values[x];
      const value = this.near(old, random);
      if (kept.has(x) || kept.has(this.holders.get(value) ?? x)) continue;
      if (this.move(network, x, value, old) && this.holders.get(old) === x) this.holders.delete(old);
    }
  }

  holds({ values }: Network): boolean {
    return satisfies({ kind: 'allDifferent', variables: this.variables, except: this.except }, values);
  }

  /**
   * Gives each variable a value of its own, and tells whether that succeeded. If the order is random, a variable keeps
   * its present value where it can.
   */
  private place(network: Network, order: ValueOrder, random: Random, kept: Kept): boolean {
    const { holders } = this;
    holders.clear();
    const waiting: Variable[] = [];
    for (const x of this.variables.toSorted((a, b) => Number(kept.has(b)) - Number(kept.has(a)))) {
      const value = network.values[x];
      if (!network.isFree(x) || ((order === 'random' || kept.has(x)) && !holders.has(value))) {
        const other = holders.get(value);
        if (other !== undefined) waiting.push(other);
        holders.set(value, x);
      } else waiting.push(x);
    }
    const values = this.isDense ? valuesOf(this.ranges).filter((value) => !holders.has(value)) : undefined;
    const unused = !values
      ? { offer: () => this.any(random), take() {} }
      : order === 'random'
        ? inRandomOrder(values, random)
        : fromTheEnd(order === 'ascending' ? values.reverse() : values);
    return waiting.every((x) => {
      for (let tries = 0; tries < TRIES_PER_VARIABLE; tries++) {
        const spare = unused.offer(tries);
        if (holders.has(spare)) continue;
        const takesSpare = order === 'random' ? tries % 2 === 0 : tries < ORDERED_TRIES;
        const value = takesSpare ? spare : this.near(network.values[x], random);
        const taken = holders.has(value) ? spare : value;
        if (!this.move(network, x, value, spare)) continue;
        unused.take(taken);
        return true;
      }
      return false;
    });
  }

  /** Tries to give `value` to `x`. If another variable holds that value, it gets `spare` instead. */
  private move(network: Network, x: Variable, value: number, spare: number): boolean {
    const other = this.holders.get(value);
    if (other === x) return false;
    network.propose(x, value);
    if (other !== undefined) network.propose(other, spare);
    if (!network.settle()) return false;
    this.holders.set(value, x);
    if (other !== undefined) this.holders.set(spare, other);
    return true;
  }

  /** Makes one random change for each variable that repeats a value. Returns true if none did. */
  private redraw(network: Network, random: Random): boolean {
    const seen = new Set<number>();
    const repeated = this.variables.filter(
      (x) => network.values[x] !== this.except && seen.size === seen.add(network.values[x]).size,
    );
    for (const x of repeated) {
      const input = network.isFree(x) && random() < REDRAW_SELF_PROBABILITY ? x : network.randomNeighbour(x, random);
      if (!network.isFree(input)) continue;
      network.propose(input, network.randomValue(input, random));
      network.settle();
    }
    return repeated.length === 0;
  }

  private any(random: Random): number {
    return valueAt(this.ranges, Math.floor(random() * this.count));
  }

  /** Proposes any value, or one at a log-uniform distance. A change is as likely to be proposed as its reverse. */
  private near(value: number, random: Random): number {
    if (random() < JUMP_PROBABILITY) return this.any(random);
    const distance = Math.floor(this.count ** random());
    return value + (random() < 0.5 ? distance : -distance);
  }
}

function inRandomOrder(values: number[], random: Random): UnusedValues {
  const places = new Map(values.map((value, at) => [value, at]));
  return {
    offer: () => pick(random, values),
    take(value) {
      const [at, last] = [places.get(value) as number, values[values.length - 1]];
      values[at] = last;
      places.set(last, at);
      values.pop();
    },
  };
}

function fromTheEnd(values: number[]): UnusedValues {
  return {
    offer: (tries) => values[values.length - 1 - (tries % Math.min(ORDERED_TRIES, values.length))],
    take: (value) => void values.splice(values.lastIndexOf(value), 1),
  };
}
