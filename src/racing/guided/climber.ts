// Hill climbing on instances, with restarts. A move changes one data item of the current instance, and the result
// becomes the current instance if its `closeness` is greater. Closeness is the logarithm of a ratio of times.
//
// Moves are chosen by adaptive operator selection. An item is drawn in proportion to the square of the mean change that
// it has caused, and a kind of move in proportion to the square of its mean gain on that item.
import { pickWeighted, type Random } from '../../support/random.js';
import type { Move, Outcome } from '../tuner.js';
import type { Point } from './basis.js';

/** A move changes at least this share of an item's values. The share is drawn on a log scale. */
const LEAST_MOVE_SHARE = 0.06;
/** A move changes at most this share of an item's values. */
const MOST_MOVE_SHARE = 0.6;
/** After this many moves in a row without an improvement, the climb restarts from another instance. */
const RESTART_AFTER_FAILURES = 40;
/** Each failed move lowers the closeness to beat by this much, in case the current instance had a lucky timing. */
const THRESHOLD_DECAY = 0.005;
/** This share of the failures still counts when the climb moves to an instance that is no closer than its parent. */
const FAILURES_KEPT_ON_SWITCH = 0.5;
/** Before any evidence, a move is taken to change the closeness by this much. */
const PRIOR_EFFECT = 0.1;
/** Items and kinds of move are drawn in proportion to this power of their mean effect. */
const SELECTION_POWER = 2;
/** While some item has not been changed yet, a move goes to such an item with this probability. */
const UNTRIED_ITEM_CHANCE = 0.5;
/** This many of the closest instances are kept to restart from. */
const RESTART_POOL_SIZE = 20;

/** An instance, given by the id of its trial, and its closeness. */
interface Position {
  readonly id: number;
  readonly point: Point;
  readonly closeness: number;
}

/** A trial that changes an instance. */
export interface Step {
  readonly from: Position;
  readonly move: Move;
  /** The closeness that the step had to beat when it began. */
  readonly threshold: number;
}

/** Keeps a mean for each key. A prior value counts as one more observation. */
class SmoothedMeans {
  private readonly tallies = new Map<string, { total: number; count: number }>();

  get keys(): string[] {
    return [...this.tallies.keys()];
  }

  add(key: string, value: number): void {
    const { total, count } = this.tallies.get(key) ?? { total: 0, count: 0 };
    this.tallies.set(key, { total: total + value, count: count + 1 });
  }

  of(key: string, prior: number): number {
    const { total, count } = this.tallies.get(key) ?? { total: 0, count: 0 };
    return (total + prior) / (count + 1);
  }
}

export class Climber {
  private current?: Position;
  /** The instances that no climb has started from yet, with the closest first. */
  private starts: readonly Position[] = [];
  private failures = 0;
  /** A move that has just worked is made again. */
  private repeated?: Move;
  /** For each data item, the mean absolute change in closeness that its moves caused. */
  private readonly effects = new SmoothedMeans();
  /** The mean gain in closeness for each kind of move. A loss counts as no gain. */
  private readonly kindGains = new SmoothedMeans();
  /** The same mean for each pair of a kind and an item. */
  private readonly gains = new SmoothedMeans();
  private hasNothingToMove = false;
  private knowsAllItems = false;

  constructor(private readonly kinds: readonly string[]) {}

  /** Records an instance that no move made. The climb restarts from it if it is closer than the current instance. */
  offer(position: Position): void {
    this.starts = [...this.starts, position].sort((a, b) => b.closeness - a.closeness).slice(0, RESTART_POOL_SIZE);
    if (!this.current || position.closeness > this.current.closeness) this.restart();
  }

  get canClimb(): boolean {
    return this.current !== undefined && this.kinds.length > 0 && !this.hasNothingToMove;
  }

  /** A closeness above this is an improvement, if a second timing confirms it. */
  get threshold(): number | undefined {
    return this.current && this.current.closeness - THRESHOLD_DECAY * this.failures;
  }

  /** Proposes the next step, without changing the climber's state. */
  propose(random: Random): Step | undefined {
    const { current: from, threshold } = this;
    if (!from || threshold === undefined || !this.canClimb) return undefined;
    return { from, move: this.repeated ?? this.drawMove(random), threshold };
  }

  /** Call this when a step becomes a trial. */
  begin(): void {
    this.repeated = undefined;
  }

  /** Records the outcome of a step. `isFinished` says that the instance was accepted and that this climb is over. */
  end(
    { from, move, threshold }: Step,
    id: number,
    { closeness, movedItem = move.item }: Outcome,
    isFinished: boolean,
  ): void {
    const change = (closeness ?? from.closeness) - from.closeness;
    this.hasNothingToMove = movedItem === undefined && closeness === undefined && this.effects.keys.length === 0;
    const gain = Math.max(0, change);
    this.kindGains.add(move.kind, gain);
    if (movedItem !== undefined) {
      this.knowsAllItems ||= move.tried?.includes(movedItem) === true;
      this.effects.add(movedItem, Math.abs(change));
      this.gains.add(`${move.kind} ${movedItem}`, gain);
    }
    const { current } = this;
    const isCloser =
      closeness !== undefined && closeness > (from === current ? threshold : (current?.closeness ?? threshold));
    if (isCloser && change > 0) this.repeated = { kind: move.kind, item: movedItem, share: move.share };
    if (isFinished) this.restart();
    else if (isCloser) {
      this.current = { id, point: from.point, closeness };
      this.failures = change > 0 ? 0 : this.failures * FAILURES_KEPT_ON_SWITCH;
    } else if (++this.failures >= RESTART_AFTER_FAILURES) this.restart();
  }

  private restart(): void {
    [this.current, ...this.starts] = this.starts;
    this.failures = 0;
  }

  /**
   * Only the source knows the data items. A move that names no item lets the source choose, and the outcome names its
   * choice.
   */
  private drawMove(random: Random): Move {
    const tried = this.effects.keys;
    const triesNew = tried.length === 0 || (!this.knowsAllItems && random() < UNTRIED_ITEM_CHANCE);
    const item = triesNew ? undefined : pickByEffect(random, tried, (one) => this.effects.of(one, PRIOR_EFFECT));
    const kind = pickByEffect(random, this.kinds, (one) => {
      const usual = this.kindGains.of(one, PRIOR_EFFECT);
      return item === undefined ? usual : this.gains.of(`${one} ${item}`, (usual + PRIOR_EFFECT) / 2);
    });
    return {
      kind,
      ...(triesNew ? { tried } : { item }),
      share: LEAST_MOVE_SHARE * (MOST_MOVE_SHARE / LEAST_MOVE_SHARE) ** random(),
    };
  }
}

/** Draws one choice, and favours those with a greater mean effect. */
function pickByEffect<Choice>(
  random: Random,
  choices: readonly Choice[],
  meanEffect: (choice: Choice) => number,
): Choice {
  const weights = choices.map((choice) => meanEffect(choice) ** SELECTION_POWER);
  return choices[pickWeighted(weights, random)];
}
