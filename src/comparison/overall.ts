// The ratio of the two sides' times over all instances of useful difficulty.
import type { Side } from '../evaluation/index.js';
import { configurationKey } from '../racing/space.js';
import type { Header } from '../store/records.js';
import { sampleParameterOf } from '../store/samples.js';
import type { Standard, TimedInstance } from './instances.js';
import { type MeanInterval, meanInterval, type Observation } from './statistics.js';

/** While fewer instances than this reach the minimum time, that time is halved until so many do. */
const LEAST_INSTANCES = 10;
/** Below this time, every instance counts. */
const LEAST_SECONDS = 0.01;

export interface Survey {
  readonly instances: readonly TimedInstance[];
  readonly observations: readonly Observation[];
  /** The slower side took at least this long on each instance. */
  readonly minSeconds: number;
}

/** Only the instances that were drawn without regard to their gap count. Those of one sample, or of one configuration of a generator, are a family. */
export function surveyOf(timed: readonly TimedInstance[], header: Header): Survey {
  const drawn = timed.filter(({ evaluation }) => evaluation.purpose === 'survey');
  const from = (least: number) => drawn.filter(({ evaluation: { seconds = 0 } }) => seconds >= least);
  let minSeconds = header.experiment.minTime;
  while (minSeconds > 0 && from(minSeconds).length < Math.min(LEAST_INSTANCES, drawn.length))
    minSeconds = minSeconds > LEAST_SECONDS ? minSeconds / 2 : 0;
  const instances = from(minSeconds);
  const sample = sampleParameterOf(header);
  const observations = instances.map(({ evaluation: { configuration }, pairs }) => ({
    family: sample ? String(configuration[sample]) : configurationKey(configuration),
    pairs,
  }));
  return { instances, observations, minSeconds };
}

export interface Overall extends MeanInterval {
  /** The side that was shown to be slower: the interval leaves out equal times, and the ratio passes the threshold. */
  readonly slower?: Side;
  /** The whole interval lies on one side of the threshold, so more instances are unlikely to change `slower`. */
  readonly isClear: boolean;
}

/** Nothing without an instance. */
export function overallOf({ observations }: Survey, { alpha, threshold }: Standard): Overall | undefined {
  if (observations.length === 0) return undefined;
  const interval = meanInterval(observations, alpha);
  const size = Math.abs(interval.mean);
  const isShown = size > interval.halfWidth && size > threshold;
  return {
    ...interval,
    slower: isShown ? (interval.mean > 0 ? 'second' : 'first') : undefined,
    isClear: Math.abs(size - threshold) > interval.halfWidth,
  };
}
