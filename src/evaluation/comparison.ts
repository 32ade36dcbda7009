// The favoured solver against one base solver, over runs that are paired by their seeds.

import { mean, sum } from 'simple-statistics';
import type { Sense, TargetSolver } from '../targets/types.js';
import { betterThan, improves, instanceTypeOf } from './answers.js';
import {
  difficultyOf,
  isUnwanted,
  logRatio,
  marginAboveMinimum,
  medianIsFast,
  medianIsSlow,
  timingOf,
} from './band.js';
import type { GapKind } from './gap.js';
import { isBetter, type Performance, pairPoints, performanceOf } from './scores.js';
import type { Criteria, RunRecord, Verdict } from './types.js';

/** The ratio of scores when the base solver has none, and the most that any ratio counts for. */
const TOTAL_WIN = 9999;
export const DEFAULT_MAX_RATIO = 10;

/** A stopped base solver has passed the minimum time by this factor, so that it passes it again on another day. */
const MINIMUM_TIME_MARGIN = 2;

/** A better answer is worth being twice as fast. */
const QUALITY_ADVANTAGE = Math.LN2;

/** Sums of points that differ by less are a tie. */
const ROUNDING = 1e-9;

export interface Pairing extends Criteria {
  readonly favoured: TargetSolver;
  readonly base: TargetSolver;
  /** A beaten base solver is stopped once it has taken this many times as long as the favoured one. */
  readonly maxRatio?: number;
  /** The kind of gap that is to be as wide as possible. The base solver then always gets all its time. */
  readonly widest?: GapKind;
}

export interface Comparison {
  readonly goal: Pairing;
  readonly sense: Sense;
  readonly favoured: readonly RunRecord[];
  /** The partners of the first favoured runs. */
  readonly base: readonly RunRecord[];
  /** The oracle's optimum. An incomplete solver that reaches it scores as if it had proved it at that moment. */
  readonly optimum?: number;
}

/** What may end the next run of the base solver early. */
interface BaseCutoff {
  readonly seconds: number;
  readonly stopAtObjective?: number;
}

interface Pair {
  readonly favoured: Performance;
  readonly base: Performance;
  /** The time that is compared with the minimum. */
  readonly baseSeconds: number;
  readonly censored: boolean;
  /** The base solver was stopped for its better solution, so its time is unknown. */
  readonly overtook: boolean;
}

/** The verdict that the favoured solver's runs settle alone, if any. */
export function favouredVerdict({ goal, sense, favoured }: Comparison): Verdict | undefined {
  const instanceType = instanceTypeOf(favoured);
  if (isUnwanted(goal, favoured)) return { status: 'unwanted-type', penalty: 0, instanceType };
  const failures = favoured.filter((run) => !performanceOf(sense, run).solved).length;
  if (!medianIsSlow(goal, failures)) return undefined;
  return { status: 'favoured-too-difficult', penalty: 0, instanceType, censored: true };
}

/** The verdict after the base solver's runs so far, or nothing while a further run could change it. */
export function comparisonVerdict(comparison: Comparison): Verdict | undefined {
  const { goal, sense } = comparison;
  const pairs = pairsOf(comparison);
  const scores = scoresOf(sense, pairs);
  const remaining = goal.runsPerInstance - pairs.length;
  const easyRuns = pairs.filter(({ baseSeconds, overtook }) => !overtook && baseSeconds < goal.minSeconds);
  const easy = medianIsFast(goal, easyRuns.length);
  const lost = scores.favoured + remaining <= scores.base + ROUNDING;
  if (remaining > 0 && !easy && !lost) return undefined;

  const median = pairs.toSorted((a, b) => a.baseSeconds - b.baseSeconds)[Math.floor(pairs.length / 2)];
  const measured = {
    instanceType: instanceTypeOf([...comparison.favoured, ...comparison.base]),
    scores,
    seconds: median.baseSeconds,
    difficulty: difficultyOf(goal, median.baseSeconds),
    censored: median.censored,
    advantage: mean(pairs.map((pair) => advantageOf(sense, pair))),
  };
  if (isUnwanted(goal, comparison.base)) return { status: 'unwanted-type', penalty: 0, ...measured };
  if (easy) return { status: 'base-too-easy', penalty: 0, ...measured };
  const penalty = scores.favoured === 0 ? 0 : -Math.min(scores.favoured / scores.base, TOTAL_WIN);
  if (lost) return { status: 'base-wins', penalty, ...measured };
  const leads = pairs.map((pair) => leadOf(comparison, pair)).sort((a, b) => a - b);
  const margin = Math.min(
    marginAboveMinimum(goal, median.baseSeconds),
    Math.max(0, leads[Math.floor(leads.length / 2)]),
  );
  return { status: 'discriminating', penalty, ...measured, margin };
}

