import type { Clock } from '../processes/clock.js';
import type { Machine } from '../processes/machine.js';
import type { Problem, SolverRun, TargetSolver } from '../targets/types.js';

/** A goal's `kind` is the status of the instances that it accepts. */
export const STATUSES = [
  'graded',
  'discriminating',
  'base-wins',
  'too-easy-sat',
  'too-easy-unsat',
  'too-difficult',
  'unwanted-type',
  'oracle-undecided',
  'favoured-too-difficult',
  'base-too-easy',
  'inconclusive',
  'solver-error',
  'wrong-answer',
  'duplicate',
  'generator-timeout',
  'generator-unsat',
  'generator-too-large',
  'generator-exhausted',
  'generator-error',
  'abandoned',
  'faulty',
  'no-fault',
  'oracle-fault',
  'unconfirmed',
  'compared',
  'timed',
  'disagreement',
] as const;
export type Status = (typeof STATUSES)[number];

export type InstanceType = 'sat' | 'unsat';

/** The two sides of a comparison. */
export const SIDES = ['first', 'second'] as const;
export type Side = (typeof SIDES)[number];

/** The parts that solvers play. Each is also the key that names one in an experiment. */
export const ROLES = ['solver', 'favoured', 'base', ...SIDES, 'oracle'] as const;
export type Role = (typeof ROLES)[number];

/** Plain data, so a local process and a Slurm job run the same function on it. */
export interface InstanceRequest {
  readonly problem: Problem;
  /** In a comparison of two models, the one that the second side solves. */
  readonly against?: Problem;
  readonly instancePath: string;
  readonly seed: number;
  readonly memoryBytes: number;
  readonly clock?: Clock;
}

/** What every goal has. */
export interface Criteria {
  readonly minSeconds: number;
  readonly maxSeconds: number;
  readonly types: InstanceType | 'all';
  readonly runsPerInstance: number;
  /** Proves optima for an incomplete solver, and double-checks the proofs of a complete one. */
  readonly oracle?: { readonly solver: TargetSolver; readonly seconds: number };
}

/** A solver's run as the journal keeps it. */
export interface RunRecord extends Omit<SolverRun, 'solution' | 'output' | 'features'> {
  readonly role: Role;
  /** The solver's label. */
  readonly solver: string;
  readonly seed: number;
  readonly limitSeconds: number;
  /** It times an earlier run again, with the same seed. */
  readonly repeat?: true;
  /** Absent when the run had no solution or its solution decided nothing. */
  readonly check?: 'valid' | 'invalid' | 'unchecked';
}

/** A wrong answer or a crash. */
export interface Fault {
  readonly kind: 'solver-error' | 'wrong-answer';
  /** The solver's label. */
  readonly solver: string;
  readonly seed: number;
  readonly limitSeconds: number;
  /** False if the solver followed the model's search annotation. */
  readonly freeSearch?: false;
  readonly reason: string;
  readonly output: string;
  readonly solution?: string;
}

export interface Timing {
  readonly seconds: number;
  /** The run ended without its answer. */
  readonly censored: boolean;
}

/** The times of the two sides of a comparison with one seed. At most one of them is censored. */
export interface PairTiming extends Readonly<Record<Side, Timing>> {
  /** They are the times to the better of the two objectives, and not to an answer. */
  readonly byObjective?: true;
}

export interface Verdict {
  readonly status: Status;
  /** In the paper's scheme. */
  readonly penalty: number;
  readonly instanceType?: InstanceType;
  /** The time that was compared with the band: the median run's, or the base solver's. */
  readonly seconds?: number;
  /** Challenge scores, summed over the paired runs. */
  readonly scores?: { readonly favoured: number; readonly base: number };
  /** In a comparison, one for each seed with which either side got anywhere. */
  readonly timings?: readonly PairTiming[];
  /** How far from accepted the instance was, for the tuner: see `Outcome` in racing. */
  readonly difficulty?: number;
  /** The run was cut off, so `seconds`, `difficulty` and the favoured solver's lead are lower bounds. */
  readonly censored?: boolean;
  readonly advantage?: number;
  /**
   * What climbing raises, as the logarithm of a factor. It is 0 for an instance that is good enough and less for a near
   * miss. In a search for the widest gap it measures the gap.
   */
  readonly closeness?: number;
  /** For an accepted instance, the log of the factor by which one time would have to change to reject it. */
  readonly margin?: number;
  /** Of several base solvers, the label of the one that the other fields describe: it decided, or came closest. */
  readonly rival?: string;
  /** Of several base solvers, those that ran, in that order. */
  readonly rivals?: readonly RivalVerdict[];
}

/** The verdict against one base solver alone. */
export interface RivalVerdict extends Omit<Verdict, 'rival' | 'rivals'> {
  /** Its label. */
  readonly solver: string;
}

export interface EvaluationResult extends Verdict {
  /** Why nothing was solved. */
  readonly reason?: string;
  readonly runs: readonly RunRecord[];
  readonly faults: readonly Fault[];
  /** FlatZinc size and constraint mix. */
  readonly features: Readonly<Record<string, number>>;
  /** Everything that the evaluation used: solvers, their start-up and checking. */
  readonly cpuSeconds: number;
  /** Where it ran, if that is not the coordinator's machine. */
  readonly machine?: Machine;
}
