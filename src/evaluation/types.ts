import type { SolverRun, TargetSolver } from '../targets/types.js';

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
  'solver-error',
  'wrong-answer',
  'duplicate',
  'generator-timeout',
  'generator-unsat',
  'generator-too-large',
  'generator-exhausted',
  'generator-error',
] as const;
export type Status = (typeof STATUSES)[number];

export function isAccepted(status: Status): boolean {
  return status === 'graded' || status === 'discriminating';
}

export type InstanceType = 'sat' | 'unsat';

interface Criteria {
  readonly minSeconds: number;
  readonly maxSeconds: number;
  readonly types: InstanceType | 'all';
  readonly runsPerInstance: number;
  /** Proves optima for an incomplete solver, and double-checks the proofs of a complete one. */
  readonly oracle?: { readonly solver: TargetSolver; readonly seconds: number };
}

export interface GradedGoal extends Criteria {
  readonly kind: 'graded';
  readonly solver: TargetSolver;
}

export interface DiscriminatingGoal extends Criteria {
  readonly kind: 'discriminating';
  readonly favoured: TargetSolver;
  readonly base: TargetSolver;
  /** A beaten base solver is stopped once it has taken this many times as long as the favoured one. The default is 10. */
  readonly maxRatio?: number;
}

export type Goal = GradedGoal | DiscriminatingGoal;

/** A solver's run as the journal keeps it. */
export interface RunRecord extends Omit<SolverRun, 'solution' | 'output' | 'features'> {
  readonly role: 'solver' | 'favoured' | 'base' | 'oracle';
  /** The solver's label. */
  readonly solver: string;
  readonly seed: number;
  readonly limitSeconds: number;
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
  readonly reason: string;
  readonly output: string;
  readonly solution?: string;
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
  /** How far from accepted the instance was, for the tuner: see `Outcome` in racing. */
  readonly difficulty?: number;
  /** The run was cut off, so `seconds`, `difficulty` and the favoured solver's lead are lower bounds. */
  readonly censored?: boolean;
  readonly advantage?: number;
}

export interface EvaluationResult extends Verdict {
  readonly runs: readonly RunRecord[];
  readonly faults: readonly Fault[];
  /** FlatZinc size and constraint mix. */
  readonly features: Readonly<Record<string, number>>;
  /** Everything that the evaluation used: solvers, their start-up and checking. */
  readonly cpuSeconds: number;
}
