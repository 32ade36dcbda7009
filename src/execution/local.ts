import { setImmediate } from 'node:timers/promises';
import { evaluateCandidate, solveAndCheck } from '../evaluation/index.js';
import { withAnySignal } from '../support/jobs.js';
import type { Runner } from '../targets/types.js';
import type { Executor } from './executor.js';

/** Runs work on this machine, on a pool of warm runners that grows to the number of calls that overlap. */
export function createLocalExecutor(createRunner: () => Runner): Executor {
  const idle: Runner[] = [];
  const working = new Set<Promise<unknown>>();
  const closing = new AbortController();

  let suspensions = 0;
  const countSuspension = (): number => suspensions++;
  process.on('SIGCONT', countSuspension);

  /** Work is done again after Ctrl-Z, during which our clocks ran on and we could not hear a solver answer. */
  async function undisturbed<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      const before = suspensions;
      const result = await work();
      // A signal is delivered after the output that was waiting with it.
      await setImmediate();
      if (suspensions === before) return result;
    }
  }

  async function withRunner<Result>(
    work: (runner: Runner, signal: AbortSignal) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const result = withAnySignal([signal, closing.signal], (either) => {
      const runner = idle.pop() ?? createRunner();
      return undisturbed(() => work(runner, either)).finally(() => idle.push(runner));
    });
    working.add(result);
    try {
      return await result;
    } finally {
      working.delete(result);
    }
  }

  return {
    evaluate: (_key, request, signal) => withRunner((...use) => evaluateCandidate(request, ...use), signal),
    solve: (_key, request, signal) => withRunner((...use) => solveAndCheck(request, ...use), signal),
    forget: () => {},
    async close() {
      process.off('SIGCONT', countSuspension);
      closing.abort();
      await Promise.allSettled(working);
      await Promise.all(idle.splice(0).map((runner) => runner.close()));
    },
  };
}
