import { listDataFiles, namedFiles } from '../inputs/data-files.js';
import type { Corpus } from '../instance/data.js';
import { type CallResult, SupervisedWorker } from '../processes/supervised-worker.js';
import { relaying } from '../support/activity.js';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { UNTIMED_NODE_OPTIONS } from '../targets/index.js';
import type { Problem } from '../targets/types.js';
import type { JobInput, JobName, JobOutput } from './jobs.js';

/** The main process's handle on a worker process, which reads samples and makes candidates. `jobs.ts` has its jobs. */
export class SourceWorker {
  private readonly worker: SupervisedWorker<{ name: JobName; input: unknown }, unknown, readonly string[]>;

  constructor(
    private readonly memoryBytes: number,
    readonly kind: 'samples' | 'generator' = 'samples',
  ) {
    const nodeOptions = kind === 'samples' ? UNTIMED_NODE_OPTIONS : [];
    this.worker = new SupervisedWorker({
      script: packagePath('dist', 'generation', 'worker.js'),
      memoryBytes,
      nodeOptions,
    });
  }

  get running(): boolean {
    return this.worker.running;
  }

  call<Name extends JobName>(name: Name, input: JobInput<Name>, signal?: AbortSignal, seconds?: number) {
    return this.worker.call({ name, input }, { signal, seconds }) as Promise<CallResult<JobOutput<Name>>>;
  }

  /** Runs a job that the caller cannot do without. The job has no time limit, and any failure throws. */
  async require<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    signal?: AbortSignal,
  ): Promise<JobOutput<Name>> {
    const result = (await relaying(`${name === 'read' ? 'Reading' : 'Analysing'} the ${this.kind}`, (onProgress) =>
      this.worker.call({ name, input }, { signal, onProgress }),
    )) as CallResult<JobOutput<Name>>;
    if (result.kind === 'done') return result.value;
    if (result.kind === 'crashed') throw new Error(`reading the ${this.kind} failed: ${result.message}`);
    const advice = this.kind === 'samples' ? ', or give fewer or smaller ones' : '';
    throw new InputError(
      `reading the ${this.kind} needs more than ${Math.round(this.memoryBytes / 2 ** 20)} MiB: raise --memory${advice}`,
    );
  }

  /**
   * Reads the samples in `from`, which lists files and folders. A value that every sample computes by the same formula
   * keeps that formula, unless `keepsFormulas` is false.
   */
  read(problem: Problem, from: readonly string[], signal?: AbortSignal, keepsFormulas = true): Promise<Corpus> {
    const files = namedFiles(listDataFiles(from, problem.language === 'essence' ? 'essence' : 'minizinc').files);
    return this.require('read', { problem, files, keepsFormulas }, signal);
  }

  close(): Promise<void> {
    return this.worker.close();
  }
}
