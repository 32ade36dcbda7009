import { createRunner } from '../targets/index.js';
import type { Executor, ExecutorOptions } from './executor.js';
import { createLocalExecutor } from './local.js';

export { evaluateCandidate } from './evaluate.js';
export type * from './executor.js';

export function createExecutor(_options: ExecutorOptions): Executor {
  return createLocalExecutor(createRunner);
}
