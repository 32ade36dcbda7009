// The thread that interrupts a script once its timer has run out.
import { parentPort, workerData } from 'node:worker_threads';
import { type Clock, Timer, type Usage } from './clock.js';

export const [RUNNING, FINISHED, INTERRUPTED] = [0, 1, 2];

export interface Watch {
  readonly limitSeconds: number;
  readonly clock: Clock;
  readonly start: Usage;
  readonly paused: Float64Array;
  /** Shared. Whichever thread first changes it from RUNNING decides how the script ends. */
  readonly state: Int32Array;
}

function watch({ limitSeconds, clock, start, paused, state }: Watch): void {
  const timer = new Timer(limitSeconds, clock, start, paused);
  for (let left = timer.secondsLeft; left > 0; left = timer.secondsLeft) {
    if (Atomics.wait(state, 0, RUNNING, Math.max(1, 1000 * left)) !== 'timed-out') return;
  }
  if (Atomics.compareExchange(state, 0, RUNNING, INTERRUPTED) === RUNNING) process.kill(process.pid, 'SIGINT');
}

if (workerData === 'watchdog') parentPort?.on('message', watch);
