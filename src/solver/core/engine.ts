import type { Range } from '../variables.js';
import { applyGuardedRule } from './binary.js';
import { Numbers, type Slot } from './numbers.js';
import type { Listener, Propagator } from './propagator.js';
import { Queue } from './queue.js';
import { Rule, RuleTable } from './rules.js';
import { Store } from './store.js';
import { type Event, fixEvent, holeEvent, mirror, type View } from './view.js';
import { Watches } from './watches.js';

export type Propagation = 'fixpoint' | 'failure' | 'timeLimit';

export interface Traits {
  /** The engine runs the propagator only while this literal is true. */
  readonly guard?: View;
  /** Roughly the steps of one run. Costly propagators run last. */
  readonly cost?: number;
  /** A second run straight after the first would prune nothing. */
  readonly idempotent?: boolean;
}

const STEPS_BETWEEN_CLOCK_READS = 20_000;
const NO_SCOPE: readonly View[] = [];

/** Runs rules, watches and propagators to a fixpoint. The store's trail doubles as the queue of events. */
export class Engine {
  readonly store: Store;
  readonly numbers = new Numbers();
  readonly watches = new Watches();
  /** A literal that is always true. */
  readonly truth: View;
  /** The `performance.now()` at which propagation gives up. */
  private deadline = Number.POSITIVE_INFINITY;
  private secondsLeft: (() => number) | undefined = undefined;
  /** After a failure: the variables of the propagator at fault, the last event, and the other side of a failed rule. */
  failedScope = NO_SCOPE;
  lastEvent: Event = 0;
  failedTarget: View = 0;

  private readonly table = new RuleTable();
  private readonly propagators: Propagator[] = [];
  private readonly listeners: Listener[] = [];
  private readonly guards: View[] = [];
  private readonly slackGuards: View[] = [];
  private readonly costs: number[] = [];
  private readonly idempotent: boolean[] = [];
  private readonly factors: number[] = [];
  private readonly factorNumbers = new Map<number, number>();
  private queue = new Queue([]);
  /** The trail before this point has been handled. */
  private head = 0;
  /** An idempotent propagator stays out of the queue until its own events are handled. */
  private held = -1;
  private stepsLeft = Number.POSITIVE_INFINITY;
  private fuel = 0;

  constructor(domains: readonly (readonly Range[])[]) {
    this.store = new Store(domains.length);
    for (const domain of domains) this.store.add(domain);
    this.truth = this.store.add([[1, 1]]);
  }

  /** Returns the number by which the propagator subscribes. */
  add(propagator: Propagator, { guard = this.truth, cost = 4, idempotent = false }: Traits = {}): number {
    const id = this.propagators.push(propagator) - 1;
    this.guards.push(guard);
    this.slackGuards.push(guard);
    this.costs.push(Math.min(cost, STEPS_BETWEEN_CLOCK_READS));
    this.idempotent.push(idempotent);
    this.onMin(guard, id);
    return id;
  }

  listen(event: Event, listener: Listener, tag: number): void {
    if (this.store.isFixed(event & ~3)) return;
    if (this.listeners.at(-1) !== listener) this.listeners.push(listener);
    this.rule(event, Rule.notify, this.listeners.length - 1, tag);
  }

  /** Schedules `id` when `x`, declared within 0..31, loses a value whose bit is set in `watched`. */
  watchValues(x: View, watched: Slot, id: number): void {
    if (this.store.isFixed(x)) return;
    for (const event of [x, mirror(x), holeEvent(x)]) this.rule(event, Rule.supports, watched, id);
  }

  rule(event: Event, rule: Rule, a: number, b = 0, c = 0): void {
    if (event === fixEvent(event)) this.store.reportFix(event);
    this.table.add(event, rule, a, b, c);
  }

  onMin(x: View, id: number): void {
    this.subscribe(x, id);
  }

  onBounds(x: View, id: number): void {
    this.onMin(x, id);
    this.onMin(mirror(x), id);
  }

  onDomain(x: View, id: number): void {
    this.onBounds(x, id);
    if (!this.store.isBoolean(x)) this.subscribe(holeEvent(x), id);
  }

  onFix(x: View, id: number): void {
    if (this.store.isBoolean(x)) this.onBounds(x, id);
    else this.subscribe(fixEvent(x), id);
  }

