import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { GuidedTuner } from './guided/tuner.js';
import { IraceTuner } from './irace/tuner.js';
import { pointsOn } from './lines.js';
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
  const { initial = [], lines = [], space } = options;
  if (initial.length > 0 || lines.length === 0) return new Chosen({ ...options, lines: undefined });
  return new Chosen(strategy === 'guided' ? options : { ...options, initial: pointsOn(lines, space) });
}
