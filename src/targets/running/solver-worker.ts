import { type CallOptions, type CallResult, SupervisedWorker } from '../../processes/supervised-worker.js';
import { packagePath } from '../../support/package.js';
import type { SolverEvent } from '../events.js';
import type { JobInput, JobName, JobOutput, JobRequest, JobResponse } from '../worker/jobs.js';

/** What a worker may hold on top of a solver's memory limit: Node, MiniZinc and the code compiled for them. */
export const WORKER_ALLOWANCE_BYTES = 384 * 2 ** 20;

/** The share of the limit that leftovers from earlier solves may take up before the worker is replaced. */
const LEFTOVER_SHARE = 0.5;

export const MINIZINC_NODE_OPTIONS = ['--expose-gc', '--stack-size=3900', '--v8-pool-size=1'];

/**
 * For a worker whose runs of MiniZinc are not timed. V8 optimises a function of WebAssembly once it has run for about a
 * millisecond, which for MiniZinc costs several seconds in all. With this budget it waits a thousand times as long, so
 * only long work pays for that.
 */
export const UNTIMED_NODE_OPTIONS = [...MINIZINC_NODE_OPTIONS, '--wasm-tiering-budget=2000000000'];

/** A process that runs the `jobs`. */
export class SolverWorker {
  private readonly worker: SupervisedWorker<JobRequest, JobResponse, SolverEvent>;
  private residentBytes = 0;

  constructor(
    readonly memoryBytes: number,
    nodeOptions = MINIZINC_NODE_OPTIONS,
  ) {
    this.worker = new SupervisedWorker({
      script: packagePath('dist', 'targets', 'worker', 'main.js'),
      memoryBytes: memoryBytes + WORKER_ALLOWANCE_BYTES,
      nodeOptions,
    });
  }

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: CallOptions<SolverEvent>,
  ): Promise<CallResult<JobOutput<Name>>> {
    const outcome = await this.worker.call({ name, input }, options);
    this.residentBytes = outcome.kind === 'done' ? outcome.value.residentBytes : 0;
    return outcome.kind === 'done' ? { ...outcome, value: outcome.value.output as JobOutput<Name> } : outcome;
  }

  /** Starts afresh if memory that earlier solves left behind would count against the next one. */
  async shed(): Promise<void> {
    if (this.residentBytes > WORKER_ALLOWANCE_BYTES + LEFTOVER_SHARE * this.memoryBytes) await this.close();
  }

  close(): Promise<void> {
    this.residentBytes = 0;
    return this.worker.close();
  }
}
