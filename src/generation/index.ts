export { openGenerator } from './generator.js';
export { differingValues, type Profile, unpackProfile, valueCount } from './instance/profile.js';
export { generateInstances, type InstanceRequest } from './instances.js';
export { SampleWorker } from './samples/client.js';
export type * from './types.js';
export { variedInstances } from './varied-instances.js';
