import type { Engine } from '../core/engine.js';
import { FAIL, STAY, type Watcher } from '../core/propagator.js';
import type { Store } from '../core/store.js';
import { type Event, fixEvent, type View } from '../core/view.js';
import type { Watches } from '../core/watches.js';

const MAX_HINTS = 24;

/**
 * A negative table that can grow between searches. Each tuple watches two columns that are not fixed to its values.
 *
 * Solutions of one model often agree almost everywhere. So each tuple keeps hints, columns where it departs from the
 * commonest value so far, and watches those first: a watch there is soon satisfied for good, and the tuple is not read.
 */
export class Nogoods implements Watcher {
  private readonly store: Store;
  private readonly watches: Watches;
  private readonly id: number;
  private readonly tuples: Int32Array[] = [];
  private readonly hints: number[][] = [];
  /** The columns watched by tuple `t` are at `2t` and `2t + 1`. */
  private readonly watched: number[] = [];
  /** A running majority vote on each column. */
  private readonly commonest: Int32Array;
  private readonly lead: Int32Array;

  constructor(
    { store, watches }: Engine,
    readonly scope: readonly View[],
  ) {
    this.store = store;
    this.watches = watches;
    this.id = watches.register(this);
    this.commonest = new Int32Array(scope.length);
    this.lead = new Int32Array(scope.length);
    for (const x of scope) store.reportFix(x);
  }

  get size(): number {
    return this.tuples.length;
  }

  add(values: ArrayLike<number>): void {
    const { commonest, lead } = this;
    if (values.length !== this.scope.length) {
      throw new RangeError(`a tuple of ${values.length} values does not fit ${this.scope.length} variables`);
    }
    const tuple = new Int32Array(values);
    const unusual: number[] = [];
    for (let column = 0; column < tuple.length; column++) {
      if (this.size === 0) commonest[column] = tuple[column];
      if (tuple[column] === commonest[column]) {
        lead[column]++;
      } else {
        unusual.push(column);
        if (lead[column] === 0) commonest[column] = tuple[column];
        else lead[column]--;
      }
    }
    const stride = Math.ceil(unusual.length / MAX_HINTS);
    this.hints.push(unusual.filter((_, i) => i % stride === 0));
    this.tuples.push(tuple);
    this.watched.push(0, 0);
  }

  /** Places the watches for one search. Returns false when a tuple already holds. */
  attach(): boolean {
    const { scope, watched } = this;
    for (let t = 0; t < this.size; t++) {
      const first = this.openColumn(t, -1, -1);
      if (first < 0) return false;
      const second = this.openColumn(t, first, first);
      if (second < 0) {
        if (!this.store.remove(scope[first], this.tuples[t][first])) return false;
        continue;
      }
      watched[2 * t] = first;
      watched[2 * t + 1] = second;
      this.watches.add(fixEvent(scope[first]), this.id, 2 * t);
      this.watches.add(fixEvent(scope[second]), this.id, 2 * t + 1);
    }
    return true;
  }

  wake(watch: number): Event {
    const { store, scope, watched } = this;
    const tuple = this.tuples[watch >> 1];
    const column = watched[watch];
    const other = watched[watch ^ 1];
    if (store.min(scope[column]) !== tuple[column] || !store.has(scope[other], tuple[other])) return STAY;
    const next = this.openColumn(watch >> 1, column, other);
    if (next < 0) return store.remove(scope[other], tuple[other]) ? STAY : FAIL;
    watched[watch] = next;
    return fixEvent(scope[next]);
  }

  /** A column other than `taken` that is not fixed to the value of tuple `t`, or -1. */
  private openColumn(t: number, after: number, taken: number): number {
    const tuple = this.tuples[t];
    for (const column of this.hints[t]) if (column !== taken && this.isOpen(column, tuple)) return column;
    let column = after;
    for (let left = tuple.length; left > 0; left--) {
      if (++column === tuple.length) column = 0;
      if (column !== taken && this.isOpen(column, tuple)) return column;
    }
    return -1;
  }

  private isOpen(column: number, tuple: Int32Array): boolean {
    const x = this.scope[column];
    return this.store.min(x) !== tuple[column] || !this.store.isFixed(x);
  }
}
