import { createContext, Script } from 'node:vm';

const context = createContext({});
const script = new Script('work()');
const LONGEST_TIMEOUT_MILLISECONDS = 2 ** 32 - 1;

/**
 * Runs blocking code, WebAssembly included, and cuts it off after `seconds` without ending the process.
 * Code that is cut off runs no `finally` block. Returns nothing in that case.
 */
export function withDeadline<Value>(seconds: number, work: () => Value): { value: Value } | undefined {
  if (seconds <= 0) return undefined;
  context.work = work;
  try {
    const timeout = Math.min(Math.ceil(1000 * seconds), LONGEST_TIMEOUT_MILLISECONDS);
    return { value: script.runInContext(context, { timeout, displayErrors: false }) };
  } catch (error) {
    // The error belongs to the other context, so it is no instance of our `Error`.
    if ((error as { code?: unknown } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    context.work = undefined;
  }
}

/** Seconds since it was made. */
export function stopwatch(): () => number {
  const began = performance.now();
  return () => (performance.now() - began) / 1000;
}
