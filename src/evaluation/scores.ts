// The MiniZinc Challenge's scores for one instance.
import { sum } from 'simple-statistics';
import type { Sense, TimedSolution } from '../targets/types.js';
import { chargedSeconds, hasProof, hasSolution, improves, secondsToAnswer } from './answers.js';
import type { RunRecord } from './types.js';

export const SCORINGS = ['complete', 'incomplete', 'area', 'purse'] as const;
export type Scoring = (typeof SCORINGS)[number];

const PURSE = 2000;

/** How one solver did on one instance. */
export interface Performance {
  /** It gave a correct solution or a correct claim of unsatisfiability. */
  readonly solved: boolean;
  /** It proved optimality or unsatisfiability. */
  readonly proved: boolean;
  readonly objective?: number;
  readonly seconds: number;
  readonly trace: readonly TimedSolution[];
}

/** Every solver's performance on one instance. */
export interface Contest {
  readonly sense: Sense;
  readonly limitSeconds: number;
  readonly performances: readonly Performance[];
}

export function performanceOf(sense: Sense, run: RunRecord): Performance {
  const answered = secondsToAnswer(sense, run) !== undefined;
  return {
    solved: answered || (sense !== 'satisfy' && hasSolution(run)),
    proved: answered && hasProof(sense, run),
    objective: run.objective,
    seconds: chargedSeconds(sense, run),
    trace: run.trace,
  };
}

/** No answer, a crash or a wrong answer. */
export function failure(limitSeconds: number): Performance {
  return { solved: false, proved: false, seconds: limitSeconds, trace: [] };
}

/** Algorithm 4 of the AutoIG paper: `a` beats `b` whatever their times. The incomplete score ignores proofs. */
export function isBetter(sense: Sense, a: Performance, b: Performance, proofsCount = true): boolean {
  if (!a.solved || !b.solved || sense === 'satisfy') return a.solved && !b.solved;
  if (proofsCount && a.proved !== b.proved) return a.proved;
  return improves(sense, a.objective, b.objective);
}

/** Algorithm 5 of the AutoIG paper: the share of one point that `a` takes from `b`. Two failures take nothing. */
export function pairPoints(sense: Sense, a: Performance, b: Performance, proofsCount = true): number {
  if (!a.solved || isBetter(sense, b, a, proofsCount)) return 0;
  if (isBetter(sense, a, b, proofsCount)) return 1;
  return a.seconds === b.seconds ? 0.5 : b.seconds / (a.seconds + b.seconds);
}

/** Each solver's score. `wholeSeconds` cuts times down to whole seconds, except for the area, as the Challenge does. */
export function scoreContest(contest: Contest, scoring: Scoring, wholeSeconds = false): number[] {
  if (scoring === 'area') return areas(contest);
  const performances = contest.performances.map((one) =>
    wholeSeconds ? { ...one, seconds: Math.floor(one.seconds) } : one,
  );
  if (scoring === 'purse') return purseAwards(contest.sense, performances);
  return performances.map((a, index) =>
    sum(
      performances.map((b, rival) => (rival === index ? 0 : pairPoints(contest.sense, a, b, scoring === 'complete'))),
    ),
  );
}

export function lowerIsBetter(scoring: Scoring): boolean {
  return scoring === 'area';
}

/** Objectives as costs, so that lower is better in both senses. */
function costOf(sense: Sense, objective = 0): number {
  return sense === 'maximize' ? -objective : objective;
}

/** A quarter of the time to the first solution, half the integral of the relative gap, and a quarter of the run time. */
function areas({ sense, limitSeconds, performances }: Contest): number[] {
  const traces = performances.map(({ trace }) => trace).filter((trace) => trace.length > 0);
  if (sense === 'satisfy' || traces.length === 0) {
    return performances.map(({ solved, seconds }) => (solved ? seconds : limitSeconds));
  }
  const best = Math.min(...traces.map((trace) => costOf(sense, trace.at(-1)?.objective)));
  const worst = Math.max(...traces.map((trace) => costOf(sense, trace[0].objective)));
  return performances.map(({ trace, seconds }) => {
    if (trace.length === 0) return limitSeconds;
    let integral = trace[0].seconds;
    for (const [index, step] of trace.entries()) {
      const gap = worst === best ? 0 : (costOf(sense, step.objective) - best) / (worst - best);
      integral += gap * ((trace[index + 1]?.seconds ?? seconds) - step.seconds);
    }
    return 0.25 * trace[0].seconds + 0.5 * integral + 0.25 * seconds;
  });
}

/** The 2009 rules. A decision problem is their optimisation case in which every solution is a best one. */
function purseAwards(sense: Sense, performances: readonly Performance[]): number[] {
  const solvers = performances.filter(({ solved }) => solved);
  const leaders = solvers.filter((one) => !solvers.some((rival) => isBetter(sense, rival, one)));
  const costs = solvers.map(({ objective }) => costOf(sense, objective));
  const [best, worst] = [Math.min(...costs), Math.max(...costs)];
  const quality = (one: Performance) => (best === worst ? 1 : 2 * worst - best - costOf(sense, one.objective));
  const speed = (one: Performance) => 1 / (1 + one.seconds);
  const award = (one: Performance, among: readonly Performance[], factor: (one: Performance) => number) => {
    const purse = (PURSE * among.length) / (solvers.length + leaders.length);
    return among.includes(one) ? (purse * factor(one)) / sum(among.map(factor)) : 0;
  };
  return performances.map((one) => award(one, solvers, quality) + award(one, leaders, speed));
}
