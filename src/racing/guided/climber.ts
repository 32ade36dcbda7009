// Hill climbing on instances. It changes the instance that came closest, and goes on from the result if that is closer.
import { pickWeighted, type Random } from '../../support/random.js';
import type { Move, Outcome } from '../tuner.js';
import type { Point } from './basis.js';

/** A move changes a share of an item's values between these two, drawn on a log scale. */
const [LEAST_SHARE, MOST_SHARE] = [0.06, 0.6];
/** After so many moves in a row that came no closer, the climb starts again from another instance. */
const PATIENCE = 40;
/** Each of those moves lowers the mark to beat by this much, in case that mark was a lucky timing. */
const MARK_DECAY = 0.005;
/** Before any evidence, a move is taken to change the closeness by this much. */
const PRIOR_EFFECT = 0.1;
/** This share of the moves goes to an item that has had none, while there is one. */
const NEW_ITEMS = 0.5;
/** So many instances are kept as places to start from. */
const STARTS = 20;

/** An instance, and how close it came. */
interface Position {
  readonly id: number;
  readonly point: Point;
  readonly closeness: number;
}

/** A trial that changes an instance. */
export interface Step {
  readonly from: Position;
  readonly move: Move;
  /** The climber's mark when the step began. */
  readonly mark: number;
}

/** The mean of some values, which starts at a prior that counts as one more. */
class Means {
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
  /** Instances that were drawn and have not been climbed from, the closest first. */
  private starts: readonly Position[] = [];
  private failures = 0;
  /** A move that has just worked is made again. */
  private repeated?: Move;
  /** By data item: how much a change to it moved the closeness, either way. */
  private readonly effects = new Means();
  /** How much closer moves came: by their kind, and by their kind and item. */
  private readonly kindGains = new Means();
  private readonly gains = new Means();
  private hasNothingToMove = false;
  private knowsAllItems = false;

  constructor(private readonly kinds: readonly string[]) {}

  /** Takes in a drawn instance. The climb moves there if it is closer than the climb has come. */
  offer(position: Position): void {
    this.starts = [...this.starts, position].sort((a, b) => b.closeness - a.closeness).slice(0, STARTS);
    if (!this.current || position.closeness > this.current.closeness) this.startAgain();
  }

  get canClimb(): boolean {
    return this.current !== undefined && this.kinds.length > 0 && !this.hasNothingToMove;
  }

  /** A result above this is an improvement, if a second timing bears that out. */
  get mark(): number | undefined {
    return this.current && this.current.closeness - MARK_DECAY * this.failures;
  }

  /** Changes nothing. */
  propose(random: Random): Step | undefined {
    const { current: from, mark } = this;
    if (!from || mark === undefined || !this.canClimb) return undefined;
    return { from, move: this.repeated ?? this.drawMove(random), mark };
  }

  /** Call this when a step becomes a trial. */
  begin(): void {
    this.repeated = undefined;
  }

  /** `hasArrived` says that the result is all that was wanted, so that this climb is over. */
  end(
    { from, move, mark }: Step,
    id: number,
    { closeness, movedItem = move.item }: Outcome,
    hasArrived: boolean,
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
    const isCloser = closeness !== undefined && closeness > (from === current ? mark : (current?.closeness ?? mark));
    if (isCloser && change > 0) this.repeated = { kind: move.kind, item: movedItem, share: move.share };
    if (hasArrived) this.startAgain();
    else if (isCloser) {
      this.current = { id, point: from.point, closeness };
      this.failures = change > 0 ? 0 : this.failures / 2;
    } else if (++this.failures >= PATIENCE) this.startAgain();
  }

  private startAgain(): void {
    [this.current, ...this.starts] = this.starts;
    this.failures = 0;
  }

  /** Only the source knows the items, so a move without one lets it choose, and the outcome names its choice. */
  private drawMove(random: Random): Move {
    const tried = this.effects.keys;
    const triesNew = tried.length === 0 || (!this.knowsAllItems && random() < NEW_ITEMS);
    const item = triesNew ? undefined : weighted(random, tried, (one) => this.effects.of(one, PRIOR_EFFECT));
    const kind = weighted(random, this.kinds, (one) => {
      const usual = this.kindGains.of(one, PRIOR_EFFECT);
      return item === undefined ? usual : this.gains.of(`${one} ${item}`, (usual + PRIOR_EFFECT) / 2);
    });
    return { kind, ...(triesNew ? { tried } : { item }), share: LEAST_SHARE * (MOST_SHARE / LEAST_SHARE) ** random() };
  }
}

/** One of some choices, each in proportion to the square of its promise. */
function weighted<Choice>(random: Random, choices: readonly Choice[], promise: (choice: Choice) => number): Choice {
  const weights = choices.map((choice) => promise(choice) ** 2);
  return choices[pickWeighted(weights, random)];
}
