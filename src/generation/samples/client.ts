import { type CallResult, SupervisedWorker } from '../../processes/supervised-worker.js';
import type { Corpus } from '../../samples/corpus.js';
import { sampleFiles } from '../../samples/files.js';
import { relaying } from '../../support/activity.js';
import { InputError } from '../../support/errors.js';
import { packagePath } from '../../support/package.js';
import { MINIZINC_NODE_OPTIONS } from '../../targets/index.js';
import type { Problem } from '../../targets/types.js';
import type { JobInput, JobName, JobOutput } from './jobs.js';

/** The process that reads, analyses and varies samples. */
export class SampleWorker {
  private readonly worker: SupervisedWorker<{ name: JobName; input: unknown }, unknown, readonly string[]>;

  constructor(private readonly memoryBytes: number) {
    const script = packagePath('dist', 'generation', 'samples', 'worker.js');
    this.worker = new SupervisedWorker({ script, memoryBytes, nodeOptions: MINIZINC_NODE_OPTIONS });
  }

  get running(): boolean {
    return this.worker.running;
  }

  call<Name extends JobName>(name: Name, input: JobInput<Name>, signal?: AbortSignal, seconds?: number) {
    return this.worker.call({ name, input }, { signal, seconds }) as Promise<CallResult<JobOutput<Name>>>;
  }

  /** For work that has no time limit. */
  async require<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    signal?: AbortSignal,
  ): Promise<JobOutput<Name>> {
    const result = (await relaying(name === 'read' ? 'Reading samples' : 'Analysing samples', (onProgress) =>
      this.worker.call({ name, input }, { signal, onProgress }),
    )) as CallResult<JobOutput<Name>>;
    if (result.kind === 'done') return result.value;
    if (result.kind === 'crashed') throw new Error(`reading the samples failed: ${result.message}`);
    throw new InputError(
      `the samples need more than ${Math.round(this.memoryBytes / 2 ** 20)} MiB: raise --memory, or give fewer or smaller ones`,
    );
  }

  /** `from` are files and folders. Unless it `keepsFormulas`, those that the samples share are evaluated too. */
  read(problem: Problem, from: readonly string[], signal?: AbortSignal, keepsFormulas = true): Promise<Corpus> {
    return this.require(
      'read',
      { problem, files: sampleFiles(from, problem.language === 'essence' ? 'essence' : 'minizinc'), keepsFormulas },
      signal,
    );
  }

  close(): Promise<void> {
    return this.worker.close();
  }
}
