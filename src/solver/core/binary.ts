import { Rule } from './rules.js';
import type { Store } from './store.js';
import { type Event, mirror, type View } from './view.js';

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

/** `guard -> x + y <= limit` */
function guardedPair(store: Store, guard: View, x: View, y: View, limit: number): boolean {
  if (store.min(x) + store.min(y) > limit) return store.setFalse(guard);
  if (!store.isTrue(guard)) return true;
  return store.setMin(mirror(y), 1 + store.min(x) - limit) && store.setMin(mirror(x), 1 + store.min(y) - limit);
}

/** `guard -> x != y + offset` */
function guardedDiffers(store: Store, guard: View, x: View, y: View, offset: number): boolean {
  if (store.isFixed(x) && store.isFixed(y)) return store.min(x) !== store.min(y) + offset || store.setFalse(guard);
  if (!store.isTrue(guard)) return true;
  if (store.isFixed(x)) return store.remove(y, store.min(x) - offset);
  return !store.isFixed(y) || store.remove(x, store.min(y) + offset);
}

/** Applies one of the rules for a guarded constraint on two variables. Returns false on failure. */
export function applyGuardedRule(store: Store, rule: number, event: Event, a: View, b: number, c: number): boolean {
  switch (rule) {
    case Rule.pairIf:
      return guardedPair(store, c, event, a, b);
    case Rule.thenPair:
      return guardedPair(store, event, a, b, c);
    case Rule.differsIf:
      return guardedDiffers(store, c, event & ~3, a, b);
    case Rule.thenDiffers:
      return guardedDiffers(store, event, a, b, c);
    default:
      return canEqual(store, event & ~3, a, b) || store.setFalse(c);
  }
}
