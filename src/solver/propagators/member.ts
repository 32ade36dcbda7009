import type { Engine } from '../core/engine.js';
import type { Slot } from '../core/numbers.js';
import type { View } from '../core/view.js';
import { rangeReaching, rangesContain } from '../ranges.js';
import type { Range } from '../variables.js';
import { BasePropagator } from './base.js';

const MAX_VALUES_SCANNED = 1024;

/** `guard -> x in ranges`. Domain consistent on small domains, bounds consistent on others. */
export class Member extends BasePropagator {
  /** 1 once every value of `x` is known to lie in the ranges. */
  private readonly entailed: Slot;

  constructor(
    engine: Engine,
    private readonly x: View,
    private readonly ranges: readonly Range[],
    private readonly guard: View,
  ) {
    super(engine, [x]);
    this.entailed = this.numbers.allocate(0);
    engine.onDomain(x, this.id);
    engine.onMin(guard, this.id);
  }

  propagate(): boolean {
    const { store, x, ranges, guard } = this;
    if (store.isFalse(guard) || this.numbers.get(this.entailed) === 1) return true;
    const least = this.leastCommonValue();
    if (least > store.max(x)) return store.setFalse(guard);
    if (!store.isTrue(guard)) return true;
    store.setMin(x, least);
    const above = rangeReaching(ranges, store.max(x));
    if (above === ranges.length || ranges[above][0] > store.max(x)) store.setMax(x, ranges[above - 1][1]);
    if (store.size(x) > MAX_VALUES_SCANNED) return true;
    for (let value = least; value <= store.max(x); value = store.next(x, value)) {
      if (!rangesContain(ranges, value)) store.remove(x, value);
    }
    this.numbers.set(this.entailed, 1);
    return true;
  }

  private leastCommonValue(): number {
    const { store, x, ranges } = this;
    for (let at = rangeReaching(ranges, store.min(x)); at < ranges.length && ranges[at][0] <= store.max(x); at++) {
      const value = store.next(x, ranges[at][0] - 1);
      if (value <= ranges[at][1]) return value;
    }
    return store.max(x) + 1;
  }
}
