import { lowestBit } from '../core/arrays.js';
import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { Listener } from '../core/propagator.js';
import { holeEvent, mirror, type View } from '../core/view.js';
import { BasePropagator } from './base.js';
import { canEqual, equateBounds } from './equal.js';

export interface Lookup {
  readonly array: readonly View[];
  readonly index: View;
  readonly firstIndex: number;
  readonly result: View;
}

/** `array[index - firstIndex] = result`, woken only by entries that the index can still reach. */
abstract class ElementBase extends BasePropagator implements Listener {
  protected readonly array: readonly View[];
  protected readonly index: View;
  protected readonly firstIndex: number;
  protected readonly result: View;

  constructor(
    protected readonly engine: Engine,
    { array, index, firstIndex, result }: Lookup,
    protected readonly guard: View,
  ) {
    super(engine, [index, result], { guard, cost: array.length });
    this.array = array;
    this.index = index;
    this.firstIndex = firstIndex;
    this.result = result;
    for (const [i, x] of array.entries()) this.listenToDomain(x, i);
  }

  abstract notify(position: number): boolean;

  protected listenToDomain(x: View, tag: number): void {
    for (const event of [x, mirror(x), holeEvent(x)]) this.engine.listen(event, this, tag);
  }

  protected boundIndex(): boolean {
    const { store, index, firstIndex } = this;
    return store.setMin(index, firstIndex) && store.setMax(index, firstIndex + this.array.length - 1);
  }
}

/** For values that all lie in `base..base + 31`, so that a domain is one word. Domain consistent. */
export class SmallElement extends ElementBase {
  private readonly indexBase: number;

  constructor(
    engine: Engine,
    lookup: Lookup,
    private readonly base: number,
    guard: View,
  ) {
    super(engine, lookup, guard);
    this.indexBase = this.store.min(lookup.index);
    engine.onDomain(lookup.index, this.id);
    engine.onDomain(lookup.result, this.id);
  }

  notify(position: number): boolean {
    if (this.store.has(this.index, this.firstIndex + position)) this.engine.schedule(this.id);
    return true;
  }

  propagate(): boolean {
    const { store, array, index, result, base, indexBase } = this;
    if (!this.boundIndex()) return false;
    const shift = indexBase - this.firstIndex;
    const wanted = store.mask(result, base);
    let positions = 0;
    let values = 0;
    for (let left = store.mask(index, indexBase); left !== 0; left &= left - 1) {
      const bit = lowestBit(left);
      const common = store.mask(array[shift + bit], base) & wanted;
      if (common !== 0) positions |= 1 << bit;
      values |= common;
    }
    if (!store.keep(index, indexBase, positions) || !store.keep(result, base, values)) return false;
    return !store.isFixed(index) || store.keep(array[store.min(index) - this.firstIndex], base, values);
  }
}

const INDEX = -1;

/**
 * For any domains: bounds consistent on the result. It watches one entry that supports each bound of the result, so
 * a change to any other entry costs one comparison however long the array is.
 */
export class Element extends ElementBase {
  private readonly lowSupport: Slot;
  private readonly highSupport: Slot;

  constructor(engine: Engine, lookup: Lookup, guard: View) {
    super(engine, lookup, guard);
    this.lowSupport = this.numbers.allocate(0);
    this.highSupport = this.numbers.allocate(0);
    this.listenToDomain(lookup.index, INDEX);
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
    for (let value = store.min(index); value <= store.max(index); value = store.next(index, value)) {
      const position = value - firstIndex;
      const x = array[position];
      if (canEqual(store, x, result, 0)) {
        if (low < 0 || store.min(x) < store.min(array[low])) low = position;
        if (high < 0 || store.max(x) > store.max(array[high])) high = position;
      } else if (!store.remove(index, value)) {
        return false;
      }
    }
    if (store.isFixed(index)) return equateBounds(store, array[store.min(index) - firstIndex], result, 0);
    this.numbers.set(this.lowSupport, low);
    this.numbers.set(this.highSupport, high);
    return store.setMin(result, store.min(array[low])) && store.setMax(result, store.max(array[high]));
  }
}
