import type { Executor, ExecutorOptions } from '../../execution/executor.js';
import type { Generator, GeneratorOptions } from '../../generation/types.js';
import type { Experiment } from '../../settings/resolve.js';
import type { Finding } from '../../store/findings.js';
import type { Evaluation } from '../../store/records.js';
import type { Run } from '../../store/run.js';
import type { Summary } from '../../store/summary.js';

export type RunEvent =
  /** `run` is live: it grows with each evaluation. */
  | { readonly type: 'started'; readonly run: Run; readonly experiment: Experiment }
  /** Sent once the evaluation and its instance are on disk. */
  | { readonly type: 'evaluation'; readonly evaluation: Evaluation }
  /** Sent once the folder of a new finding is on disk. */
  | { readonly type: 'finding'; readonly finding: Finding }
  | { readonly type: 'note' | 'warning'; readonly message: string };

/**
 * `exhausted`: no configuration is left that could give a new candidate. `empty-band`: the times of all configurations
 * seem to lie on one side of the band or the other. `decided`: the answer of a comparison is clear.
 * `ladder-full`: every step of a ladder has its instance.
 */
export type Ending =
  | 'budget'
  | 'count'
  | 'wall-time'
  | 'cpu-time'
  | 'exhausted'
  | 'empty-band'
  | 'decided'
  | 'ladder-full'
  | 'interrupted';

export interface RunOptions {
  /** Aborting stops the run cleanly, with the ending `interrupted`. It can be resumed. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
  /** Once this says no, the run starts no new evaluation. It finishes those under way, and ends with `wall-time`. */
  readonly hasTime?: () => boolean;
  /** Replaces the local and Slurm executors. */
  readonly createExecutor?: (options: ExecutorOptions) => Executor;
  /** Replaces the Essence and MiniZinc generators. */
  readonly openGenerator?: (options: GeneratorOptions) => Promise<Generator>;
}

export interface RunResult {
  readonly run: Run;
  readonly summary: Summary;
  readonly ending: Ending;
}
