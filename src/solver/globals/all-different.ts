import type { Engine } from '../core/engine.js';
import type { Listener } from '../core/propagator.js';
import { fixEvent, type View, viewOf } from '../core/view.js';
import { BasePropagator } from '../propagators/base.js';
import { Matching } from '../propagators/matching.js';
import type { Variables } from '../variables.js';
import type { Global } from './global.js';

export const allDifferent: Global<{
  readonly kind: 'allDifferent';
  readonly variables: Variables;
  readonly except?: number;
  /** Asks for domain consistency, which prunes more and costs more. */
  readonly matching?: boolean;
}> = {
  variablesOf: ({ variables }) => variables,
  holds({ variables, except }, value) {
    const taken = variables.map(value).filter((x) => x !== except);
    return new Set(taken).size === taken.length;
  },
  post(engine, { variables, except, matching }, guard) {
    const views = variables.map(viewOf);
    new AllDifferent(engine, views, except, guard);
    if (matching && except === undefined && Matching.fits(engine.store, views)) new Matching(engine, views, guard);
  },
};

/** No value but `except` is taken twice. It prunes as a clique of disequalities does, and counts values at the start. */
export class AllDifferent extends BasePropagator implements Listener {
  constructor(
    engine: Engine,
    views: readonly View[],
    private readonly except: number | undefined,
    private readonly guard: View,
  ) {
    super(engine, views, { cost: views.length });
    for (const [i, x] of views.entries()) engine.listen(fixEvent(x), this, i);
    engine.onMin(guard, this.id);
  }

  notify(position: number): boolean {
    const { store, scope, guard } = this;
    const value = store.min(scope[position]);
    if (value === this.except || store.isFalse(guard)) return true;
    if (store.isTrue(guard)) {
      for (let i = 0; i < scope.length; i++) if (i !== position && !store.remove(scope[i], value)) return false;
      return true;
    }
    for (let i = 0; i < scope.length; i++) {
      if (i !== position && store.min(scope[i]) === value && store.isFixed(scope[i])) return store.setFalse(guard);
    }
    return true;
  }

  propagate(): boolean {
    const { store, scope, except } = this;
    let least = Number.POSITIVE_INFINITY;
    let greatest = Number.NEGATIVE_INFINITY;
    let valuesNeeded = 0;
    for (let i = 0; i < scope.length; i++) {
      const x = scope[i];
      if (store.isFixed(x) && !this.notify(i)) return false;
      if (except !== undefined && store.has(x, except)) continue;
      valuesNeeded++;
      least = Math.min(least, store.min(x));
      greatest = Math.max(greatest, store.max(x));
    }
    return valuesNeeded === 0 || valuesNeeded <= greatest - least + 1 || store.setFalse(this.guard);
  }
}
