// How wide the gaps of a run's discriminating instances are.
import { GAP_KINDS, type Gap, type GapKind, gapsOf } from '../evaluation/index.js';
import { acceptedOf, type Run } from './run.js';

export interface GapSummary {
  /** How many instances have a gap of this kind. */
  readonly instances: number;
  /** Of two middle instances, the narrower. */
  readonly median: Gap;
  readonly widest: Gap;
}

export type GapSummaries = Readonly<Partial<Record<GapKind, GapSummary>>>;

/** Nothing unless the run compares solvers and has accepted an instance. */
export function summariseGaps(run: Run): GapSummaries | undefined {
  if (run.header.experiment.goal !== 'discriminating') return undefined;
  const all = acceptedOf(run).map(gapsOf);
  const summaries = GAP_KINDS.flatMap((kind): [GapKind, GapSummary][] => {
    const gaps = all
      .flatMap((each) => each[kind] ?? [])
      .map((gap) => ({ ...gap, value: Number(gap.value.toPrecision(4)) }))
      .sort((a, b) => a.value - b.value);
    const last = gaps.length - 1;
    return last < 0 ? [] : [[kind, { instances: gaps.length, median: gaps[last >> 1], widest: gaps[last] }]];
  });
  return summaries.length > 0 ? Object.fromEntries(summaries) : undefined;
}
