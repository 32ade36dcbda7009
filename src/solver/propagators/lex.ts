import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { Listener } from '../core/propagator.js';
import { mirror, type View } from '../core/view.js';
import { BasePropagator } from './base.js';

/** `guard -> left <=lex right`, or `<lex` when strict. Domain consistent when no variable is repeated. */
export class Lex extends BasePropagator implements Listener {
  /** The vectors are fixed and equal before this position. */
  private readonly front: Slot;
  /** Nothing after this position bears on the pruning at the front. */
  private readonly horizon: Slot;

  constructor(
    private readonly engine: Engine,
    private readonly left: readonly View[],
    private readonly right: readonly View[],
    private readonly strict: boolean,
    private readonly guard: View,
  ) {
    super(engine, [...left, ...right]);
    this.front = this.numbers.allocate(0);
    this.horizon = this.numbers.allocate(left.length);
    for (let i = 0; i < left.length; i++) {
      engine.listen(left[i], this, i);
      engine.listen(mirror(right[i]), this, i);
    }
    engine.onMin(guard, this.id);
  }

  notify(position: number): boolean {
    if (position <= this.numbers.get(this.horizon)) this.engine.schedule(this.id);
    return true;
  }

  propagate(): boolean {
    const { store, numbers, left, right, guard } = this;
    const { length } = left;
    const start = numbers.get(this.front) | 0;
    const front = this.skipTies(start);
    if (front === length ? this.strict : store.min(left[front]) > store.max(right[front])) return store.setFalse(guard);
    const decided = front === length || store.max(left[front]) < store.min(right[front]);
    const horizon = decided ? front : this.skipTies(front + 1);
    numbers.set(this.horizon, horizon);
    if (!store.isTrue(guard)) return true;
    for (let i = start; i < front; i++) if (!this.order(i, 0)) return false;
    numbers.set(this.front, front);
    if (decided) return true;
    const restFails = horizon === length ? this.strict : store.min(left[horizon]) > store.max(right[horizon]);
    return this.order(front, restFails ? 1 : 0);
  }

  /** The first position from `start` at which the left is not bound to be at best equal to the right. */
  private skipTies(start: number): number {
    const { store, left, right } = this;
    let i = start;
    while (i < left.length && (left[i] === right[i] || store.min(left[i]) === store.max(right[i]))) i++;
    return i;
  }

  private order(position: number, gap: number): boolean {
    const { store } = this;
    const x = this.left[position];
    const y = this.right[position];
    return store.setMax(x, store.max(y) - gap) && store.setMin(y, store.min(x) + gap);
  }
}
