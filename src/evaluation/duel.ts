// Algorithm 3 of the AutoIG paper, over runs that are paired by their seeds.
import { mean, sum } from 'simple-statistics';
import type { Sense, TargetSolver } from '../targets/types.js';
import { instanceTypeOf } from './answers.js';
import { difficultyOf, isUnwanted, logRatio, medianIsFast, medianIsSlow, timingOf } from './band.js';
import { isBetter, type Performance, pairPoints, performanceOf } from './scores.js';
import type { DiscriminatingGoal, RunRecord, Verdict } from './types.js';

/** The ratio of scores when the base solver has none, and the most that any ratio counts for. */
const TOTAL_WIN = 9999;
export const DEFAULT_MAX_RATIO = 10;

/** A stopped base solver has passed the minimum time by this factor, so that it passes it again on another day. */
const MINIMUM_TIME_MARGIN = 2;

/** A better answer is worth being twice as fast. */
const QUALITY_ADVANTAGE = Math.LN2;

/** Sums of points that differ by less are a tie. */
const ROUNDING = 1e-9;

export interface Duel {
  readonly goal: DiscriminatingGoal;
  readonly sense: Sense;
  readonly favoured: readonly RunRecord[];
  /** The partners of the first favoured runs. */
  readonly base: readonly RunRecord[];
  /** The oracle's optimum. An incomplete solver that reaches it scores as if it had proved it at that moment. */
  readonly optimum?: number;
}

/** What may end the next run of the base solver early. */
export interface BaseCutoff {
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
export function favouredVerdict({ goal, sense, favoured }: Duel): Verdict | undefined {
  const instanceType = instanceTypeOf(favoured);
  if (isUnwanted(goal, favoured)) return { status: 'unwanted-type', penalty: 0, instanceType };
  const failures = favoured.filter((run) => !performanceOf(sense, run).solved).length;
  if (!medianIsSlow(goal, failures)) return undefined;
  return { status: 'favoured-too-difficult', penalty: 0, instanceType, censored: true };
}

/** The verdict after the base solver's runs so far, or nothing while a further run could change it. */
export function duelVerdict(duel: Duel): Verdict | undefined {
  const { goal, sense } = duel;
  const pairs = pairsOf(duel);
  const scores = scoresOf(sense, pairs);
  const remaining = goal.runsPerInstance - pairs.length;
  const easyRuns = pairs.filter(({ baseSeconds, overtook }) => !overtook && baseSeconds < goal.minSeconds);
  const easy = medianIsFast(goal, easyRuns.length);
  const lost = scores.favoured + remaining <= scores.base + ROUNDING;
  if (remaining > 0 && !easy && !lost) return undefined;

  const median = pairs.toSorted((a, b) => a.baseSeconds - b.baseSeconds)[Math.floor(pairs.length / 2)];
  const measured = {
    instanceType: instanceTypeOf([...duel.favoured, ...duel.base]),
    scores,
    seconds: median.baseSeconds,
    difficulty: difficultyOf(goal, median.baseSeconds),
    censored: median.censored,
    advantage: mean(pairs.map((pair) => advantageOf(sense, pair))),
  };
  if (isUnwanted(goal, duel.base)) return { status: 'unwanted-type', penalty: 0, ...measured };
  if (easy) return { status: 'base-too-easy', penalty: 0, ...measured };
  const penalty = scores.favoured === 0 ? 0 : -Math.min(scores.favoured / scores.base, TOTAL_WIN);
  return { status: lost ? 'base-wins' : 'discriminating', penalty, ...measured };
}

/** Cuts the next base run short only where no outcome of that run or the later ones could change who wins. */
export function baseCutoff(duel: Duel): BaseCutoff {
  const { goal, sense } = duel;
  const run = duel.favoured[duel.base.length];
  const rival = credited(duel, goal.favoured, run);
  const scores = scoresOf(sense, pairsOf(duel));
  const lead = scores.favoured - scores.base;
  const later = goal.runsPerInstance - duel.base.length - 1;
  const stopAtObjective = goal.base.complete ? undefined : knownOptimum(duel);

  if (rival.proved || (rival.solved && sense === 'satisfy')) {
    const ratio = goal.maxRatio ?? DEFAULT_MAX_RATIO;
    const cutoff = Math.max(MINIMUM_TIME_MARGIN * goal.minSeconds, ratio * rival.seconds);
    const gain = (cutoff - rival.seconds) / (cutoff + rival.seconds);
    const secure = lead + gain - later > ROUNDING;
    return { seconds: secure ? Math.min(cutoff, goal.maxSeconds) : goal.maxSeconds, stopAtObjective };
  }
  const decisive = rival.objective !== undefined && lead - 1 + later <= ROUNDING;
  return { seconds: goal.maxSeconds, stopAtObjective: decisive ? betterThan(sense, rival.objective) : stopAtObjective };
}

/** An objective that only a strictly better solution reaches. Any solution is better than none. */
export function betterThan(sense: Sense, objective?: number): number | undefined {
  if (sense === 'satisfy') return undefined;
  const direction = sense === 'minimize' ? -1 : 1;
  return objective === undefined ? -direction * Number.MAX_SAFE_INTEGER : objective + direction;
}

function knownOptimum({ sense, favoured, optimum }: Duel): number | undefined {
  return sense === 'satisfy' ? undefined : (optimum ?? favoured.find(({ claim }) => claim === 'optimal')?.objective);
}

function credited({ sense, optimum }: Duel, solver: TargetSolver, run: RunRecord): Performance {
  const performance = performanceOf(sense, run);
  if (solver.complete || optimum === undefined) return performance;
  const { seconds, censored } = timingOf(sense, run, optimum);
  return censored ? performance : { ...performance, proved: true, seconds };
}

function pairsOf(duel: Duel): Pair[] {
  const { goal, sense } = duel;
  const couldMatch = goal.base.complete || sense === 'satisfy' || duel.optimum !== undefined;
  return duel.base.map((run, index) => {
    const favoured = credited(duel, goal.favoured, duel.favoured[index]);
    const { seconds, censored } = timingOf(sense, run, goal.base.complete ? undefined : knownOptimum(duel));
    // The best that a solver could still do when it was cut off is to match its rival at that very moment.
    const cut = censored && run.stop === 'stopped' && run.limitSeconds < goal.maxSeconds;
    const base = cut && couldMatch ? { ...favoured, seconds } : credited(duel, goal.base, run);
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
