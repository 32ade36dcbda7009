// What a set of runs on one problem achieved, strategy by strategy.
import { sum } from 'simple-statistics';
import { distance, instanceSpace, type Point } from '../../src/selection/instance-space.js';
import { acceptedOf, type Evaluation, type Run } from '../../src/store/index.js';

export interface Yield {
  readonly evaluations: number;
  /** For each run. */
  readonly accepted: readonly number[];
  readonly perCpuHour: number;
  /** The share of CPU time spent on accepted instances. */
  readonly usefulShare: number;
  /** The standard deviation of log time within a run, where the band is 1 wide. An even spread gives 0.29. */
  readonly bandSpread?: number;
  /** The mean distance between two instances of one run, in the space of all solved candidates. */
  readonly featureSpread?: number;
}

/** The features are standardised over all the runs, so that strategies are measured with one ruler. */
export function commonSpace(runs: readonly Run[]): Map<Evaluation, Point> {
  const solved = runs.flatMap(({ evaluations }) => evaluations.filter((evaluation) => evaluation.runs.length > 0));
  return new Map(instanceSpace(solved).map((point, index) => [solved[index], point]));
}

export function yieldOf(runs: readonly Run[], space: ReadonlyMap<Evaluation, Point>): Yield {
  const cpu = (evaluations: readonly Evaluation[]): number => sum(evaluations.map(({ cpuSeconds }) => cpuSeconds));
  const all = runs.flatMap(({ evaluations }) => evaluations);
  const accepted = runs.map(acceptedOf);
  // Within runs, because pooling seeds would hide a run of near-copies.
  const pairs = accepted.flatMap((set) => {
    const own = set.flatMap((a, index) => set.slice(index + 1).map((b) => [a, b] as const));
    return own.map(([a, b]) => ({ a, b, weight: (set.length - 1) / own.length }));
  });
  const average = (measure: (a: Evaluation, b: Evaluation) => number): number | undefined =>
    pairs.length === 0
      ? undefined
      : sum(pairs.map(({ a, b, weight }) => weight * measure(a, b))) / sum(pairs.map(({ weight }) => weight));
  const variance = average((a, b) => ((a.difficulty ?? 0) - (b.difficulty ?? 0)) ** 2 / 2);
  return {
    evaluations: all.length,
    accepted: accepted.map((set) => set.length),
    perCpuHour: (3600 * accepted.flat().length) / cpu(all),
    usefulShare: cpu(accepted.flat()) / cpu(all),
    bandSpread: variance === undefined ? undefined : Math.sqrt(variance),
    featureSpread: average((a, b) => distance(space.get(a) ?? [], space.get(b) ?? [])),
  };
}
