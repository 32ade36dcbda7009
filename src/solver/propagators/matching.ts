import type { Engine } from '../core/engine.js';
import type { Store } from '../core/store.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

// Its searches recurse once for each variable.
const MAX_VARIABLES = 2000;
const MAX_SPAN = 2 ** 13;
const FREE = -1;

function hullOf(store: Store, views: readonly View[]): { least: number; span: number } {
  const least = Math.min(...views.map((x) => store.min(x)));
  return { least, span: Math.max(...views.map((x) => store.max(x))) - least + 1 };
}

/**
 * Domain consistency for all-different. A value stays when some matching of variables to values uses it: when its
 * present holder can reach a free value, or the variable that wants it, by taking values from others in turn.
 */
export class Matching extends BasePropagator {
  private readonly least: number;
  /** The matching outlives backtracking. What is pruned does not depend on which matching it is. */
  private readonly holders: Int32Array;
  private readonly held: Int32Array;
  /** The order of discovery, 0 before it. */
  private readonly order: Int32Array;
  /** The root of a variable's strongly connected component, or FREE while it is on the stack. */
  private readonly component: Int32Array;
  private readonly escapes: Uint8Array;
  private readonly stack: Int32Array;
  private stackSize = 0;
  private discovered = 0;

  static fits(store: Store, views: readonly View[]): boolean {
    return views.length > 2 && views.length <= MAX_VARIABLES && hullOf(store, views).span <= MAX_SPAN;
  }

  constructor(engine: Engine, views: readonly View[], guard: View) {
    super(engine, views, { guard, cost: 32 + views.length ** 2, idempotent: new Set(views).size === views.length });
    const { least, span } = hullOf(this.store, views);
    this.least = least;
    this.holders = new Int32Array(span).fill(FREE);
    this.held = new Int32Array(views.length).fill(FREE);
    this.order = new Int32Array(views.length);
    this.component = new Int32Array(views.length);
    this.escapes = new Uint8Array(views.length);
    this.stack = new Int32Array(views.length);
    for (const x of views) engine.onDomain(x, this.id);
  }

  propagate(): boolean {
    const { store, scope, least, holders, held, order, component, escapes } = this;
    for (let i = 0; i < scope.length; i++) {
      if (held[i] === FREE || store.has(scope[i], least + held[i])) continue;
      holders[held[i]] = FREE;
      held[i] = FREE;
    }
    for (let i = 0; i < scope.length; i++) {
      if (held[i] !== FREE) continue;
      order.fill(0);
      if (!this.augment(i)) return false;
    }
    order.fill(0);
    this.discovered = 0;
    for (let i = 0; i < scope.length; i++) if (order[i] === 0) this.explore(i);
    for (let i = 0; i < scope.length; i++) {
      const x = scope[i];
      for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
        const holder = holders[value - least];
        const usable = holder === FREE || escapes[holder] === 1 || component[holder] === component[i];
        if (!usable && !store.remove(x, value)) return false;
      }
    }
    return true;
  }

  private augment(i: number): boolean {
    const { store, least, holders } = this;
    const x = this.scope[i];
    this.order[i] = 1;
    for (let pass = 0; pass < 2; pass++) {
      for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
        const holder = holders[value - least];
        if (holder === FREE || (pass === 1 && this.order[holder] === 0 && this.augment(holder))) {
          holders[value - least] = i;
          this.held[i] = value - least;
          return true;
        }
      }
    }
    return false;
  }

  /** Tarjan's search along "wants the value of". Returns the earliest discovery that `i` reaches on the stack. */
  private explore(i: number): number {
    const { store, order, component, escapes, stack } = this;
    const x = this.scope[i];
    const bottom = this.stackSize++;
    stack[bottom] = i;
    order[i] = ++this.discovered;
    component[i] = FREE;
    escapes[i] = 0;
    let low = order[i];
    for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
      const holder = this.holders[value - this.least];
      if (holder === FREE) {
        escapes[i] = 1;
        continue;
      }
      if (order[holder] === 0) low = Math.min(low, this.explore(holder));
      else if (component[holder] === FREE) low = Math.min(low, order[holder]);
      escapes[i] |= escapes[holder];
    }
    while (low === order[i] && this.stackSize > bottom) {
      const member = stack[--this.stackSize];
      component[member] = i;
      escapes[member] = escapes[i];
    }
    return low;
  }
}
