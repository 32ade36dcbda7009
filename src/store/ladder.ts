// Which accepted instance stands on each step of a ladder.
import { difficultyOf, secondsAt } from '../evaluation/band.js';
import { aimOf, assignSteps, type Window, wantedWindows, windowOf } from '../racing/ladder.js';
import { type AcceptedEvaluation, acceptedOf, type Run } from './run.js';

/** A number of steps between two times, in seconds. */
export interface LadderPlan {
  readonly steps: number;
  readonly minSeconds: number;
  readonly maxSeconds: number;
}

export interface EmptyStep {
  /** From 1. */
  readonly step: number;
  /** The times that would fill it. */
  readonly minSeconds: number;
  readonly maxSeconds: number;
}

export interface LadderSummary {
  readonly steps: number;
  readonly filled: number;
  readonly empty: readonly EmptyStep[];
}

/** Nothing for a run that was not asked for a ladder. */
export function ladderPlanOf({ header }: Pick<Run, 'header'>): LadderPlan | undefined {
  const { ladder: steps, minTime: minSeconds, maxTime: maxSeconds } = header.experiment;
  return steps === undefined ? undefined : { steps, minSeconds, maxSeconds };
}

/** For each step from the easiest, its instance or nothing. */
export function fillSteps<Item extends { readonly evaluation: AcceptedEvaluation }>(
  plan: LadderPlan,
  items: readonly Item[],
): (Item | undefined)[] {
  return assignSteps(items, ({ evaluation }) => difficultyOf(plan, evaluation.seconds ?? 0), plan.steps);
}

/** The difficulties at which a new instance would fill one more step of a run's ladder. */
export function wantedBy(run: Run, plan: LadderPlan): Window[] {
  const difficulties = acceptedOf(run).map(({ seconds = 0 }) => difficultyOf(plan, seconds));
  return wantedWindows(difficulties, plan.steps);
}

/** The time that a step aims at. Steps count from 0 here. */
export function targetSeconds(plan: LadderPlan, step: number): number {
  return secondsAt(plan, aimOf(step, plan.steps));
}

/** `filled` is what `fillSteps` gave. */
export function summariseSteps(plan: LadderPlan, filled: readonly unknown[]): LadderSummary {
  const empty = filled.flatMap((item, step) => {
    const [minSeconds, maxSeconds] = windowOf(step, plan.steps).map((end) => secondsAt(plan, end));
    return item ? [] : [{ step: step + 1, minSeconds, maxSeconds }];
  });
  return { steps: plan.steps, filled: plan.steps - empty.length, empty };
}

export function summariseLadder(run: Run): LadderSummary | undefined {
  const plan = ladderPlanOf(run);
  const items = plan ? acceptedOf(run).map((evaluation) => ({ evaluation })) : [];
  return plan && summariseSteps(plan, fillSteps(plan, items));
}
