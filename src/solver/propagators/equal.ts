import type { Engine } from '../core/engine.js';
import type { Store } from '../core/store.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

/** False when `x = y + offset` is ruled out by the bounds, or by a hole where the other side is fixed. */
export function canEqual(store: Store, x: View, y: View, offset: number): boolean {
  if (store.isFixed(x)) return store.has(y, store.min(x) - offset);
  if (store.isFixed(y)) return store.has(x, store.min(y) + offset);
  return store.min(x) <= store.max(y) + offset && store.min(y) + offset <= store.max(x);
}

/** Narrows the bounds for `x = y + offset`. */
export function equateBounds(store: Store, x: View, y: View, offset: number): boolean {
  return (
    store.setMin(x, store.min(y) + offset) &&
    store.setMax(x, store.max(y) + offset) &&
    store.setMin(y, store.min(x) - offset) &&
    store.setMax(y, store.max(x) - offset)
  );
}

/** `guard -> x = y + offset`. Bounds consistent. */
export class GuardedEqual extends BasePropagator {
  constructor(
    engine: Engine,
    private readonly x: View,
    private readonly y: View,
    private readonly offset: number,
    private readonly guard: View,
  ) {
    super(engine, [x, y]);
    engine.onDomain(x, this.id);
    engine.onDomain(y, this.id);
    engine.onMin(guard, this.id);
  }

  propagate(): boolean {
    const { store, x, y, offset, guard } = this;
    if (store.isTrue(guard)) return equateBounds(store, x, y, offset);
    return store.isFalse(guard) || canEqual(store, x, y, offset) || store.setFalse(guard);
  }
}
