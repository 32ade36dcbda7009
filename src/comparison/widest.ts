// The instances with the widest gaps. The timings that found them are too good, so only fresh seeds are believed.
import { mean, sum } from 'simple-statistics';
import { logRatioOf } from '../evaluation/goals/compared.js';
import type { Side } from '../evaluation/index.js';
import { groupBy } from '../instance/numbers.js';
import { type Standard, signOf, type TimedInstance } from './instances.js';
import { boundOf, isSurelyAbove, squaresAboutMean } from './statistics.js';

/** So many instances are kept for each side, each from another climb. */
const KEPT = 3;
/** The chance that fresh seeds bear out a gap that is not there. */
const FALSE_CONFIRMATION = 0.025;
/** Unless fewer than `KEPT` are confirmed, an instance is run again only if it seems this much wider than the widest. */
const LEAST_GAIN = Math.log(1.1);

/** A gap that is greater than another by this factor is far wider. */
const FAR_WIDER = Math.log(1.8);
/** An instance is run again only if its gap is this many deviations beyond what another seed could give. */
const NOISE_DEVIATIONS = 2.5;

export interface WideInstance {
  readonly instance: TimedInstance;
  /** The mean log ratio over the fresh seeds, which is positive where the second side is slower. */
  readonly gap: number;
  readonly isBound: boolean;
  readonly seeds: number;
}

/** How much slower one side was. A gap on an instance that is quick for both is mostly fixed costs, so it counts less. */
export function widthOf({ gap, evaluation }: TimedInstance, slower: Side, { minSeconds }: Standard): number {
  return signOf(slower) * gap * Math.min(1, (evaluation.seconds ?? 0) / minSeconds || 1);
}

/** The widest first. */
export function confirmedWidest(timed: readonly TimedInstance[], slower: Side, standard: Standard): WideInstance[] {
  const sign = signOf(slower);
  const confirmed = timed.flatMap((instance): WideInstance[] => {
    const { timings = [] } = instance.retimed ?? {};
    const widths = timings.map((timing) => sign * logRatioOf(timing));
    if (!isSurelyAbove(widths, standard.threshold, FALSE_CONFIRMATION)) return [];
    const isBound = timings.some((timing) => timing[slower].censored);
    return [{ instance, gap: sign * mean(widths), isBound, seeds: widths.length }];
  });
  confirmed.sort((a, b) => sign * (b.gap - a.gap));
  const byAncestor = groupBy(confirmed, ({ instance }) => instance.ancestor);
  return [...byAncestor.values()].map(([widest]) => widest).slice(0, KEPT);
}

/** Whether an instance is far wider than any that has been given fresh seeds, so that it should not wait its turn. */
export function isFarWider(
  instance: TimedInstance,
  others: readonly TimedInstance[],
  slower: Side,
  standard: Standard,
): boolean {
  const widest = Math.max(0, ...others.map((other) => widthOf(other, slower, standard)));
  return widthOf(instance, slower, standard) > widest + FAR_WIDER;
}

/** The deviation of a log ratio between the seeds of one instance. It is 0 until an instance has had two. */
function seedNoise(timed: readonly TimedInstance[]): number {
  const repeated = timed.filter(({ pairs }) => pairs.length > 1);
  const freedom = sum(repeated.map(({ pairs }) => pairs.length - 1));
  return freedom > 0 ? Math.sqrt(sum(repeated.map(({ pairs }) => squaresAboutMean(pairs.map(boundOf)))) / freedom) : 0;
}

/** The instance that most deserves fresh seeds. `begun` has the ids of those that have been given some. */
export function dueForRetiming(
  timed: readonly TimedInstance[],
  slower: Side,
  standard: Standard,
  begun: ReadonlySet<number>,
): TimedInstance | undefined {
  const kept = confirmedWidest(timed, slower, standard);
  const widest = signOf(slower) * (kept.at(0)?.gap ?? 0);
  const width = (instance: TimedInstance) => widthOf(instance, slower, standard);
  const isWanted = (instance: TimedInstance) =>
    width(instance) > widest + LEAST_GAIN ||
    (kept.length < KEPT && !kept.some((one) => one.instance.ancestor === instance.ancestor));
  const noise = seedNoise(timed);
  const isBeyondNoise = (instance: TimedInstance) =>
    width(instance) > standard.threshold + (NOISE_DEVIATIONS * noise) / Math.sqrt(instance.pairs.length);
  return timed
    .filter((one) => !one.retimed && !begun.has(one.evaluation.id) && isBeyondNoise(one))
    .filter(isWanted)
    .sort((a, b) => width(b) - width(a))[0];
}
