// A large all-different constraint, met by moves on a solution of the others. Propagating it takes quadratic time.
import { sizeOf, unionOf, valueAt, valuesOf } from '../../solver/index.js';
import type { Model, Of, Range, Variable } from '../../solver/model.js';
import { pick, type Random } from '../../support/random.js';
import type { Network } from './network.js';

/** The solver is as quick on fewer variables. */
const LEAST_VARIABLES = 500;
/** With up to this many values for each variable, the unused ones are kept in a list. */
const DENSE = 8;
/** For each variable: the unused values tried in order, the random tries after those, and the exchanges once all differ. */
const [FITS, TRIES, EXCHANGES] = [30, 400, 20];
/** Variables that follow from others are drawn again this often, as long as they are equal to another. */
const REDRAWS = 200;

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
  private readonly holders = new Map<number, Variable>();

  constructor({ variables, except }: Of<'allDifferent'>, { domains }: Model) {
    this.variables = variables;
    this.except = except;
    this.ranges = unionOf([...new Set(variables.map((variable) => domains[variable]))].flat());
    this.count = sizeOf(this.ranges);
    this.isOverfull = except === undefined && this.count < variables.length;
  }

  /** Moves the network's solution until the variables differ, or gives up. */
  separate(network: Network, random: Random): void {
    const { variables } = this;
    const isMovable = (x: Variable): boolean => network.isFree(x) || network.min[x] === network.max[x];
    if (this.except !== undefined || !variables.every(isMovable)) {
      for (let round = 0; round < REDRAWS && !this.redraw(network, random); ) round++;
      return;
    }
    // Random values suit most conditions. Those that keep a variable near its index leave no room unless taken in order.
    const orders = this.count <= DENSE * variables.length ? [0, 1, -1] : [0];
    if (!orders.some((order) => this.place(network, order, random))) return;
    for (let left = EXCHANGES * variables.length; left > 0; left--) {
      const x = pick(random, variables);
      const old = network.values[x];
      if (
        this.move(network, x, this.near(old, random), old) &&
        network.values[this.holders.get(old) as Variable] !== old
      )
        this.holders.delete(old);
    }
  }

  holds({ values }: Network): boolean {
    const taken = this.variables.map((x) => values[x]).filter((value) => value !== this.except);
    return new Set(taken).size === taken.length;
  }

  /** Gives each variable a value of its own: the one that it has (`order` 0), or the least or greatest that fits. */
  private place(network: Network, order: number, random: Random): boolean {
    const { holders, variables } = this;
    holders.clear();
    const claims = (x: Variable): boolean =>
      !holders.has(network.values[x]) && holders.set(network.values[x], x).size > 0;
    if (!variables.every((x) => network.isFree(x) || claims(x))) return false;
    const waiting = variables.filter((x) => network.isFree(x) && !(order === 0 && claims(x)));
    const isDense = this.count <= DENSE * variables.length;
    // The next to try are at the end.
    const unused = isDense ? valuesOf(this.ranges).filter((value) => !holders.has(value)) : [];
    if (order > 0) unused.reverse();
    const places = new Map(unused.map((value, at) => [value, at]));
    const strike = (value: number): void => {
      if (order !== 0) {
        if (unused.lastIndexOf(value) >= 0) unused.splice(unused.lastIndexOf(value), 1);
        return;
      }
      const [at, last] = [places.get(value), unused[unused.length - 1]];
      if (at === undefined) return;
      unused[at] = last;
      places.set(last, at);
      unused.pop();
    };
    return waiting.every((x) => {
      for (let tries = order === 0 ? FITS : 0; tries < FITS + TRIES; tries++) {
        const spare = !isDense
          ? this.any(random)
          : unused[
              order === 0
                ? Math.floor(random() * unused.length)
                : unused.length - 1 - (tries % Math.min(FITS, unused.length))
            ];
        if (spare === undefined || holders.has(spare)) continue;
        const value = tries < FITS || (order === 0 && tries % 2 === 0) ? spare : this.near(network.values[x], random);
        const wasHeld = holders.has(value);
        if (!this.move(network, x, value, spare)) continue;
        strike(wasHeld ? spare : value);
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
