// Where run times fall in the wanted band.
import { mean } from 'simple-statistics';
import type { Sense } from '../targets/types.js';
import {
  betterThan,
  chargedSeconds,
  instanceTypeOf,
  mayBeUnbounded,
  secondsToAnswer,
  secondsToReach,
} from './answers.js';
import type { Criteria, Role, RunRecord, Status, Timing } from './types.js';

type Band = Pick<Criteria, 'minSeconds' | 'maxSeconds'>;

/** Clocks say nothing below this. */
export const RESOLUTION_SECONDS = 0.001;

/** A band that starts at 0 is taken to start at this share of its end. */
const OPEN_BAND = 0.01;

/** The penalty of a status in the paper's scheme, for all but the two whose penalty is a ratio of scores. */
export function penaltyOf(status: Exclude<Status, 'discriminating' | 'base-wins'>): number {
  switch (status) {
    case 'generator-unsat':
    case 'generator-too-large':
    case 'generator-exhausted':
    case 'generator-error':
      return Number.POSITIVE_INFINITY;
    case 'generator-timeout':
      return 1;
    case 'graded':
      return -1;
    default:
      return 0;
  }
}

/** With an `optimum`, the time to reach it stands for the time to prove it. */
export function timingOf(sense: Sense, run: RunRecord, optimum?: number): Timing {
  const seconds = optimum === undefined ? secondsToAnswer(sense, run) : secondsToReach(sense, run, optimum);
  return { seconds: seconds ?? chargedSeconds(sense, run), censored: seconds === undefined };
}

/** The middle run, or the slower of the two middle ones. A run without an answer is slower than any with one. */
export function medianTiming(timings: readonly Timing[]): Timing {
  const sorted = timings.toSorted((a, b) => Number(a.censored) - Number(b.censored) || a.seconds - b.seconds);
  return sorted[Math.floor(sorted.length / 2)];
}

/** Whether the median of all the goal's runs is fast once `count` of them are. */
export function medianIsFast(goal: Criteria, count: number): boolean {
  return count > goal.runsPerInstance / 2;
}

export function medianIsSlow(goal: Criteria, count: number): boolean {
  return count >= goal.runsPerInstance / 2;
}

export function logRatio(seconds: number, reference: number): number {
  return Math.log(Math.max(seconds, RESOLUTION_SECONDS) / Math.max(reference, RESOLUTION_SECONDS));
}

/** A time on the log scale on which the band is 0 to 1. */
export function difficultyOf(criteria: Band, seconds: number): number {
  const { minSeconds, maxSeconds } = criteria;
  const start = bandStart(criteria);
  const difficulty = logRatio(seconds, start) / (logRatio(maxSeconds, start) || 1);
  return minSeconds > 0 ? difficulty : Math.max(0, difficulty);
}

export function secondsAt(criteria: Band, difficulty: number): number {
  return bandStart(criteria) ** (1 - difficulty) * criteria.maxSeconds ** difficulty;
}

export function bandStart({ minSeconds, maxSeconds }: Band): number {
  return minSeconds > 0 ? minSeconds : OPEN_BAND * maxSeconds;
}

/** An unbounded instance is never wanted: there is no answer to check. */
export function isUnwanted({ types }: Criteria, runs: readonly RunRecord[]): boolean {
  const type = instanceTypeOf(runs);
  return runs.some(mayBeUnbounded) || (type !== undefined && types !== 'all' && type !== types);
}

/** When only unsatisfiable instances are wanted, the first solution settles the verdict. */
export function stopWhenUnwanted({ types }: Criteria, sense: Sense): number | undefined {
  return types === 'unsat' ? betterThan(sense) : undefined;
}

export function meanSeconds(runs: readonly RunRecord[], role: Role): number | undefined {
  const times = runs.filter((run) => run.role === role).map(({ seconds }) => seconds);
  return times.length > 0 ? mean(times) : undefined;
}

/** How far above the band's start a time lies, as a log factor. */
export function marginAboveMinimum({ minSeconds }: Criteria, seconds: number): number {
  return minSeconds > 0 ? logRatio(seconds, minSeconds) : Number.POSITIVE_INFINITY;
}
