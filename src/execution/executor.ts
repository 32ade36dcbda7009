import type { EvaluationResult, Fault, Goal, RunRecord } from '../evaluation/types.js';
import type { Problem, TargetSolver } from '../targets/types.js';

/** Plain data, so a local process and a Slurm job run the same function on it. */
export interface InstanceRequest {
  readonly problem: Problem;
  readonly instancePath: string;
  readonly seed: number;
  readonly memoryBytes: number;
}

export interface EvaluationRequest extends InstanceRequest {
  readonly goal: Goal;
}

/** One run of one solver, whose solution is always checked. */
export interface RunRequest extends InstanceRequest {
  readonly solver: TargetSolver;
  readonly seconds: number;
}

export interface CheckedRun {
  readonly run: RunRecord;
  readonly faults: readonly Fault[];
  /** The end of the output of a proof, as evidence in case another solver refutes it. */
  readonly proofOutput?: string;
  readonly cpuSeconds: number;
}

export interface SlurmSettings {
  readonly partition?: string;
  readonly account?: string;
  /** Passed to `sbatch` as they are. */
  readonly options?: readonly string[];
  readonly pollSeconds?: number;
  /** How often a lost or pre-empted job is submitted again. */
  readonly retries?: number;
}

export interface ExecutorOptions {
  readonly kind: 'local' | 'slurm';
  /** The run directory. An executor keeps what it needs to survive a restart in a folder of its own there. */
  readonly directory: string;
  readonly slurm?: SlurmSettings;
  readonly onWarning?: (message: string) => void;
}

/** The caller decides how many evaluations run at once. */
export interface Executor {
  /** `key` is unique in the run and the same after a restart, so that work finished meanwhile is collected. */
  evaluate(key: string, request: EvaluationRequest, signal?: AbortSignal): Promise<EvaluationResult>;
  solve(key: string, request: RunRequest, signal?: AbortSignal): Promise<CheckedRun>;
  /** The result is in the journal, so whatever was kept for it can go. */
  forget(key: string): void;
  /** Ends all work that is still running. */
  close(): Promise<void>;
}
