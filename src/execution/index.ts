import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createRunner } from '../targets/index.js';
import type { Executor, ExecutorOptions } from './executor.js';
import { createLocalExecutor } from './local.js';
import { SlurmDispatcher } from './slurm/dispatcher.js';

export type * from './executor.js';
export { assertSlurmInstalled } from './slurm/scheduler.js';
export { sbatchCommand } from './slurm/submission.js';

export function createExecutor(options: ExecutorOptions): Executor {
  if (options.kind === 'slurm') return new SlurmDispatcher(options);
  const spool = join(options.directory, 'slurm');
  if (existsSync(spool) && readdirSync(spool, { withFileTypes: true }).some((entry) => entry.isDirectory())) {
    options.onWarning?.(
      `Work left in ${spool} is done again here; only --executor slurm collects or cancels its jobs.`,
    );
  }
  const warm = options.runner ? [options.runner] : [];
  return createLocalExecutor(() => warm.pop() ?? createRunner());
}
