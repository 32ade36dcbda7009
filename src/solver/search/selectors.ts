import { type Random, randomInteger } from '../../support/random.js';
import type { Engine } from '../core/engine.js';
import type { Numbers, Slot } from '../core/numbers.js';
import type { Store } from '../core/store.js';
import { type View, variableOf } from '../core/view.js';
import type { Variable } from '../model.js';

export const NONE = -1;

/** Picks the next variable of a phase. */
export interface Selector {
  /** An unfixed variable, or NONE. */
  select(): View;
  /** Called at the root, before the first decision and after each restart. */
  restart(): void;
}

export function shuffle(views: Int32Array, random: Random): void {
  for (let i = views.length - 1; i > 0; i--) {
    const other = randomInteger(random, 0, i);
    const view = views[i];
    views[i] = views[other];
    views[other] = view;
  }
}

/** The first unfixed variable, in an order that is shuffled at each restart when `random` is given. */
export class InOrder implements Selector {
  private readonly store: Store;
  private readonly numbers: Numbers;

  constructor(
    engine: Engine,
    private readonly views: Int32Array,
    /** Everything before this position is fixed. */
    private readonly cursor: Slot,
    private readonly random: Random | undefined,
  ) {
    this.store = engine.store;
    this.numbers = engine.numbers;
  }

  restart(): void {
    if (this.random) shuffle(this.views, this.random);
    this.numbers.set(this.cursor, 0);
  }

  select(): View {
    const { store, views } = this;
    let at = this.numbers.get(this.cursor) | 0;
    while (at < views.length && store.isFixed(views[at])) at++;
    this.numbers.set(this.cursor, at);
    return at < views.length ? views[at] : NONE;
  }
}

/** The unfixed variable with the least score, the first among equals. A tournament tree replays only what changed. */
export class BestScore implements Selector {
  private readonly scores: Float64Array;
  /** Node `k` holds the better of nodes `2k` and `2k + 1`; the leaves are the positions. */
  private readonly winners: Int32Array;
  private readonly stale: Int32Array;
  private readonly isStale: Uint8Array;
  private staleCount = 0;
  private built = false;

  constructor(
    private readonly store: Store,
    private readonly views: Int32Array,
    /** The position of each variable in its own phase. */
    private readonly positions: Int32Array,
    private readonly score: (x: View) => number,
    private readonly random: Random | undefined,
  ) {
    this.scores = new Float64Array(views.length);
    this.winners = new Int32Array(2 * views.length);
    this.stale = new Int32Array(views.length);
    this.isStale = new Uint8Array(views.length);
  }

  restart(): void {
    this.built = false;
  }

  /** Put off until the phase is reached, which auxiliary variables seldom are. */
  private build(): void {
    const { views, winners } = this;
    this.built = true;
    if (this.random) shuffle(views, this.random);
    for (let position = 0; position < views.length; position++) {
      this.positions[variableOf(views[position])] = position;
      this.scores[position] = this.scoreAt(position);
      winners[views.length + position] = position;
    }
    for (let node = views.length - 1; node > 0; node--) winners[node] = this.play(node);
    this.isStale.fill(0);
    this.staleCount = 0;
  }

  /** The score of a variable of this phase may have changed. */
  touch(variable: Variable): void {
    if (!this.built) return;
    const position = this.positions[variable];
    if (this.isStale[position] === 1) return;
    this.isStale[position] = 1;
    this.stale[this.staleCount++] = position;
  }

  select(): View {
    const { views, winners, scores } = this;
    if (!this.built) this.build();
    while (this.staleCount > 0) {
      const position = this.stale[--this.staleCount];
      this.isStale[position] = 0;
      const score = this.scoreAt(position);
      if (score === scores[position]) continue;
      scores[position] = score;
      for (let node = (views.length + position) >> 1; node > 0; node >>= 1) {
        const winner = this.play(node);
        if (winner === winners[node] && winner !== position) break;
        winners[node] = winner;
      }
    }
    return scores[winners[1]] === Number.POSITIVE_INFINITY ? NONE : views[winners[1]];
  }

  private scoreAt(position: number): number {
    const x = this.views[position];
    return this.store.isFixed(x) ? Number.POSITIVE_INFINITY : this.score(x);
  }

  private play(node: number): number {
    const { scores } = this;
    const a = this.winners[2 * node];
    const b = this.winners[2 * node + 1];
    return scores[a] < scores[b] || (scores[a] === scores[b] && a < b) ? a : b;
  }
}
