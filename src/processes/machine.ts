// What a run records about the machine that timed it.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { median } from 'simple-statistics';
import { type Clock, DEFAULT_CLOCK, Timer } from './clock.js';
import { cpuQuota } from './control-groups.js';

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

/** The fast cores that this process may run on, or fewer under a container's CPU quota. */
export function usableCores(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota()), fastCores()));
}

/** Apple silicon also has efficiency cores, on which a solver is several times slower. Elsewhere every core counts. */
function fastCores(): number {
  if (process.platform !== 'darwin') return Number.POSITIVE_INFINITY;
  const sysctl = (name: string) => Number(spawnSync('/usr/sbin/sysctl', ['-n', name], { encoding: 'utf8' }).stdout);
  // An Intel Mac has one performance level, or does not know the name.
  return (sysctl('hw.nperflevels') > 1 && sysctl('hw.perflevel0.physicalcpu')) || Number.POSITIVE_INFINITY;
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
