import type { CheckedRun, EvaluationRequest, EvaluationResult, RunRequest } from '../evaluation/index.js';
import type { Runner } from '../targets/types.js';

export type { CheckedRun, EvaluationRequest, RunRequest };

export interface SlurmSettings {
  readonly partition?: string;
  readonly account?: string;
  /** Passed to `sbatch` as they are. */
  readonly options?: readonly string[];
  readonly pollSeconds?: number;
  /** How long the file system gets to show the result of a job that has ended. */
  readonly resultSeconds?: number;
  /** How often a lost or pre-empted job is submitted again. */
  readonly retries?: number;
}

export interface ExecutorOptions {
  readonly kind: 'local' | 'slurm';
  /** The run directory. An executor keeps what it needs to survive a restart in a folder of its own there. */
  readonly directory: string;
  readonly slurm?: SlurmSettings;
  /** Has warm workers, for a local executor to start with. */
  readonly runner?: Runner;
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
