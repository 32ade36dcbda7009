export { openGenerator } from './generator.js';
export { generateInstances, type InstanceRequest } from './instances.js';
export type * from './types.js';