  /**
   * Keeps a slack equal to a constant less `factor * min(x)`, and schedules `id` when it is below the next slot. A
   * negative slack is a failure while `guard` is true.
   */
  trackSlack(x: View, factor: number, slack: Slot, id: number, guard: View): void {
    this.slackGuards[id] = guard;
    let number = this.factorNumbers.get(factor);
    if (number === undefined) {
      number = this.factors.push(factor) - 1;
      this.factorNumbers.set(factor, number);
    }
    this.rule(x, Rule.slack, slack, number, id);
  }

  limitTime(deadline: number, secondsLeft?: () => number, steps = Number.POSITIVE_INFINITY): void {
    this.stepsLeft = steps;
    this.deadline = deadline;
    this.secondsLeft = secondsLeft;
    this.fuel = STEPS_BETWEEN_CLOCK_READS;
  }

  private putOffDeadline(): boolean {
    const seconds = this.secondsLeft?.() ?? 0;
    this.deadline = performance.now() + 1000 * seconds;
    return seconds > 0;
  }

  /** Accounts for work that the engine cannot see, so that it reads the clock in time. */
  spend(steps: number): void {
    this.fuel -= steps;
  }

  schedule(id: number): void {
    this.queue.add(id);
  }

  /** Ends construction, and queues every rule and propagator. */
  start(): void {
    const { store, table } = this;
    const eventCount = 4 * store.variableCount;
    table.layOut(eventCount);
    this.watches.layOut(eventCount);
    this.queue = new Queue(this.costs);
    for (let id = 0; id < this.propagators.length; id++) this.queue.add(id);
    for (let event = 0; event < eventCount; event++) {
      const happened = (event & 2) === 0 || (event === fixEvent(event) && store.isFixed(event & ~3));
      if (happened && table.starts[event] < table.starts[event + 1]) store.record(event, 0);
    }
    // A second sweep backwards settles a chain of inequalities in linear time, whichever way it runs.
    for (let at = store.trailSize - 2; at >= 0; at -= 2) {
      const event = store.trail[at];
      if ((event & 2) === 0 && !store.isBoolean(event)) store.record(event, 0);
    }
  }

  /** How many rules mention a variable. */
  degree(x: View): number {
    return (this.table.starts[x + 4] - this.table.starts[x]) >> 2;
  }

  /** Makes the present fixpoint the root that every search starts from. */
  commit(): void {
    this.store.trailSize = 0;
    this.head = 0;
    this.watches.save();
  }

  undoTo(trailMark: number, numbersMark: number): void {
    this.store.undoTo(trailMark);
    this.numbers.undoTo(numbersMark);
    this.head = trailMark;
    this.lastEvent = this.truth;
    this.releaseHeld();
    this.queue.clear();
  }

  /** After `timeLimit`, another call carries on as if there had been no break. */
  propagate(): Propagation {
    const { store, queue } = this;
    const start = this.head;
    let compactAt = start + 2 ** 20 + 16 * store.variableCount;
    this.failedScope = NO_SCOPE;
    for (;;) {
      if (--this.fuel < 0) {
        this.stepsLeft -= STEPS_BETWEEN_CLOCK_READS - this.fuel;
        if (this.stepsLeft < 0) return 'timeLimit';
        if (performance.now() >= this.deadline && !this.putOffDeadline()) return 'timeLimit';
        this.fuel = STEPS_BETWEEN_CLOCK_READS;
        // Bounds that creep towards each other would otherwise fill the memory with their trail.
        if (this.head > compactAt) {
          this.head = store.compact(start, this.head);
          compactAt = Math.max(compactAt, 2 * this.head - start);
        }
      }
      if (this.head < store.trailSize) {
        if (!this.handleEvents()) return 'failure';
        continue;
      }
      this.releaseHeld();
      const id = queue.take();
      if (id < 0) return 'fixpoint';
      if (this.idempotent[id]) this.held = id;
      else queue.release(id);
      if (!store.isTrue(this.guards[id])) continue;
      this.fuel -= this.costs[id];
      if (!this.propagators[id].propagate()) {
        this.failedScope = this.propagators[id].scope;
        this.failedTarget = this.lastEvent;
        return 'failure';
      }
    }
  }

