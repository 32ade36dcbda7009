import { createContext, Script } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../support/package.js';
import { PAUSED, type Timer } from './clock.js';
import { FINISHED, RUNNING, type Watch } from './watchdog.js';

/** Wall seconds from now, or what is left on a timer. */
export type Deadline = number | Timer;

const context = createContext({});
const script = new Script('work()');
const LONGEST_TIMEOUT_MILLISECONDS = 2 ** 32 - 1;
const CUT_OFF = ['ERR_SCRIPT_EXECUTION_TIMEOUT', 'ERR_SCRIPT_EXECUTION_INTERRUPTED'];

let watchdog: Worker | undefined;

/**
 * Runs blocking code, WebAssembly included, and cuts it off at the deadline without ending the process.
 * Code that is cut off runs no `finally` block. Returns nothing in that case.
 */
export function withDeadline<Value>(deadline: Deadline, work: () => Value): { value: Value } | undefined {
  const seconds = typeof deadline === 'number' ? deadline : deadline.secondsLeft;
  if (seconds <= 0) return undefined;
  // A script's timeout cannot be put off, but another thread can interrupt the script. Windows has no such signal.
  const timer = typeof deadline === 'number' || process.platform === 'win32' ? undefined : deadline;
  context.work = timer ? () => watched(timer, work) : work;
  try {
    const end = timer
      ? { breakOnSigint: true }
      : { timeout: Math.min(Math.ceil(1000 * seconds), LONGEST_TIMEOUT_MILLISECONDS) };
    return { value: script.runInContext(context, { ...end, displayErrors: false }) };
  } catch (error) {
    // The error belongs to the other context, so it is no instance of our `Error`.
    if (CUT_OFF.includes(String((error as { code?: unknown } | undefined)?.code))) return undefined;
    throw error;
  } finally {
    context.work = undefined;
  }
}

function watched<Value>({ limitSeconds, clock, start }: Timer, work: () => Value): Value {
  watchdog ??= new Worker(packagePath('dist', 'processes', 'watchdog.js'), { execArgv: [], workerData: 'watchdog' });
  watchdog.unref();
  const state = new Int32Array(new SharedArrayBuffer(4));
  watchdog.postMessage({ limitSeconds, clock, start, paused: PAUSED, state } satisfies Watch);
  try {
    return work();
  } finally {
    // A signal that is on its way must arrive while the script still runs.
    if (Atomics.compareExchange(state, 0, RUNNING, FINISHED) !== RUNNING) for (;;);
    Atomics.notify(state, 0);
  }
}
