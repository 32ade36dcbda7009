import type { Event, View } from './view.js';

/**
 * Prunes the domains of one constraint. It subscribes to events when it is built, and must then change no domain.
 * Whatever it remembers that could change what it does belongs in `Numbers`, so that a search leaves no trace.
 */
export interface Propagator {
  /** The variables whose dom/wdeg weights a failure raises. */
  readonly scope: readonly View[];

  /**
   * Runs once at the start and again after any event it asked for, also one it caused, so it need not loop. Returns
   * false on failure, which it must detect at the latest when its whole scope is fixed.
   */
  propagate(): boolean;
}

/** A propagator that hears of events one by one. */
export interface Listener extends Propagator {
  /** `tag` is the number it subscribed with. Returns false on failure. */
  notify(tag: number): boolean;
}

export const STAY = -1;
export const FAIL = -2;

/** The owner of watched literals: subscriptions that move, and stay where they are on backtracking. */
export interface Watcher {
  readonly scope: readonly View[];

  /** Returns the event to move the watch to, or STAY or FAIL. */
  wake(tag: number): Event;
}
