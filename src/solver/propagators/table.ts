import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

/** The tuples of a table by the value they have in one column. */
export interface Column {
  /** Ascending. */
  readonly values: readonly number[];
  /** For each value, the numbers of its tuples. */
  readonly supports: readonly (readonly number[])[];
}

/** A table prepared once for all the constraints that share it. */
export class TableIndex {
  readonly columns: readonly Column[];
  /** The tuples, one after another. */
  readonly cells: Int32Array;
  readonly size: number;
  private bitsets: readonly Int32Array[] | undefined;

  constructor(tuples: readonly (readonly number[])[], arity: number) {
    this.size = tuples.length;
    this.cells = new Int32Array(tuples.length * arity);
    this.columns = Array.from({ length: arity }, (_, column) => {
      const byValue = new Map<number, number[]>();
      for (let t = 0; t < tuples.length; t++) {
        const value = tuples[t][column] | 0;
        this.cells[t * arity + column] = value;
        const known = byValue.get(value);
        if (known) known.push(t);
        else byValue.set(value, [t]);
      }
      const entries = [...byValue].sort(([a], [b]) => a - b);
      return { values: entries.map(([value]) => value), supports: entries.map(([, supports]) => supports) };
    });
  }

  get wordCount(): number {
    return (this.size + 31) >> 5;
  }

  /** For each column, the tuples of each value as a row of `wordCount` words. */
  supportBits(): readonly Int32Array[] {
    const { wordCount } = this;
    this.bitsets ??= this.columns.map(({ supports }) => {
      const bits = new Int32Array(supports.length * wordCount);
      for (const [k, tuples] of supports.entries()) for (const t of tuples) bits[k * wordCount + (t >> 5)] |= 1 << t;
      return bits;
    });
    return this.bitsets;
  }
}

/**
 * The scope is one of the tuples. Domain consistent, given that each variable is also confined to the values of its
 * column. Each value watches one supporting tuple, which stays valid on backtracking, and seeks another when it is lost.
 */
export class WatchedTable extends BasePropagator {
  /** For each column and value, the place of the watched tuple among its supports. */
  private readonly watched: Int32Array[];

  constructor(
    engine: Engine,
    views: readonly View[],
    private readonly table: TableIndex,
    guard: View,
  ) {
    super(engine, views, { guard, cost: table.size });
    this.watched = table.columns.map(({ values }) => new Int32Array(values.length));
    for (const x of views) engine.onDomain(x, this.id);
  }

  propagate(): boolean {
    const { store, scope } = this;
    for (let column = 0; column < scope.length; column++) {
      const x = scope[column];
      const { values, supports } = this.table.columns[column];
      const watched = this.watched[column];
      for (let k = 0; k < values.length; k++) {
        if (!store.has(x, values[k])) continue;
        const place = this.seekSupport(supports[k], watched[k]);
        if (place >= 0) watched[k] = place;
        else if (!store.remove(x, values[k])) return false;
      }
    }
    return true;
  }

  private seekSupport(supports: readonly number[], start: number): number {
    const { store, scope } = this;
    const { cells } = this.table;
    let place = start;
    do {
      const first = supports[place] * scope.length;
      let column = 0;
      while (column < scope.length && store.has(scope[column], cells[first + column])) column++;
      if (column === scope.length) return place;
      if (++place === supports.length) place = 0;
    } while (place !== start);
    return -1;
  }
}
