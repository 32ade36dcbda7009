import { TooLargeError } from '../../support/errors.js';
import { grown } from './arrays.js';
import type { Event } from './view.js';

/**
 * What the engine does at an event of a view `x`, with up to three arguments `a`, `b` and `c`. The commonest small
 * constraints are nothing but rules, so they cost no object and no queueing. A rule's number must fit in four bits.
 */
export const Rule = {
  /** `x + a <= b` */
  pair: 0,
  /** `x + a + b <= c` */
  triple: 1,
  /** Takes factor number `b` times the rise of `x` from the slack in slot `a`; schedules `c` below the next slot. */
  slack: 2,
  /** `x >= c` implies `a >= b`. */
  implies: 3,
  /** Schedules propagator `a`. */
  schedule: 4,
  /** Notifies listener `a` with tag `b`. */
  notify: 5,
  /** The literal `x` implies `a != b`. */
  excludes: 6,
  /** The fixed or removed value being `b` implies the literal `a`. */
  onValue: 7,
  /** `a` loses the fixed or removed value plus `b`. */
  removes: 8,
  /** `c <= a` or `c <= b` */
  either: 9,
  /** Schedules propagator `b` when `x` has lost a value whose bit is set in slot `a`. */
  supports: 10,
  /** The literal `c` implies `x + a <= b`. */
  pairIf: 11,
  /** The literal `x` implies `a + b <= c`. */
  thenPair: 12,
  /** The literal `c` implies `x != a + b`. */
  differsIf: 13,
  /** The literal `x` implies `a != b + c`. */
  thenDiffers: 14,
  /** The literal `c` is false once `x = a + b` is ruled out. */
  equalsIf: 15,
} as const;

export type Rule = (typeof Rule)[keyof typeof Rule];

/** An event and a rule's number share one word. */
const MAX_EVENTS = 2 ** 28;

/** Collects rules in any order, then lays them out by event. */
export class RuleTable {
  /** The rules of an event lie from `starts[event]` to `starts[event + 1]` in `rules`, four numbers each. */
  starts = new Int32Array(0);
  rules: Int32Array = new Int32Array(1024);
  private size = 0;

  add(event: Event, rule: Rule, a: number, b: number, c: number): void {
    const at = this.size;
    if (at === this.rules.length) this.rules = grown(this.rules, at + 4);
    const { rules } = this;
    rules[at] = (event << 4) | rule;
    rules[at + 1] = a;
    rules[at + 2] = b;
    rules[at + 3] = c;
    this.size = at + 4;
  }

  layOut(eventCount: number): void {
    if (eventCount > MAX_EVENTS) throw new TooLargeError(`the solver holds at most ${MAX_EVENTS / 4} variables`);
    const { rules: added, size } = this;
    const starts = new Int32Array(eventCount + 1);
    for (let at = 0; at < size; at += 4) starts[added[at] >>> 4] += 4;
    for (let event = 1; event <= eventCount; event++) starts[event] += starts[event - 1];
    const rules = new Int32Array(size);
    for (let at = size - 4; at >= 0; at -= 4) {
      const event = added[at] >>> 4;
      const to = starts[event] - 4;
      starts[event] = to;
      rules[to] = added[at] & 15;
      rules[to + 1] = added[at + 1];
      rules[to + 2] = added[at + 2];
      rules[to + 3] = added[at + 3];
    }
    this.starts = starts;
    this.rules = rules;
  }
}
