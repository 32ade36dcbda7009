import type { Engine, Traits } from '../core/engine.js';
import type { Numbers } from '../core/numbers.js';
import type { Propagator } from '../core/propagator.js';
import type { Store } from '../core/store.js';
import type { View } from '../core/view.js';

/** A propagator that joins its engine when it is built. */
export abstract class BasePropagator implements Propagator {
  declare protected readonly store: Store;
  declare protected readonly numbers: Numbers;
  declare protected readonly id: number;
  declare readonly scope: readonly View[];

  constructor(engine: Engine, scope: readonly View[], traits?: Traits) {
    this.store = engine.store;
    this.numbers = engine.numbers;
    this.scope = scope;
    this.id = engine.add(this, traits);
  }

  abstract propagate(): boolean;
}
