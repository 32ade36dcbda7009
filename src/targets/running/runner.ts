import { setupOf } from '../../engines/index.js';
import { DEFAULT_CLOCK } from '../../processes/clock.js';
import { withAnySignal } from '../../support/jobs.js';
import { routeOf } from '../solvers/resolve.js';
import type { CheckRequest, CheckResult, Runner, SolveRequest, SolverRun } from '../types.js';
import type { Conversion } from '../worker/data-formats.js';
import { Attempt, patience } from './attempt.js';
import { assertLibraryCompiled } from './library-fault.js';
import { SolverWorker } from './solver-worker.js';
import { checkByCommand, checkerOf } from './untimed.js';

/** The worker for everything but the engines. */
const MINIZINC = 'minizinc';
const NOTICEABLE_SLOWDOWN = 1.25;

/** Nothing starts until the first solve or check. */
export function createRunner(): Runner {
  return new WarmRunner();
}

/** Each engine has a worker of its own, so that one solver's memory never counts against another. */
class WarmRunner implements Runner {
  private readonly workers = new Map<string, SolverWorker>();
  private latest = MINIZINC;
  private slowdown = 1;
  private queue: Promise<unknown> = Promise.resolve();
  private closing = new AbortController();

  solve(request: SolveRequest, signal?: AbortSignal): Promise<SolverRun> {
    return this.inTurn(signal, async (either) => {
      const route = await routeOf(request.solver);
      this.latest =
        route.kind === 'engine' ? setupOf(route.engine, request.fullSeconds ?? request.limits.seconds) : MINIZINC;
      const slowdown = request.limits.clock === 'wall' ? 1 : this.slowdown;
      const worker = await this.worker(request.limits.memoryBytes);
      // This throws if the solver was rebuilt meanwhile, when the run may be that of either build.
      const run = await new Attempt(request, worker, slowdown, either)
        .run(route)
        .finally(() => routeOf(request.solver));
      await assertLibraryCompiled(request, run, route, worker, either);
      const { wallSeconds = 0, waitSeconds = 0 } = run;
      const ratio = wallSeconds / (wallSeconds - waitSeconds);
      this.slowdown = ratio > NOTICEABLE_SLOWDOWN ? ratio : 1;
      return run;
    });
  }

  /** Checks in the worker of the latest solve, whose MiniZinc is warm. */
  check(request: CheckRequest, signal?: AbortSignal): Promise<CheckResult> {
    return this.inTurn(signal, async (either) => {
      const { seconds, memoryBytes } = request.limits;
      const worker = await this.worker(memoryBytes);
      const options = { ...patience(seconds, DEFAULT_CLOCK), signal: either };
      const checker = checkerOf(request);
      if (checker) {
        const convert = (conversion: Conversion) => worker.run('convertData', conversion, options);
        // A solver file's own check is a part of its build.
        return checkByCommand(request, checker, convert, either).finally(
          () => request.solver && routeOf(request.solver),
        );
      }
      const outcome = await worker.run('check', request, options);
      const { cpuSeconds } = outcome;
      if (outcome.kind === 'done') return { ...outcome.value, cpuSeconds };
      const lacking = outcome.kind === 'time-limit' ? 'time' : 'memory';
      const reason = outcome.kind === 'crashed' ? outcome.message : `the check ran out of ${lacking}`;
      return { verdict: 'unchecked', reason, cpuSeconds };
    });
  }

  async close(): Promise<void> {
    this.closing.abort(new Error('the runner was closed'));
    this.closing = new AbortController();
    await this.queue;
    await Promise.all([...this.workers.values()].map((worker) => worker.close()));
  }

  private async worker(memoryBytes: number): Promise<SolverWorker> {
    const known = this.workers.get(this.latest);
    if (known?.memoryBytes === memoryBytes) {
      await known.shed();
      return known;
    }
    await known?.close();
    const worker = new SolverWorker(memoryBytes);
    this.workers.set(this.latest, worker);
    return worker;
  }

  private inTurn<Value>(
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<Value>,
  ): Promise<Value> {
    const sources = [signal, this.closing.signal];
    const result = this.queue.then(() => withAnySignal(sources, work));
    this.queue = result.catch(() => {});
    return result;
  }
}
