import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { GuidedTuner } from './guided/tuner.js';
import { IraceTuner } from './irace/tuner.js';
import { RandomTuner } from './random.js';
import { STRATEGIES, type Strategy, type Tuner, type TunerOptions } from './tuner.js';

const TUNERS: Record<Strategy, new (options: TunerOptions) => Tuner> = {
  guided: GuidedTuner,
  irace: IraceTuner,
  random: RandomTuner,
};

/** Throws an InputError for bad settings, and for a space that allows no configuration. */
export function createTuner(strategy: Strategy, options: TunerOptions): Tuner {
  const Chosen = TUNERS[strategy];
  if (!Chosen) throw new InputError(`unknown strategy "${strategy}".${didYouMean(strategy, STRATEGIES)}`);
  return new Chosen(options);
}
