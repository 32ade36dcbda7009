export { createTuner } from './create.js';
export { type RaceOptions, type RaceResult, race } from './run.js';
export { sampleConfiguration } from './sampler.js';
export type { RaceSettings } from './settings.js';
export {
  type Configuration,
  configurationKey,
  type Parameter,
  type ParameterSpace,
  type ParameterValue,
} from './space.js';
export { TESTS, type Test } from './statistics.js';
export { type Outcome, STRATEGIES, type Strategy, type Trial, type Tuner, type TunerOptions } from './tuner.js';
