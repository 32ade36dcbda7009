// What a set of runs on one problem achieved, strategy by strategy.
import { sum } from 'simple-statistics';
import { distance, instanceSpace, type Point } from '../../src/selection/instance-space.js';
import { acceptedOf, type Evaluation, type Run } from '../../src/store/index.js';
import { occupiedCells, quarterOf, type Sites } from './grid.js';

export interface Yield {
  readonly evaluations: number;
  /** For each run. */
  readonly accepted: readonly number[];
  readonly cpuSeconds: number;
  readonly perCpuHour: number;
  /** The share of CPU time spent on accepted instances. */
  readonly usefulShare: number;
  /** Of the grid, counted run by run. */
  readonly cellsPerCpuHour: number;
  /** The share of the instances in each quarter of the band. */
  readonly quarters: readonly number[];
  /** The mean distance between two instances of one run, in the space of all solved candidates. */
  readonly featureSpread?: number;
}

/** The features are standardised over all the runs, so that strategies are measured with one ruler. */
export function commonSpace(runs: readonly Run[]): Map<Evaluation, Point> {
  const solved = runs.flatMap(({ evaluations }) => evaluations.filter((evaluation) => evaluation.runs.length > 0));
  return new Map(instanceSpace(solved).map((point, index) => [solved[index], point]));
}

export function yieldOf(runs: readonly Run[], space: ReadonlyMap<Evaluation, Point>, sites: Sites): Yield {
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
  const quarters = accepted.flat().map(quarterOf);
  return {
    evaluations: all.length,
    accepted: accepted.map((set) => set.length),
    cpuSeconds: cpu(all),
    perCpuHour: (3600 * accepted.flat().length) / cpu(all),
    usefulShare: cpu(accepted.flat()) / cpu(all),
    cellsPerCpuHour: (3600 * sum(accepted.map((set) => occupiedCells(set, sites)))) / cpu(all),
    quarters: [0, 1, 2, 3].map((quarter) => quarters.filter((own) => own === quarter).length / (quarters.length || 1)),
    featureSpread: average((a, b) => distance(space.get(a) ?? [], space.get(b) ?? [])),
  };
}