  private subscribe(event: Event, id: number): void {
    if (!this.store.isFixed(event & ~3)) this.rule(event, Rule.schedule, id);
  }

  private releaseHeld(): void {
    if (this.held >= 0) this.queue.release(this.held);
    this.held = -1;
  }

  /** Handles events until none is left or the fuel runs out. Case labels are literals so that V8 makes a jump table. */
  private handleEvents(): boolean {
    const { store, numbers, queue, factors } = this;
    const { cells } = store;
    const { starts, rules } = this.table;
    const { heads } = this.watches;
    const { values } = numbers;
    let { head, fuel } = this;
    let event = 0;
    do {
      event = store.trail[head];
      const detail = store.trail[head + 1];
      head += 2;
      const end = starts[event + 1];
      let at = starts[event];
      fuel -= 1 + ((end - at) >> 2);
      const min = cells[event];
      for (; at < end; at += 4) {
        const a = rules[at + 1];
        const b = rules[at + 2];
        let view = a;
        let bound: number;
        switch (rules[at]) {
          case 0 satisfies typeof Rule.pair:
            view = a ^ 1;
            bound = 1 + min - b;
            break;
          case 1 satisfies typeof Rule.triple: {
            const base = 1 + min - rules[at + 3];
            const other = base + cells[a];
            if (other > cells[b ^ 1] && !store.raise(b ^ 1, other)) return this.fail(event, b);
            view = a ^ 1;
            bound = base + cells[b];
            break;
          }
          case 2 satisfies typeof Rule.slack: {
            const slack = values[a] - factors[b] * (detail >>> 0);
            numbers.set(a, slack);
            if (slack >= values[a + 2]) continue;
            const id = rules[at + 3];
            if (slack < 0 && cells[this.slackGuards[id]] > 0) return this.failIn(this.propagators[id], event);
            queue.add(id);
            continue;
          }
          case 3 satisfies typeof Rule.implies:
            if (min < rules[at + 3]) continue;
            bound = b;
            break;
          case 4 satisfies typeof Rule.schedule:
            queue.add(a);
            continue;
          case 5 satisfies typeof Rule.notify:
            fuel -= 32;
            if (this.listeners[a].notify(b)) continue;
            return this.failIn(this.listeners[a], event);
          case 6 satisfies typeof Rule.excludes:
            if (min < 1 || store.remove(a, b)) continue;
            return this.fail(event, a);
          case 7 satisfies typeof Rule.onValue:
            if ((event & 1 ? detail : cells[event - 2]) !== b) continue;
            bound = 1;
            break;
          case 8 satisfies typeof Rule.removes:
            if (store.remove(a, (event & 1 ? detail : cells[event - 2]) + b)) continue;
            return this.fail(event, a);
          case 9 satisfies typeof Rule.either: {
            const c = rules[at + 3];
            const higher = cells[a ^ 1] < cells[b ^ 1] ? a : b;
            if (!store.setMin(c ^ 1, cells[higher ^ 1])) return this.fail(event, c);
            bound = cells[c];
            if (bound <= store.max(a ^ b ^ higher)) continue;
            view = higher;
            break;
          }
          case 10 satisfies typeof Rule.supports: {
            const lost = event & 2 ? 1 << detail : event & 1 ? -2 << (1 - min) : ~(-1 << min);
            if ((values[a] & lost) !== 0) queue.add(b);
            continue;
          }
          default:
            if (applyGuardedRule(store, rules[at], event, a, b, rules[at + 3])) continue;
            return this.fail(event, a);
        }
        if (bound > cells[view] && !store.raise(view, bound)) return this.fail(event, view);
      }
      // The bound events queued by `start` are for the rules alone: nothing rose.
      if (heads[event] !== 0 && (detail !== 0 || event & 2)) {
        fuel -= 16;
        const failed = this.watches.fire(event);
        if (failed) return this.failIn(failed, event);
      }
    } while (head < store.trailSize && fuel > 0);
    this.head = head;
    this.fuel = fuel;
    this.lastEvent = event;
    return true;
  }

  private failIn({ scope }: Pick<Propagator, 'scope'>, event: Event): false {
    this.failedScope = scope;
    return this.fail(event, event);
  }

  private fail(event: Event, target: View): false {
    this.lastEvent = event;
    this.failedTarget = target;
    this.fuel -= 64;
    return false;
  }
}
