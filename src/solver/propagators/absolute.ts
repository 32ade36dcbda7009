import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import { BasePropagator } from './base.js';

/** `|operand| = result`. Bounds consistent. */
export class Absolute extends BasePropagator {
  constructor(engine: Engine, operand: View, result: View, guard: View) {
    super(engine, [operand, result], { guard });
    for (const x of this.scope) engine.onBounds(x, this.id);
  }

  propagate(): boolean {
    const { store } = this;
    const operand = this.scope[0];
    const result = this.scope[1];
    const min = store.min(operand);
    const max = store.max(operand);
    if (!store.setMin(result, Math.max(0, min, 0 - max)) || !store.setMax(result, Math.max(max, 0 - min))) return false;
    const inner = store.min(result);
    const outer = store.max(result);
    return (
      store.setMin(operand, min > 0 - inner ? inner : 0 - outer) &&
      store.setMax(operand, max < inner ? 0 - inner : outer)
    );
  }
}
