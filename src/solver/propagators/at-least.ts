import type { Engine } from '../core/engine.js';
import { FAIL, STAY, type Watcher } from '../core/propagator.js';
import type { Store } from '../core/store.js';
import { type Event, mirror, type View } from '../core/view.js';
import type { Watches } from '../core/watches.js';

/**
 * At least `needed` of more than that many unfixed literals are true; a clause when one is needed. Domain consistent.
 * It watches `needed + 1` literals that are not false, and sleeps through whatever happens to the others.
 */
export class AtLeast implements Watcher {
  private readonly store: Store;
  private readonly watches: Watches;
  /** In the watches' memory: the literals, watched ones first, then where the last search for another one ended. */
  private readonly first: number;
  private readonly end: number;

  constructor(
    { store, watches }: Engine,
    readonly scope: readonly View[],
    private readonly needed: number,
  ) {
    this.store = store;
    this.watches = watches;
    this.first = watches.remember(scope);
    this.end = watches.remember([this.first + needed + 1]);
    const id = watches.register(this);
    for (let i = 0; i <= needed; i++) watches.add(mirror(scope[i]), id, this.first + i);
  }

  wake(watch: number): Event {
    const { store, first, end, needed } = this;
    const { memory } = this.watches;
    if (needed === 1 && store.isTrue(memory[watch === first ? first + 1 : first])) return STAY;
    const spare = first + needed + 1;
    let at = memory[end];
    for (let left = end - spare; left > 0; left--) {
      const literal = memory[at];
      if (!store.isFalse(literal)) {
        memory[at] = memory[watch];
        memory[watch] = literal;
        memory[end] = at;
        return mirror(literal);
      }
      if (++at === end) at = spare;
    }
    for (at = first; at < spare; at++) if (at !== watch && !store.setTrue(memory[at])) return FAIL;
    return STAY;
  }
}
