// The timed instances of a comparison, as its journal gives them.
import { mean } from 'simple-statistics';
import { logRatioOf } from '../evaluation/goals/compared.js';
import type { PairTiming, Side } from '../evaluation/index.js';
import type { Interval } from '../racing/guided/regression.js';
import type { Evaluation, Header } from '../store/records.js';
import { boundOf } from './statistics.js';

export interface TimedInstance {
  readonly evaluation: Evaluation;
  /** The id of the drawn instance that a climb started from, or else its own. */
  readonly ancestor: number;
  /** For each seed, the logarithm of the second side's time over the first's. */
  readonly pairs: readonly Interval[];
  /** Its evaluation with fresh seeds, if it has had one. */
  readonly retimed?: Evaluation;
  /** The mean log ratio over all its seeds, fresh ones too. A run that was cut off counts with its limit. */
  readonly gap: number;
}

/** What a comparison was asked for, in the units that its statistics use. */
export interface Standard {
  /** The least log ratio that counts as a difference. */
  readonly threshold: number;
  /** The chance that an interval may have of missing. */
  readonly alpha: number;
  readonly minSeconds: number;
}

export function standardOf({ experiment: { threshold = 0, confidence = 0, minTime } }: Header): Standard {
  return { threshold: Math.log1p(threshold / 100), alpha: 1 - confidence / 100, minSeconds: minTime };
}

/** Multiplies a log ratio, so that it is positive where this side is the slower one. */
export function signOf(slower: Side): 1 | -1 {
  return slower === 'second' ? 1 : -1;
}

export function intervalOf(timing: PairTiming): Interval {
  const ratio = logRatioOf(timing);
  return [timing.first.censored ? -Infinity : ratio, timing.second.censored ? Infinity : ratio];
}

export function timedInstances(evaluations: readonly Evaluation[]): TimedInstance[] {
  const retimes = new Map(evaluations.filter(({ purpose }) => purpose === 'retime').map((one) => [one.parent, one]));
  const ancestors = new Map<number | undefined, number>();
  return evaluations.flatMap((evaluation) => {
    const { id, parent, purpose, timings = [] } = evaluation;
    const ancestor = ancestors.get(parent) ?? id;
    ancestors.set(id, ancestor);
    if (timings.length === 0 || purpose === 'retime' || purpose === 'extreme') return [];
    const retimed = retimes.get(id);
    const gap = mean([...timings, ...(retimed?.timings ?? [])].map((timing) => boundOf(intervalOf(timing))));
    return [{ evaluation, ancestor, pairs: timings.map(intervalOf), retimed, gap }];
  });
}
