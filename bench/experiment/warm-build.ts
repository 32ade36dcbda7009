// A built checkout of autoig whose solvers and source stay warm from one run to the next.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Executor } from '../../src/execution/index.js';
import type { ExperimentInput } from '../../src/experiment/index.js';
import type { Generator, GeneratorOptions } from '../../src/generation/index.js';

export type Inputs = { readonly problem: string } & ({ readonly generator: string } | { readonly from: string[] });

/** The same object, except that closing it does nothing. */
function keptOpen<Closable extends { close(): Promise<void> }>(closable: Closable): Closable {
  return Object.assign(Object.create(closable), { close: async () => {} });
}

/**
 * Starting a run costs as much as a short run itself, so the runs of one problem share their workers. What is left
 * is the search, which is what a long run spends its time on.
 */
export class WarmBuild {
  private executor?: Executor;
  private source?: Promise<Generator>;

  constructor(private readonly checkout: string) {}

  async run(inputs: Inputs, settings: ExperimentInput): Promise<void> {
    const { runExperiment }: typeof import('../../src/experiment/index.js') = await this.load('experiment');
    const { createExecutor }: typeof import('../../src/execution/index.js') = await this.load('execution');
    await runExperiment(
      { ...inputs, ...settings },
      {
        createExecutor: (options) => {
          this.executor ??= createExecutor(options);
          return keptOpen(this.executor);
        },
        openGenerator: async (options) => {
          this.source ??= this.open(inputs, options);
          return keptOpen(await this.source);
        },
      },
    );
  }

  /** Call this before the runs of another problem. */
  async closeSource(): Promise<void> {
    await this.source?.then((source) => source.close()).catch(() => {});
    this.source = undefined;
  }

  async close(): Promise<void> {
    await Promise.all([this.closeSource(), this.executor?.close()]);
  }

  /** A run's own copies of its inputs go away with it, so the source reads the originals. */
  private async open(inputs: Inputs, options: GeneratorOptions): Promise<Generator> {
    const { openGenerator }: typeof import('../../src/generation/index.js') = await this.load('generation');
    const problem = options.problem && { ...options.problem, path: inputs.problem };
    return openGenerator({
      ...options,
      problem,
      ...('from' in inputs ? { samples: { from: inputs.from, probes: true } } : { path: inputs.generator }),
    });
  }

  private load(folder: string) {
    return import(pathToFileURL(resolve(this.checkout, 'dist', folder, 'index.js')).href);
  }
}
