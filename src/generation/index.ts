export { openGenerator } from './generator.js';
export { generateInstances, type InstanceRequest } from './instances.js';
export { SampleWorker } from './samples/client.js';
export { variedInstances } from './samples/instances.js';
export type * from './types.js';
