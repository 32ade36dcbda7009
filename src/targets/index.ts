export { ownCpuSeconds, serve } from './processes/serve.js';
export { type CallOptions, type CallOutcome, SupervisedWorker } from './processes/supervised-worker.js';
export type * from './types.js';
