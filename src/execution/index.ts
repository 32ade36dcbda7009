import { createRunner } from '../targets/index.js';
import type { Executor, ExecutorOptions } from './executor.js';
import { createLocalExecutor } from './local.js';
import { SlurmDispatcher } from './slurm/dispatcher.js';

export { evaluateCandidate } from './evaluate.js';
export type * from './executor.js';

export function createExecutor(options: ExecutorOptions): Executor {
  return options.kind === 'slurm' ? new SlurmDispatcher(options) : createLocalExecutor(createRunner);
}
