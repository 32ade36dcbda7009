import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { EvaluationRequest, EvaluationResult } from '../../evaluation/index.js';
import type { Executor } from '../../execution/executor.js';
import type { InstanceFormat } from '../../generation/types.js';
import { withScratch } from '../../processes/scratch.js';

/** Judges the instances that shrinking makes. They are no trials of a run, so nothing of them is kept. */
export class Judge {
  cpuSeconds = 0;
  private count = 0;

  constructor(
    private readonly executor: Executor,
    readonly context: Pick<EvaluationRequest, 'problem' | 'against' | 'memoryBytes' | 'clock'>,
    readonly format: InstanceFormat,
  ) {}

  evaluate(
    text: string,
    request: Pick<EvaluationRequest, 'goal' | 'seed' | 'noise'>,
    signal?: AbortSignal,
  ): Promise<EvaluationResult> {
    const key = `shrinking-${++this.count}`;
    return this.withFile(text, async (instancePath) => {
      const result = await this.executor.evaluate(key, { ...this.context, ...request, instancePath }, signal);
      this.executor.forget(key);
      this.cpuSeconds += result.cpuSeconds;
      return result;
    });
  }

  /** Lends an instance as a file. */
  withFile<Result>(text: string, use: (instancePath: string) => Promise<Result>): Promise<Result> {
    return withScratch((folder) => {
      const file = join(folder, `instance.${this.format}`);
      writeFileSync(file, text);
      return use(file);
    });
  }
}
