import { lowestBit } from '../core/arrays.js';
import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { Store } from '../core/store.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';
import type { TableIndex } from './table.js';

const MAX_WORDS = 2 ** 22;
/** Up to this span a domain's size is exact, so an unchanged size means an unchanged domain. */
const MAX_SPAN = 2 ** 13;

interface Column {
  readonly x: View;
  readonly values: readonly number[];
  readonly supports: Int32Array;
  /** For each value, a word in which it last had a tuple. */
  readonly residues: Int32Array;
  /** The size of the domain when it was last looked at. */
  readonly size: Slot;
  /** The bits of the values that were then in the domain. */
  readonly alive: Slot;
}

/**
 * The scope is one of the tuples, by the Compact-Table algorithm: the tuples still possible are a bitset that only
 * shrinks. Domain consistent, given that each variable is also confined to the values of its column.
 */
export class CompactTable extends BasePropagator {
  private readonly columns: readonly Column[];
  private readonly wordCount: number;
  private readonly words: Slot;
  /** The words that are not zero are the first `activeCount` of these. */
  private readonly active: Int32Array;
  private readonly activeCount: Slot;
  /** Scratch: the rows of one column's kept values from the front, and of its lost ones from the back. */
  private readonly rows: Int32Array;

  static fits(store: Store, views: readonly View[], { columns, wordCount }: TableIndex): boolean {
    const words = columns.reduce((total, { values }) => total + values.length * wordCount, 0);
    return words <= MAX_WORDS && views.every((x) => store.max(x) - store.min(x) < MAX_SPAN);
  }

  constructor(engine: Engine, views: readonly View[], table: TableIndex, guard: View) {
    super(engine, views, { guard, cost: 32 + table.size, idempotent: new Set(views).size === views.length });
    const { numbers } = this;
    this.wordCount = table.wordCount;
    this.words = numbers.allocateBits(table.size);
    this.active = new Int32Array(table.wordCount).map((_, word) => word);
    this.activeCount = numbers.allocate(table.wordCount);
    this.columns = table.columns.map(({ values }, i) => ({
      x: views[i],
      values,
      supports: table.supportBits()[i],
      residues: new Int32Array(values.length),
      size: numbers.allocate(0),
      alive: numbers.allocateBits(values.length),
    }));
    this.rows = new Int32Array(table.columns.reduce((most, { values }) => Math.max(most, values.length), 0));
    for (const x of views) engine.onDomain(x, this.id);
  }

  propagate(): boolean {
    const { store, numbers, columns } = this;
    let changes = 0;
    let changed = 0;
    for (let i = 0; i < columns.length; i++) {
      const column = columns[i];
      const size = store.size(column.x);
      if (size === numbers.get(column.size)) continue;
      numbers.set(column.size, size);
      if (!this.dropTuples(column)) continue;
      if (numbers.get(this.activeCount) === 0) return false;
      changes++;
      changed = i;
    }
    // Each value had a tuple before, and loses none through the other values of its own column.
    for (let i = 0; i < columns.length && changes > 0; i++) {
      if ((changes > 1 || i !== changed) && !this.dropValues(columns[i])) return false;
    }
    return true;
  }

  /** Clears the tuples of the values that the variable has lost, and tells whether it has lost any. */
  private dropTuples({ x, values, supports, alive }: Column): boolean {
    const { store, numbers, rows, active, wordCount, words } = this;
    let keptEnd = 0;
    let lostStart = rows.length;
    for (let first = 0, slot = alive; first < values.length; first += 32, slot += 2) {
      let bits = numbers.get(slot) | 0;
      for (let left = bits; left !== 0; left &= left - 1) {
        const k = first + lowestBit(left);
        if (store.has(x, values[k])) {
          rows[keptEnd++] = k * wordCount;
        } else {
          rows[--lostStart] = k * wordCount;
          bits &= ~(1 << k);
        }
      }
      numbers.set(slot, bits);
    }
    if (lostStart === rows.length) return false;
    const byLost = rows.length - lostStart < keptEnd;
    const start = byLost ? lostStart : 0;
    const end = byLost ? rows.length : keptEnd;
    let count = numbers.get(this.activeCount) | 0;
    for (let at = count - 1; at >= 0; at--) {
      const word = active[at];
      let mask = 0;
      for (let row = start; row < end; row++) mask |= supports[rows[row] + word];
      const before = numbers.get(words + 2 * word) | 0;
      const after = before & (byLost ? ~mask : mask);
      if (after === before) continue;
      numbers.set(words + 2 * word, after);
      if (after !== 0) continue;
      active[at] = active[--count];
      active[count] = word;
    }
    numbers.set(this.activeCount, count);
    return true;
  }

  private dropValues({ x, values, supports, residues, size, alive }: Column): boolean {
    const { store, numbers, active, wordCount, words } = this;
    const state = numbers.values;
    const count = state[this.activeCount] | 0;
    for (let first = 0, slot = alive; first < values.length; first += 32, slot += 2) {
      for (let left = state[slot] | 0; left !== 0; left &= left - 1) {
        const k = first + lowestBit(left);
        const row = k * wordCount;
        if ((supports[row + residues[k]] & state[words + 2 * residues[k]]) !== 0) continue;
        let at = 0;
        while (at < count && (supports[row + active[at]] & state[words + 2 * active[at]]) === 0) at++;
        if (at < count) {
          residues[k] = active[at];
          continue;
        }
        if (!store.remove(x, values[k])) return false;
        numbers.set(slot, state[slot] & ~(1 << k));
        numbers.set(size, state[size] - 1);
      }
    }
    return true;
  }
}
