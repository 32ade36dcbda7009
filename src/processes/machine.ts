// What a run records about the machine that timed it.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { posix } from 'node:path';
import { median } from 'simple-statistics';
import { type Clock, DEFAULT_CLOCK, Timer } from './clock.js';

export interface Machine {
  readonly cpu: string;
  readonly cores: number;
  /** Thousands of integers that one core heap-sorts in a second. The work never changes, so that runs compare. */
  readonly speed: number;
  readonly node: string;
  readonly platform: string;
}

const SORTED = 2 ** 17;
const [UNTIMED_ROUNDS, ROUNDS] = [2, 7];

const described = new Map<Clock, Machine>();

/** Takes about a tenth of a second, once. */
export function thisMachine(clock: Clock = DEFAULT_CLOCK): Machine {
  const machine = described.get(clock) ?? {
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: usableCores(),
    speed: measureSpeed(clock),
    node: process.versions.node,
    platform: `${process.platform} ${process.arch}`,
  };
  described.set(clock, machine);
  return machine;
}

/** The cores that this process may run on, or fewer under a container's CPU quota. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota())));
}

/** In cores: the tightest quota of this process's control group and those above it, in version 1 or 2. */
export function cpuQuota(root = '/'): number {
  const read = (...path: readonly string[]): string => {
    try {
      return readFileSync(posix.join(root, ...path), 'latin1').trim();
    } catch {
      return '';
    }
  };
  let least = Number.POSITIVE_INFINITY;
  for (const [, controllers, group] of read('proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    if (controllers && !controllers.split(',').includes('cpu')) continue;
    // A container often sees its own group at the top.
    const levels = group
      .split('/')
      .map((_, depth, names) => ['sys/fs/cgroup', controllers, ...names.slice(0, depth + 1)]);
    for (const folder of levels) {
      const [quota, period] = controllers
        ? [read(...folder, 'cpu.cfs_quota_us'), read(...folder, 'cpu.cfs_period_us')]
        : read(...folder, 'cpu.max').split(' ');
      if (Number(quota) > 0 && Number(period) > 0) least = Math.min(least, Number(quota) / Number(period));
    }
  }
  return least;
}

/** Like search, a heap sort is bound by branches and caches. */
function measureSpeed(clock: Clock): number {
  const values = new Int32Array(SORTED);
  const times = Array.from({ length: UNTIMED_ROUNDS + ROUNDS }, () => {
    for (let index = 0, state = 1; index < SORTED; index++) {
      state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
      values[index] = state;
    }
    const timer = new Timer(Number.POSITIVE_INFINITY, clock);
    heapSort(values);
    return timer.elapsed();
  });
  // Some systems count CPU time in steps that are longer than a round.
  return Math.round(SORTED / 1000 / Math.max(1e-3, median(times.slice(UNTIMED_ROUNDS))));
}

function heapSort(values: Int32Array): void {
  for (let top = values.length >> 1; top >= 0; top--) siftDown(values, top, values[top], values.length);
  for (let end = values.length - 1; end > 0; end--) {
    const last = values[end];
    values[end] = values[0];
    siftDown(values, 0, last, end);
  }
}

function siftDown(heap: Int32Array, top: number, value: number, size: number): void {
  let at = top;
  for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && heap[child + 1] > heap[child]) child++;
    if (heap[child] <= value) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
}
