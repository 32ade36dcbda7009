export { createTuner } from './create.js';
export { race } from './run.js';
export { sampleConfiguration } from './sampler.js';
export { type Configuration, configurationKey, type Parameter, type ParameterSpace } from './space.js';
export { TESTS } from './statistics.js';
export { type Outcome, STRATEGIES, type Strategy, type Trial, type Tuner, type TunerOptions } from './tuner.js';
