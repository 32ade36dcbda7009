import { highestBit, lowestBit } from '../core/arrays.js';
import { canEqual, equateBounds } from '../core/binary.js';
import type { Engine, Traits } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { Listener } from '../core/propagator.js';
import { fixEvent, holeEvent, mirror, type View, viewOf } from '../core/view.js';
import { postFalse } from '../primitives.js';
import { BasePropagator } from '../propagators/base.js';
import type { Variable, Variables } from '../variables.js';
import type { Global } from './global.js';

/** `variables[index - firstIndex] = result`. */
export const element: Global<{
  readonly kind: 'element';
  readonly variables: Variables;
  readonly index: Variable;
  readonly firstIndex: number;
  readonly result: Variable;
  /** Asks for pruning only when a variable is fixed. */
  readonly lazy?: boolean;
}> = {
  variablesOf: ({ variables, index, result }) => [...variables, index, result],
  holds({ variables, index, firstIndex, result }, value) {
    const entry = variables[value(index) - firstIndex];
    return entry !== undefined && value(entry) === value(result);
  },
  post(engine, constraint, guard) {
    const { store } = engine;
    const array = constraint.variables.map(viewOf);
    const index = viewOf(constraint.index);
    const result = viewOf(constraint.result);
    const lookup = { array, index, firstIndex: constraint.firstIndex, result };
    const isSmall = (x: View): boolean => store.min(x) >= 0 && store.max(x) < 32;
    if (array.length === 0) postFalse(engine, guard);
    else if (constraint.lazy) new LazyElement(engine, lookup, guard);
    else if (isSmall(index) && isSmall(result) && array.every(isSmall)) new SmallElement(engine, lookup, guard);
    else new Element(engine, lookup, guard);
  },
};

interface Lookup {
  readonly array: readonly View[];
  readonly index: View;
  readonly firstIndex: number;
  readonly result: View;
}

/** `array[index - firstIndex] = result` */
abstract class ElementBase extends BasePropagator {
  protected readonly array: readonly View[];
  protected readonly index: View;
  protected readonly firstIndex: number;
  protected readonly result: View;

  constructor(engine: Engine, { array, index, firstIndex, result }: Lookup, traits: Traits) {
    super(engine, [index, result], traits);
    this.array = array;
    this.index = index;
    this.firstIndex = firstIndex;
    this.result = result;
  }

  protected boundIndex(): boolean {
    const { store, index, firstIndex } = this;
    return store.setMin(index, firstIndex) && store.setMax(index, firstIndex + this.array.length - 1);
  }
}

/**
 * For variables within 0..31, whose domains are single words. Domain consistent. It watches a value that each reachable
 * entry shares with the result, and an entry for each value of the result; no other loss wakes it. It prefers high
 * values, which search tends to remove last.
 */
class SmallElement extends ElementBase {
  /** The watched values of the index, of the result, and of each entry in turn. */
  private readonly watched: Slot;
  /** The indices whose entries have watches. */
  private readonly watching: Slot;
  /** The indices whose entry is the index or the result itself, so that pruning can lead to more. */
  private readonly aliased: number;

  constructor(engine: Engine, lookup: Lookup, guard: View) {
    super(engine, lookup, { guard, cost: 8, idempotent: true });
    const { array, index, firstIndex, result } = lookup;
    const bitOf = (x: View, i: number): number => (x === index || x === result ? 1 << (firstIndex + i) : 0);
    this.aliased = index === result ? -1 : array.reduce((bits, x, i) => bits | bitOf(x, i), 0);
    this.watching = this.numbers.allocate(0);
    this.watched = this.numbers.used;
    for (const x of [index, result, ...array]) engine.watchValues(x, this.numbers.allocate(0), this.id);
    engine.onFix(index, this.id);
  }

  propagate(): boolean {
    const { store } = this;
    if (!this.boundIndex()) return false;
    for (;;) {
      const before = store.trailSize;
      if (!this.prune()) return false;
      if (store.trailSize === before || (store.mask(this.index) & this.aliased) === 0) return true;
    }
  }

  private prune(): boolean {
    const { store, numbers, array, index, result, firstIndex, watched } = this;
    const entries = watched + 4 - 2 * firstIndex;
    const wanted = store.mask(result);
    let indices = 0;
    let values = 0;
    let watchedIndices = 0;
    let watchedValues = 0;
    for (let left = store.mask(index); left !== 0; ) {
      const i = highestBit(left);
      left ^= 1 << i;
      const common = store.mask(array[i - firstIndex]) & wanted;
      if (common === 0) continue;
      const witness = 1 << highestBit(common);
      const fresh = common & ~values;
      numbers.update(entries + 2 * i, fresh | witness);
      if (fresh !== 0) watchedIndices |= 1 << i;
      watchedValues |= witness;
      indices |= 1 << i;
      values |= common;
    }
    if (!store.keep(index, indices) || !store.keep(result, values)) return false;
    for (let left = numbers.get(this.watching) & ~indices; left !== 0; left &= left - 1) {
      numbers.set(entries + 2 * lowestBit(left), 0);
    }
    const decided = (indices & (indices - 1)) === 0;
    numbers.update(this.watching, indices);
    numbers.update(watched, watchedIndices);
    numbers.update(watched + 2, decided ? values : watchedValues);
    return !decided || store.keep(array[lowestBit(indices) - firstIndex], values);
  }
}

