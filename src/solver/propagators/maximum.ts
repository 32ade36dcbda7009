import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

/** `max(operands) = result`, which on mirrored views is the minimum. Bounds consistent. */
export class Maximum extends BasePropagator {
  constructor(
    engine: Engine,
    private readonly operands: readonly View[],
    private readonly result: View,
  ) {
    super(engine, [...operands, result]);
    for (const x of this.scope) engine.onBounds(x, this.id);
  }

  propagate(): boolean {
    const { store, operands, result } = this;
    const floor = store.min(result);
    const ceiling = store.max(result);
    let least = floor;
    let greatest = floor;
    let reaching = 0;
    let candidate = result;
    for (let i = 0; i < operands.length; i++) {
      const x = operands[i];
      if (!store.setMax(x, ceiling)) return false;
      if (store.max(x) < floor) continue;
      reaching++;
      candidate = x;
      least = Math.max(least, store.min(x));
      greatest = Math.max(greatest, store.max(x));
    }
    if (reaching === 0 || !store.setMin(result, least) || !store.setMax(result, greatest)) return false;
    return reaching > 1 || store.setMin(candidate, floor);
  }
}
