import type { Line } from './lines.js';
import type { RaceSettings } from './settings.js';
import type { Configuration, ParameterSpace } from './space.js';

export const STRATEGIES = ['guided', 'irace', 'random'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const COVERAGES = ['all', 'band', 'features', 'none'] as const;
export type CoverageKind = (typeof COVERAGES)[number];

/** A change to part of an instance. The evaluator knows what its kind and its item mean. */
export interface Move {
  /** One of the option `moves`. */
  readonly kind: string;
  /** The data item to change. Without one the evaluator chooses, and says which in `movedItem`. */
  readonly item?: string;
  /** The items that have been changed before. An evaluator that chooses takes another, if there is one. */
  readonly tried?: readonly string[];
  /** From 0 to 1: how much of the item to change. */
  readonly share: number;
}

/** One evaluation that a tuner wants. Ids count from 1 in the order of asking. */
export interface Trial {
  readonly id: number;
  readonly configuration: Configuration;
  readonly seed: number;
  /** An earlier trial of this configuration. If it can be had, the instance should be a neighbour of that one's. */
  readonly parent?: number;
  /** The instance should be the parent's with this change. Only with the option `moves`. */
  readonly move?: Move;
  /** A `closeness` above this would be an improvement, so the evaluator should time it again and report the lesser. */
  readonly retimeAbove?: number;
  /** The `difficulty`, below 1, beyond which the run is not worth waiting for. Only with the option `givesUp`. */
  readonly giveUpAt?: number;
}

/** What an evaluation revealed. `irace` and `random` read the penalty alone. */
export interface Outcome {
  /** Lower is better. Negative is a success unless `accepted` says otherwise; an infinite one rejects the configuration. */
  readonly penalty: number;
  readonly accepted?: boolean;
  /** The time is in the band, but rests on too few runs to fill a step of a ladder. */
  readonly provisional?: boolean;
  /** The evaluation repeated an earlier result, whose penalty it carries. */
  readonly duplicate?: boolean;
  /** The trial had a `parent`, but no neighbour of it could be had, so this instance is unrelated to it. */
  readonly unrelated?: boolean;
  readonly cpuSeconds?: number;
  /**
   * Where the run time fell on a log scale on which the wanted band is 0 to 1: below 0 is too easy, above 1 too
   * difficult. Absent when nothing was timed.
   */
  readonly difficulty?: number;
  /** The run was cut off, so `difficulty` is a lower bound. */
  readonly censored?: boolean;
  /** The time before search began, such as flattening, over the time at which the band starts. */
  readonly preparation?: number;
  /** When two solvers compete, the log of the base solver's time over the favoured one's: positive is a win. */
  readonly advantage?: number;
  /** Whether the instance has a solution, if the run showed that. */
  readonly satisfiable?: boolean;
  /** What climbing raises: the logarithm of a factor, which is greater the closer the instance is to what is wanted. */
  readonly closeness?: number;
  /** The data item that the trial's `move` changed. */
  readonly movedItem?: string;
  /** The result was of the wrong kind whatever its time: too tight (-1) or too loose (1). */
  readonly looseness?: -1 | 1;
  /** Measures of the instance. Those whose names agree up to the first dot form a group. */
  readonly features?: Readonly<Record<string, number>>;
}

export interface TunerOptions extends Partial<RaceSettings> {
  readonly space: ParameterSpace;
  /** Evaluations: a hard cap. */
  readonly budget: number;
  readonly seed: number;
  /** Configurations to try first, such as the elites of an earlier run. */
  readonly initial?: readonly Configuration[];
  /** Where to look first when there is no `initial`. */
  readonly lines?: readonly Line[];
  /** A categorical parameter among whose values `guided` spreads its successes about evenly. */
  readonly evenOver?: string;
  /** The time at which the band ends over that at which it starts. */
  readonly bandRatio?: number;
  /** The evaluator heeds a trial's `giveUpAt`, and reports such a run as `censored` at that difficulty. */
  readonly givesUp?: boolean;
  /** The kinds of `Move` that the evaluator can make. Without any, `guided` does not climb. */
  readonly moves?: readonly string[];
  /** `guided` looks for the greatest `closeness`, and not for many successes. */
  readonly maximises?: boolean;
  /** What `guided` spreads its successes over, at a cost in yield. By default `all`. */
  readonly coverage?: CoverageKind;
  /**
   * `guided` looks for one success on each of so many steps, which divide the band evenly. `found` are the difficulties of
   * the instances that the ladder has already.
   */
  readonly ladder?: { readonly steps: number; readonly found?: readonly number[] };
  /** What another tuner found in this space. `guided` learns from it. */
  readonly past?: readonly { readonly configuration: Configuration; readonly outcome: Outcome }[];
}

/**
 * A tuner's state is a function of its options, the trials it has handed out and the outcomes it was told, in their
 * order. An `ask` that returns nothing changes nothing. So a record of those calls rebuilds the state exactly.
 */
export interface Tuner {
  /** Nothing while it must wait for an outcome. Nothing with no trial outstanding means that it has finished. */
  ask(): Trial | undefined;
  tell(id: number, outcome: Outcome): void;
  /** Raises the budget. */
  extend(budget: number): void;
  /** Whether it has finished early because no configuration seems to give a time in the band. Changes nothing. */
  isBandEmpty?(): boolean;
  /** The best configurations so far, best first. Changes nothing. */
  elites(): readonly Configuration[];
}
