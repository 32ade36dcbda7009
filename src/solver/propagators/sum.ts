import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

const BLOCK = 32;

/**
 * `guard -> sum(factors[i] * scope[i]) <= limit` with positive factors. Bounds consistent.
 *
 * The engine keeps the slack up to date. A term can only be pruned when its swing, `factor * (max - min)`, exceeds
 * the slack, so a binary tree over blocks of terms holds an upper bound on the swings below each node. A run descends
 * only where that bound exceeds the slack and tightens it on the way back, so long sums are not scanned.
 */
export class SumAtMost extends BasePropagator {
  /** Followed by the slot for the slack below which to run, then by node 1, 2, ... of the tree. */
  private readonly slack: Slot;
  private readonly leaves: number;

  constructor(
    engine: Engine,
    views: readonly View[],
    private readonly factors: readonly number[],
    limit: number,
    private readonly guard: View,
  ) {
    super(engine, views, { cost: views.length });
    let slack = limit;
    for (let i = 0; i < views.length; i++) slack -= factors[i] * this.store.min(views[i]);
    this.slack = this.numbers.allocate(slack);
    let leaves = 1;
    while (leaves * BLOCK < views.length) leaves *= 2;
    this.leaves = leaves;
    for (let node = 0; node < (leaves === 1 ? 1 : 2 * leaves); node++) this.numbers.allocate(Number.POSITIVE_INFINITY);
    for (let i = 0; i < views.length; i++) engine.trackSlack(views[i], factors[i], this.slack, this.id, guard);
    engine.onMin(guard, this.id);
  }

  propagate(): boolean {
    const { store, numbers } = this;
    const slack = numbers.get(this.slack);
    if (slack < 0) {
      numbers.set(this.slack + 2, Number.NEGATIVE_INFINITY);
      return store.setFalse(this.guard);
    }
    let threshold = 0;
    if (store.isTrue(this.guard)) threshold = this.leaves === 1 ? this.pruneBlock(0, slack) : this.prune(1, slack);
    numbers.update(this.slack + 2, threshold);
    return true;
  }

  /** Returns a bound on the swings left below `node`. */
  private prune(node: number, slack: number): number {
    const slot = this.slack + 2 + 2 * node;
    const known = this.numbers.get(slot);
    if (known <= slack) return known;
    const swing =
      node < this.leaves
        ? Math.max(this.prune(2 * node, slack), this.prune(2 * node + 1, slack))
        : this.pruneBlock((node - this.leaves) * BLOCK, slack);
    this.numbers.set(slot, swing);
    return swing;
  }

  private pruneBlock(first: number, slack: number): number {
    const { store, scope, factors } = this;
    const end = Math.min(first + BLOCK, scope.length);
    let largest = 0;
    for (let i = first; i < end; i++) {
      const x = scope[i];
      const min = store.min(x);
      let swing = factors[i] * (store.max(x) - min);
      if (swing > slack) {
        const steps = slack < factors[i] ? 0 : Math.floor(slack / factors[i]);
        store.setMax(x, (min + steps) | 0);
        swing = factors[i] * steps;
      }
      if (swing > largest) largest = swing;
    }
    return largest;
  }
}
