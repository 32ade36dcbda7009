import type { Engine } from '../core/engine.js';
import type { View } from '../core/view.js';
import { viewOf } from '../core/view.js';
import { BasePropagator } from '../propagators/base.js';
import type { Variable } from '../variables.js';
import type { Global } from './global.js';

export const absolute: Global<{ readonly kind: 'absolute'; readonly operand: Variable; readonly result: Variable }> = {
  variablesOf: ({ operand, result }) => [operand, result],
  holds: ({ operand, result }, value) => Math.abs(value(operand)) === value(result),
  post: (engine, { operand, result }, guard) => new Absolute(engine, viewOf(operand), viewOf(result), guard),
};

/** `|operand| = result`. Bounds consistent. */
class Absolute extends BasePropagator {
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
