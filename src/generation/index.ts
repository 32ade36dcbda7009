export { SourceWorker } from './client.js';
export { generateInstances, type InstanceRequest } from './instances.js';
export { openGenerator } from './open.js';
export { historyKey } from './pool.js';
export type * from './types.js';
export { variedInstances } from './varied-instances.js';