/** Cuts the next base run short only where no outcome of that run or the later ones could change who wins. */
export function baseCutoff(comparison: Comparison): BaseCutoff {
  const { goal, sense } = comparison;
  const run = comparison.favoured[comparison.base.length];
  const rival = credited(comparison, goal.favoured, run);
  const scores = scoresOf(sense, pairsOf(comparison));
  const lead = scores.favoured - scores.base;
  const later = goal.runsPerInstance - comparison.base.length - 1;
  const stopAtObjective = goal.base.complete ? undefined : knownOptimum(comparison);

  if (rival.proved || (rival.solved && sense === 'satisfy')) {
    const ratio = goal.maxRatio ?? DEFAULT_MAX_RATIO;
    const cutoff = Math.max(MINIMUM_TIME_MARGIN * goal.minSeconds, ratio * rival.seconds);
    const gain = (cutoff - rival.seconds) / (cutoff + rival.seconds);
    const secure = !goal.widest && lead + gain - later > ROUNDING;
    return { seconds: secure ? Math.min(cutoff, goal.maxSeconds) : goal.maxSeconds, stopAtObjective };
  }
  const decisive = rival.objective !== undefined && lead - 1 + later <= ROUNDING;
  return { seconds: goal.maxSeconds, stopAtObjective: decisive ? betterThan(sense, rival.objective) : stopAtObjective };
}

function knownOptimum({ sense, favoured, optimum }: Comparison): number | undefined {
  return sense === 'satisfy' ? undefined : (optimum ?? favoured.find(({ claim }) => claim === 'optimal')?.objective);
}

function credited({ sense, optimum }: Comparison, solver: TargetSolver, run: RunRecord): Performance {
  const performance = performanceOf(sense, run);
  if (solver.complete || optimum === undefined) return performance;
  const { seconds, censored } = timingOf(sense, run, optimum);
  return censored ? performance : { ...performance, proved: true, seconds };
}

function pairsOf(comparison: Comparison): Pair[] {
  const { goal, sense } = comparison;
  const couldMatch = goal.base.complete || sense === 'satisfy' || comparison.optimum !== undefined;
  return comparison.base.map((run, index) => {
    const favoured = credited(comparison, goal.favoured, comparison.favoured[index]);
    const { seconds, censored } = timingOf(sense, run, goal.base.complete ? undefined : knownOptimum(comparison));
    // The best that a solver could still do when it was cut off is to match its rival at that very moment.
    const cut = censored && run.stop === 'stopped' && run.limitSeconds < goal.maxSeconds;
    const base = cut && couldMatch ? { ...favoured, seconds } : credited(comparison, goal.base, run);
    const overtook = censored && run.stop === 'stopped' && !cut;
    return { favoured, base, baseSeconds: seconds, censored, overtook };
  });
}

function scoresOf(sense: Sense, pairs: readonly Pair[]): { favoured: number; base: number } {
  return {
    favoured: sum(pairs.map(({ favoured, base }) => pairPoints(sense, favoured, base))),
    base: sum(pairs.map(({ favoured, base }) => pairPoints(sense, base, favoured))),
  };
}

function advantageOf(sense: Sense, { favoured, base }: Pair): number {
  const speed = logRatio(base.seconds, favoured.seconds);
  if (isBetter(sense, favoured, base)) return Math.max(speed, 0) + QUALITY_ADVANTAGE;
  if (isBetter(sense, base, favoured)) return Math.min(speed, 0) - QUALITY_ADVANTAGE;
  return speed;
}

/** The log of the factor by which the favoured solver could have been slower and still won this pair. */
function leadOf({ goal, sense }: Comparison, { favoured, base }: Pair): number {
  // Both times are noisy, so a lead on time is worth less than the same distance to a fixed limit.
  if (!isBetter(sense, favoured, base))
    return Math.min(logRatio(base.seconds, favoured.seconds) / Math.SQRT2, logRatio(goal.maxSeconds, favoured.seconds));
  const ahead = favoured.trace.find(({ objective }) => !base.solved || improves(sense, objective, base.objective));
  return logRatio(goal.maxSeconds, ahead?.seconds ?? favoured.seconds);
}