const INDEX = -1;
const RESULT = -2;

/** Prunes only when one of its variables is fixed, which is all that some models need. */
class LazyElement extends ElementBase implements Listener {
  constructor(
    engine: Engine,
    lookup: Lookup,
    private readonly guard: View,
  ) {
    super(engine, lookup, { guard, cost: 8 });
    for (const [i, x] of lookup.array.entries()) engine.listen(fixEvent(x), this, i);
    engine.listen(fixEvent(lookup.index), this, INDEX);
    engine.listen(fixEvent(lookup.result), this, RESULT);
  }

  notify(position: number): boolean {
    const { store, array, index, result, firstIndex } = this;
    if (!store.isTrue(this.guard)) return true;
    if (position < 0) return this.propagate();
    if (!store.has(index, firstIndex + position)) return true;
    const value = store.min(array[position]);
    if (store.isFixed(index)) return store.assign(result, value);
    return store.has(result, value) || store.remove(index, firstIndex + position);
  }

  propagate(): boolean {
    const { store, array, index, result, firstIndex } = this;
    if (!this.boundIndex()) return false;
    if (store.isFixed(index)) return equateBounds(store, array[store.min(index) - firstIndex], result, 0);
    if (!store.isFixed(result)) return true;
    const value = store.min(result);
    for (let i = store.min(index); i <= store.max(index); i = store.next(index, i)) {
      if (!store.has(array[i - firstIndex], value) && !store.remove(index, i)) return false;
    }
    return true;
  }
}

/**
 * For any domains: bounds consistent on the result. It watches one entry that supports each bound of the result, so
 * a change to any other entry costs one comparison however long the array is.
 */
class Element extends ElementBase implements Listener {
  private readonly lowSupport: Slot;
  private readonly highSupport: Slot;

  constructor(
    private readonly engine: Engine,
    lookup: Lookup,
    private readonly guard: View,
  ) {
    super(engine, lookup, { guard, cost: lookup.array.length });
    this.lowSupport = this.numbers.allocate(0);
    this.highSupport = this.numbers.allocate(0);
    const listen = (x: View, tag: number): void => {
      for (const event of [x, mirror(x), holeEvent(x)]) engine.listen(event, this, tag);
    };
    for (const [i, x] of lookup.array.entries()) listen(x, i);
    listen(lookup.index, INDEX);
    engine.onBounds(lookup.result, this.id);
  }

  notify(position: number): boolean {
    const { store, index, result, firstIndex, array } = this;
    if (!store.isTrue(this.guard)) return true;
    if (position !== INDEX) {
      if (!store.has(index, firstIndex + position)) return true;
      if (!canEqual(store, array[position], result, 0)) return store.remove(index, firstIndex + position);
    }
    const low = this.numbers.get(this.lowSupport) | 0;
    const high = this.numbers.get(this.highSupport) | 0;
    const supported =
      !store.isFixed(index) &&
      store.has(index, firstIndex + low) &&
      store.has(index, firstIndex + high) &&
      store.min(array[low]) <= store.min(result) &&
      store.max(array[high]) >= store.max(result);
    if (!supported) this.engine.schedule(this.id);
    return true;
  }

  propagate(): boolean {
    const { store, array, index, result, firstIndex } = this;
    if (!this.boundIndex()) return false;
    let low = -1;
    let high = -1;
    // Noted as each entry is visited: an entry can be the index itself, and then narrows during the loop.
    let least = 0;
    let greatest = 0;
    for (let value = store.min(index); value <= store.max(index); value = store.next(index, value)) {
      const position = value - firstIndex;
      const x = array[position];
      if (canEqual(store, x, result, 0)) {
        if (low < 0 || store.min(x) < least) {
          low = position;
          least = store.min(x);
        }
        if (high < 0 || store.max(x) > greatest) {
          high = position;
          greatest = store.max(x);
        }
      } else if (!store.remove(index, value)) {
        return false;
      }
    }
    if (store.isFixed(index)) return equateBounds(store, array[store.min(index) - firstIndex], result, 0);
    this.numbers.set(this.lowSupport, low);
    this.numbers.set(this.highSupport, high);
    return store.setMin(result, least) && store.setMax(result, greatest);
  }
}
