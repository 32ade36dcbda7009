// A large all-different constraint, met by moves on a solution of the others. Propagating it takes quadratic time.
import { satisfies, sizeOf, unionOf, valueAt, valuesOf } from '../../solver/index.js';
import type { Model, Of, Range, Variable } from '../../solver/model.js';
import { pick, type Random } from '../../support/random.js';
import type { Network } from './network.js';
import type { Kept } from './search.js';

/** Fewer variables go to the solver. */
const LEAST_VARIABLES = 500;
/** With up to this many values for each variable, the unused ones are kept in a list. */
const DENSE = 8;
/** For each variable: the unused values tried in order, the tries in all, and the exchanges once all differ. */
const [FITS, TRIES, EXCHANGES] = [30, 400, 20];
/** Variables that follow from others are drawn again this often, as long as they are equal to another. */
const REDRAWS = 200;

const ORDERS = ['random', 'ascending', 'descending'] as const;
type Order = (typeof ORDERS)[number];

interface UnusedValues {
  /** After so many tries for one variable. */
  offer(tries: number): number;
  take(value: number): void;
}

export function isLargeInjection(constraint: Model['constraints'][number]): constraint is Of<'allDifferent'> {
  return constraint.kind === 'allDifferent' && constraint.variables.length >= LEAST_VARIABLES;
}

export class Injection {
  readonly variables: readonly Variable[];
  /** It has fewer values than variables. */
  readonly isOverfull: boolean;
  private readonly except?: number;
  private readonly ranges: readonly Range[];
  private readonly count: number;
  private readonly isDense: boolean;
  private readonly holders = new Map<number, Variable>();

  constructor({ variables, except }: Of<'allDifferent'>, { domains }: Model) {
    this.variables = variables;
    this.except = except;
    this.ranges = unionOf([...new Set(variables.map((variable) => domains[variable]))].flat());
    this.count = sizeOf(this.ranges);
    this.isDense = this.count <= DENSE * variables.length;
    this.isOverfull = except === undefined && this.count < variables.length;
  }

  /** Moves the network's solution until the variables differ, or gives up. Those that are `kept` move only to make room. */
  separate(network: Network, random: Random, kept: Kept = new Map()): void {
    const { variables } = this;
    const isMovable = (x: Variable): boolean => network.isFree(x) || network.min[x] === network.max[x];
    if (this.except !== undefined || !variables.every(isMovable)) {
      for (let round = 0; round < REDRAWS && !this.redraw(network, random); ) round++;
      return;
    }
    // Random values suit most conditions. Those that keep a variable near its index leave no room unless taken in order.
    const orders = this.isDense ? ORDERS : ORDERS.slice(0, 1);
    if (!orders.some((order) => this.place(network, order, random, kept))) return;
    for (let left = EXCHANGES * variables.length; left > 0; left--) {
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

  /** Gives each variable a value of its own. In random order it keeps the one that it has, if it can. */
  private place(network: Network, order: Order, random: Random, kept: Kept): boolean {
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
      for (let tries = 0; tries < TRIES; tries++) {
        const spare = unused.offer(tries);
        if (holders.has(spare)) continue;
        const takesSpare = order === 'random' ? tries % 2 === 0 : tries < FITS;
        const value = takesSpare ? spare : this.near(network.values[x], random);
        const taken = holders.has(value) ? spare : value;
        if (!this.move(network, x, value, spare)) continue;
        unused.take(taken);
        return true;
      }
      return false;
    });
  }

  /** A variable that has the value takes `spare` in its place. */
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

  /** Whether all differ already. */
  private redraw(network: Network, random: Random): boolean {
    const seen = new Set<number>();
    const repeated = this.variables.filter(
      (x) => network.values[x] !== this.except && seen.size === seen.add(network.values[x]).size,
    );
    for (const x of repeated) {
      const input = network.isFree(x) && random() < 0.5 ? x : network.randomNeighbour(x, random);
      if (!network.isFree(input)) continue;
      network.propose(input, network.randomValue(input, random));
      network.settle();
    }
    return repeated.length === 0;
  }

  private any(random: Random): number {
    return valueAt(this.ranges, Math.floor(random() * this.count));
  }

  /** Any value, or one at a distance of any scale. Each is proposed as often as the way back. */
  private near(value: number, random: Random): number {
    if (random() < 0.3) return this.any(random);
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
    offer: (tries) => values[values.length - 1 - (tries % Math.min(FITS, values.length))],
    take: (value) => void values.splice(values.lastIndexOf(value), 1),
  };
}
