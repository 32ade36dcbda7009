// How far the favoured solver is ahead of a base solver. Unlike a ratio of Challenge scores, a gap has no ceiling,
// and one in time is never mixed with one in objective.
import { RESOLUTION_SECONDS } from './band.js';
import { decidingRuns } from './rivals.js';
import type { RunRecord } from './types.js';

export const GAP_KINDS = ['time', 'objective'] as const;
export type GapKind = (typeof GAP_KINDS)[number];

export interface Gap {
  readonly value: number;
  /** The base solver had not finished, so the true gap in time is wider. */
  readonly isLowerBound?: boolean;
}

export interface Gaps {
  /** The base solver's time over the favoured one's. There is none unless the favoured solver finished. */
  readonly time?: Gap;
  /**
   * The difference of the two objectives over the larger of them in size, or 1 if the base solver had no solution. There
   * is none unless they differ and the base solver had all its time.
   */
  readonly objective?: Gap;
}

/** Of an instance on which the favoured solver won. Runs that time an earlier one again are left out. */
export function gapsOf(judged: { readonly runs: readonly RunRecord[]; readonly rival?: string }): Gaps {
  const runs = decidingRuns(judged).filter(({ repeat }) => !repeat);
  const [favoured, base] = ['favoured', 'base'].map((wanted) => runs.filter(({ role }) => role === wanted));
  return gapsBetween(favoured, base);
}

/** Each is the median over the runs, which are paired by their seeds. A time of the favoured solver well below `floorSeconds` counts as about that. */
export function gapsBetween(favoured: readonly RunRecord[], base: readonly RunRecord[], floorSeconds = 0): Gaps {
  const medianOf = (gapIn: (favoured: RunRecord, base: RunRecord) => Gap | undefined): Gap | undefined => {
    const gaps = base.map((run, index) => gapIn(favoured[index], run));
    // A pair without such a gap counts as the narrowest, and of two middle pairs the narrower is taken.
    const widestFirst = gaps.filter((gap) => gap !== undefined).sort((a, b) => b.value - a.value);
    return widestFirst[gaps.length >> 1];
  };
  return { time: medianOf((...pair) => timeGap(...pair, floorSeconds)), objective: medianOf(objectiveGap) };
}

export function reachedLimit({ stop }: RunRecord): boolean {
  return stop === 'time-limit' || stop === 'memory-limit';
}

function timeGap(favoured: RunRecord, base: RunRecord, floorSeconds: number): Gap | undefined {
  if (reachedLimit(favoured)) return undefined;
  // Running out of memory costs the whole limit, as running out of time does.
  const seconds = base.stop === 'memory-limit' ? base.limitSeconds : base.seconds;
  const value = seconds / Math.max(Math.hypot(favoured.seconds, floorSeconds), RESOLUTION_SECONDS);
  const wasCutOff = reachedLimit(base) || (base.stop === 'stopped' && base.seconds >= base.limitSeconds);
  return { value, ...(wasCutOff && { isLowerBound: true }) };
}

function objectiveGap({ objective: own }: RunRecord, base: RunRecord): Gap | undefined {
  const { objective: other } = base;
  if (own === undefined || own === other || base.stop === 'stopped') return undefined;
  return { value: other === undefined ? 1 : Math.abs(own - other) / Math.max(Math.abs(own), Math.abs(other)) };
}
