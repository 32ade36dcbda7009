// The instances with the widest gaps. The timings that found them are too good, so only fresh seeds are believed.
import { mean } from 'simple-statistics';
import { logRatioOf } from '../evaluation/goals/compared.js';
import type { Side } from '../evaluation/index.js';
import { type Standard, signOf, type TimedInstance } from './instances.js';
import { groupedBy, isSurelyAbove } from './statistics.js';

/** So many instances are kept for each side, each from another family. */
const KEPT = 3;
/** The chance that fresh seeds bear out a gap that is not there. */
const FALSE_CONFIRMATION = 0.025;
/** Unless fewer than `KEPT` are confirmed, an instance is run again only if it seems this much wider than the widest. */
const LEAST_GAIN = Math.log(1.1);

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
  const byFamily = groupedBy(confirmed, ({ instance }) => instance.family);
  return [...byFamily.values()].map(([widest]) => widest).slice(0, KEPT);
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
    (kept.length < KEPT && !kept.some((one) => one.instance.family === instance.family));
  return timed
    .filter((one) => !one.retimed && !begun.has(one.evaluation.id) && width(one) > 2 * standard.threshold)
    .filter(isWanted)
    .sort((a, b) => width(b) - width(a))[0];
}
