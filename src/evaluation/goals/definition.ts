import type { Window } from '../../racing/ladder.js';
import type { Place } from '../../support/errors.js';
import type { Sense, TargetSolver } from '../../targets/types.js';
import type { GapKind } from '../gap.js';
import type { InstanceRuns } from '../instance-runs.js';
import type { Criteria, Fault, Role, RunRecord, Status, Verdict } from '../types.js';

/** The keys of an experiment that only some goals read. */
export interface GoalSettings {
  readonly maxRatio?: number;
  readonly shrinkTime?: number;
  readonly widest?: boolean;
  readonly gap?: GapKind;
  readonly threshold?: number;
  readonly confidence?: number;
  readonly stopEarly?: 'on' | 'off';
}

/** What a goal has in place of the usual defaults. */
export interface GoalDefaults extends GoalSettings {
  readonly minTime?: number;
  readonly maxTime?: number;
  readonly generatorTime?: number;
  readonly runsPerInstance?: number;
  readonly confirm?: 'off';
  readonly coverage?: 'features';
  readonly strategy?: 'random';
  /** The budget of a run that has another stop rule. */
  readonly openBudget?: number;
}

export type Judged = Verdict & { readonly runs: readonly RunRecord[] };

/** What a run has learnt that can shorten an evaluation. */
export interface Learnt {
  readonly noise?: number;
  /** The labels of the base solvers to run, in order. Without it, all run as they are listed. */
  readonly rivals?: readonly string[];
  readonly giveUpAt?: number;
  /** The difficulties at which a first run is worth repeating. Without them, all are. */
  readonly repeatWithin?: readonly Window[];
  /** The evaluation is a step in a search for the widest gap, so a win is `unconfirmed`. */
  readonly isSearching?: boolean;
}

/** By heading. */
export type Columns = Readonly<Record<string, (judged: Judged) => string | number | boolean | undefined>>;

/** For a goal that has no use for an instance with a fault. */
export function rejectFaults([first]: readonly Fault[]): Verdict {
  return { status: first.kind, penalty: 0 };
}

/** All that the rest of autoig knows about one reason to accept instances. `Goal` is plain data. */
export interface GoalDefinition<Goal extends Criteria & { readonly kind: Status }> {
  /** The solvers that it needs. Lists of solvers below are in this order, with every base solver. */
  readonly roles: readonly Exclude<Role, 'oracle'>[];
  /** Completes "a run that ...". */
  readonly activity: string;
  readonly defaults: GoalDefaults;
  /**
   * If it has this, it can run on each bundled problem in turn, and by default spends so long on each. A run on one
   * problem that has no stop rule gets as long as all of those together.
   */
  readonly secondsOnEachProblem?: number;
  /** The keys of an experiment that have no meaning for it, and so must keep their defaults. */
  readonly fixedKeys: readonly ('strategy' | 'minTime' | 'types' | 'confirm' | 'oracle' | 'maxRatio')[];
  /** The statuses, besides acceptance and `unwanted-type`, that stand only if the solutions are right. */
  readonly alsoRestsOnSolutions: readonly Status[];
  /** A verdict's `seconds` is what makes an instance good, so reports colour by it and advise on the band. */
  readonly gradesByTime: boolean;
  /** It heeds `giveUpAt`. */
  readonly givesUp: boolean;
  needsOracle(solvers: readonly TargetSolver[], sense: Sense): boolean;
  /** Throws an InputError for settings that could accept nothing. `places` has where each key was written. */
  create(
    solvers: readonly TargetSolver[],
    criteria: Criteria,
    settings: GoalSettings,
    places: Readonly<Record<string, Place>>,
  ): Goal;
  /** Runs solvers on one instance until the verdict is certain. Nothing after a fault. An acceptance has a `margin`. */
  judge(runs: InstanceRuns, goal: Goal, seed: number, learnt: Learnt): Promise<Verdict | undefined>;
  /**
   * The verdict on an instance on which a solver crashed or answered wrongly, whether that came to light in `judge` or
   * in the checks after it. A goal that looks for faults accepts the instance here, and may run solvers again first.
   */
  judgeFaults(faults: readonly Fault[], goal: Goal, runs: InstanceRuns): Verdict | Promise<Verdict>;

  /** Completes "Looking for instances ...". */
  wanted(solvers: readonly string[], minTime: string, maxTime: string): string;
  /** Of the CSV table, which has them at three places to keep upstream AutoIG's order. `rivals` is from `rivalsOf`. */
  columns(
    language: 'Essence' | 'MiniZinc',
    rivals: readonly string[],
  ): Readonly<Record<'scores' | 'averages' | 'times', Columns>>;
  /** Of the report's table of instances. */
  measures(rivals: readonly string[]): Columns;
  /** The report's box plot of accepted instances. */
  readonly distribution: {
    readonly title: string;
    readonly caption: string;
    readonly axis: string;
    readonly scale: 'log' | readonly [min: number, max: number];
    value(judged: Judged): number;
  };
}
