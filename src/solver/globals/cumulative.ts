import type { Engine } from '../core/engine.js';
import { mirror, type View, viewOf } from '../core/view.js';
import { postAtLeast } from '../primitives.js';
import { BasePropagator } from '../propagators/base.js';
import type { Variable, Variables } from '../variables.js';
import type { Global } from './global.js';

/** At no time do the running tasks demand more than `capacity`. No duration, demand or capacity is negative. */
export const cumulative: Global<{
  readonly kind: 'cumulative';
  readonly starts: Variables;
  readonly durations: Variables;
  readonly demands: Variables;
  readonly capacity: Variable;
}> = {
  variablesOf: ({ starts, durations, demands, capacity }) => [...starts, ...durations, ...demands, capacity],
  holds(constraint, value) {
    const [starts, durations, demands] = [constraint.starts, constraint.durations, constraint.demands].map((list) =>
      list.map(value),
    );
    const capacity = value(constraint.capacity);
    const loadAt = (time: number): number =>
      demands.reduce(
        (load, demand, i) => (starts[i] <= time && time < starts[i] + durations[i] ? load + demand : load),
        0,
      );
    return (
      [capacity, ...durations, ...demands].every((x) => x >= 0) && starts.every((time) => loadAt(time) <= capacity)
    );
  },
  post(engine, { starts, durations, demands, capacity }, guard) {
    for (const x of [...durations, ...demands, capacity]) postAtLeast(engine, viewOf(x), 0, guard);
    new Cumulative(engine, starts.map(viewOf), durations.map(viewOf), demands.map(viewOf), viewOf(capacity), guard);
  },
};

/**
 * The running tasks never demand more than the capacity, by time-tabling: the parts that tasks cover wherever they
 * start add up to a profile, and a task is pushed off every stretch of it that leaves too little room.
 */
class Cumulative extends BasePropagator {
  /** Stretch `k` of the profile lasts from `times[k]` to `times[k + 1]` and has height `heights[k]`. */
  private readonly times: Float64Array;
  private readonly heights: Float64Array;
  private timeCount = 0;
  /** The part of each task that is in the profile: from, to and demand. */
  private readonly parts: Float64Array;

  constructor(
    engine: Engine,
    private readonly starts: readonly View[],
    private readonly durations: readonly View[],
    private readonly demands: readonly View[],
    private readonly capacity: View,
    guard: View,
  ) {
    super(engine, starts, { guard, cost: 32 + starts.length ** 2 });
    this.times = new Float64Array(2 * starts.length);
    this.heights = new Float64Array(2 * starts.length);
    this.parts = new Float64Array(3 * starts.length);
    for (const x of starts) engine.onBounds(x, this.id);
    for (const x of [...durations, ...demands, mirror(capacity)]) engine.onMin(x, this.id);
  }

  propagate(): boolean {
    const peak = this.buildProfile();
    if (!this.store.setMin(this.capacity, peak)) return false;
    for (let task = 0; task < this.starts.length; task++) if (!this.fit(task, peak)) return false;
    return true;
  }

  /** Returns the greatest height. */
  private buildProfile(): number {
    const { store, starts, heights, parts } = this;
    this.timeCount = 0;
    for (let task = 0; task < starts.length; task++) {
      const from = store.max(starts[task]);
      const to = store.min(starts[task]) + store.min(this.durations[task]);
      const demand = from < to ? store.min(this.demands[task]) : 0;
      parts[3 * task] = from;
      parts[3 * task + 1] = to;
      parts[3 * task + 2] = demand;
      if (demand > 0) {
        this.addStep(from, demand);
        this.addStep(to, -demand);
      }
    }
    let peak = 0;
    for (let k = 0; k < this.timeCount; k++) {
      if (k > 0) heights[k] += heights[k - 1];
      peak = Math.max(peak, heights[k]);
    }
    return peak;
  }

  private addStep(time: number, step: number): void {
    const { times, heights } = this;
    const at = this.countUpTo(time);
    if (at > 0 && times[at - 1] === time) {
      heights[at - 1] += step;
      return;
    }
    for (let k = this.timeCount++; k > at; k--) {
      times[k] = times[k - 1];
      heights[k] = heights[k - 1];
    }
    times[at] = time;
    heights[at] = step;
  }

  /** How many of the profile's times are at most `time`. */
  private countUpTo(time: number): number {
    let low = 0;
    for (let high = this.timeCount; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private fit(task: number, peak: number): boolean {
    const { store, times } = this;
    const start = this.starts[task];
    const demand = this.demands[task];
    const duration = store.min(this.durations[task]);
    const capacity = store.max(this.capacity);
    if (duration === 0 || peak + store.max(demand) <= capacity) return true;
    if (store.isFixed(start) && store.isFixed(demand) && this.parts[3 * task + 2] > 0) return true;
    const room = capacity - store.min(demand);
    const stretches = this.timeCount - 1;
    let earliest = store.min(start);
    for (let k = Math.max(0, this.countUpTo(earliest) - 1); k < stretches && times[k] < earliest + duration; k++) {
      if (this.others(task, k) > room) earliest = times[k + 1];
    }
    let latest = store.max(start);
    for (let k = Math.min(stretches, this.countUpTo(latest + duration - 1)) - 1; k >= 0 && times[k + 1] > latest; k--) {
      if (this.others(task, k) > room) latest = times[k] - duration;
    }
    let busiest = 0;
    for (let k = Math.max(0, this.countUpTo(latest) - 1); k < stretches && times[k] < earliest + duration; k++) {
      if (latest < earliest + duration) busiest = Math.max(busiest, this.others(task, k));
    }
    return store.setMin(start, earliest) && store.setMax(start, latest) && store.setMax(demand, capacity - busiest);
  }

  /** The height of a stretch without the task's own part. */
  private others(task: number, stretch: number): number {
    const { parts } = this;
    const time = this.times[stretch];
    const own = parts[3 * task] <= time && time < parts[3 * task + 1] ? parts[3 * task + 2] : 0;
    return this.heights[stretch] - own;
  }
}
