import { openSync, readSync } from 'node:fs';

/** `net` is wall time without the wait for a core. */
export const CLOCKS = ['net', 'wall', 'cpu'] as const;
export type Clock = (typeof CLOCKS)[number];
export const DEFAULT_CLOCK = 'net';

/** Whatever its clock says, work ends after this many times its limit in wall time. */
export const WALL_CAP = 10;
/** For this long after a reading, `quickElapsed` takes the thread to have run. A wait that matters is longer. */
const FRESH_SECONDS = 0.004;

export interface Usage {
  readonly wallSeconds: number;
  readonly cpuSeconds: number;
  /** Time spent ready to run, without a core. Where the system does not say, all wall time that is not CPU time. */
  readonly waitSeconds: number;
}

export function wallLimit(seconds: number, clock: Clock): number {
  return clock === 'wall' ? seconds : WALL_CAP * seconds;
}

/** CPU time of this process so far, all threads together. */
export function ownCpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The same in every thread. */
export function nowSeconds(): number {
  return Number(process.hrtime.bigint()) / 1e9;
}

/** The wait in a thread's `schedstat`, which includes being held back by a CPU quota. Nothing if the kernel keeps none. */
export function waitIn(schedstat: string): number | undefined {
  const [, waited, turns] = schedstat.split(' ').map(Number);
  return turns > 0 ? waited / 1e9 : undefined;
}

const buffer = Buffer.alloc(80);
let schedstat: number | 'absent' | undefined;

export function mainThreadWait(): number | undefined {
  if (schedstat === 'absent') return undefined;
  try {
    schedstat ??= openSync(`/proc/self/task/${process.pid}/schedstat`, 'r');
    return waitIn(buffer.toString('latin1', 0, readSync(schedstat, buffer, 0, buffer.length, 0)));
  } catch {
    schedstat = 'absent';
    return undefined;
  }
}

/** The wall, CPU and waiting seconds for which this process's timers have been paused. Threads can share it. */
export const PAUSED = new Float64Array(new SharedArrayBuffer(3 * Float64Array.BYTES_PER_ELEMENT));

function totals(paused: Float64Array = PAUSED): Usage {
  const [wall, cpu] = [nowSeconds(), ownCpuSeconds()];
  const wait = mainThreadWait() ?? wall - cpu;
  return { wallSeconds: wall - paused[0], cpuSeconds: cpu - paused[1], waitSeconds: wait - paused[2] };
}

/** Returns a function that sets every timer of this process back to where it is now. Read no timer in between. */
export function pauseTimers(): () => void {
  const before = totals();
  return () => {
    const after = totals();
    PAUSED[0] += after.wallSeconds - before.wallSeconds;
    PAUSED[1] += after.cpuSeconds - before.cpuSeconds;
    PAUSED[2] += after.waitSeconds - before.waitSeconds;
  };
}

/** Does blocking work of our own, such as reading a solver's output, without charging the solver that it interrupts. */
export function uncharged<Value>(work: () => Value): Value {
  const resume = pauseTimers();
  try {
    return work();
  } finally {
    resume();
  }
}

/** Times work that blocks this process's main thread, against a limit. Any thread may read it. */
export class Timer {
  private latest = { at: Number.NEGATIVE_INFINITY, seconds: 0 };
  private greatest = 0;
  private greatestQuick = 0;

  constructor(
    readonly limitSeconds: number,
    readonly clock: Clock = DEFAULT_CLOCK,
    readonly start: Usage = totals(),
    /** Another thread passes the main thread's. */
    private readonly paused: Float64Array = PAUSED,
  ) {}

  usage(): Usage {
    const now = totals(this.paused);
    const since = (key: keyof Usage) => Math.max(0, now[key] - this.start[key]);
    return { wallSeconds: since('wallSeconds'), cpuSeconds: since('cpuSeconds'), waitSeconds: since('waitSeconds') };
  }

  elapsed({ wallSeconds, cpuSeconds, waitSeconds } = this.usage()): number {
    // Such work never sleeps. Time that no thread of ours had went to waiting, as for the garbage collector's helper.
    const net = Math.min(wallSeconds - waitSeconds, cpuSeconds);
    this.greatest = Math.max(this.greatest, { net, wall: wallSeconds, cpu: cpuSeconds }[this.clock]);
    return this.greatest;
  }

  /** Until the limit or the cap on wall time, if the work gets a whole core from now on. */
  get secondsLeft(): number {
    const usage = this.usage();
    return Math.min(
      this.limitSeconds - this.elapsed(usage),
      wallLimit(this.limitSeconds, this.clock) - usage.wallSeconds,
    );
  }

  /** How much of the limit is gone, for a solver that asks too often for each answer to take two system calls. */
  quickElapsed(): number {
    const at = performance.now() / 1000;
    const gap = at - this.latest.at;
    if (gap >= FRESH_SECONDS)
      this.latest = { at, seconds: this.secondsLeft > 0 ? this.greatest : Math.max(this.greatest, this.limitSeconds) };
    this.greatestQuick = Math.max(this.greatestQuick, this.latest.seconds + at - this.latest.at);
    return this.greatestQuick;
  }
}

/** Node fires a longer timer at once. */
export const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;
