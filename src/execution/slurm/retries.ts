// What becomes of a task whose job left no result. One task must not stop a run, and a broken cluster must.
import { join } from 'node:path';
import type { EvaluationResult } from '../../evaluation/index.js';
import { InputError } from '../../support/errors.js';
import type { CheckedRun, RunRequest, SlurmSettings } from '../executor.js';
import { setsMemory, setsTime } from './options.js';
import type { Overrun } from './overrun.js';
import type { Resources } from './scheduler.js';
import { endOf, LOG, type Task } from './task.js';

const DEFAULT_RETRIES = 3;
/** How often a job's request is doubled. */
const MAX_ENLARGEMENTS = 2;
/** When this many tasks have outgrown their jobs and none has given a result, the fault lies with the settings. */
const MAX_FIRST_OVERRUNS = 10;
/** When this many tasks have used up their retries with no result in between, it lies with the cluster. */
const MAX_LOST_IN_A_ROW = 3;

/** A task, with what has happened to its jobs so far. */
export interface Attempts {
  readonly folder: string;
  readonly task: Task;
  /** For its next job. */
  resources: Resources;
  losses: number;
  readonly overruns: Overrun[];
}

/** With neither an error nor a result, the task is submitted again. */
export type Decision =
  { readonly error: Error } | { readonly warning: string; readonly result?: EvaluationResult | CheckedRun };

export class Retries {
  private hasResults = false;
  private firstOverruns = 0;
  private lostInARow = 0;

  constructor(
    private readonly directory: string,
    private readonly settings: SlurmSettings = {},
  ) {}

  noteResult(): void {
    this.hasResults = true;
    this.lostInARow = 0;
  }

  /** `fate` says how the job ended, and `output` is what Slurm printed for it. */
  afterLoss(job: Attempts, fate: string, output: string): Decision {
    if (++job.losses <= (this.settings.retries ?? DEFAULT_RETRIES))
      return { warning: `${fate} without a result, and is submitted again` };
    const last = `${fate} without a result, on attempt ${job.losses} of ${job.losses}`;
    const log =
      `${endOf(join(job.folder, LOG))}\n${output}`.trim() || `It left no log. Do the nodes see ${this.directory}?`;
    // A ranking has no place for "no verdict": a lost run would count against its solver.
    if (!('goal' in job.task) || !this.hasResults || ++this.lostInARow >= MAX_LOST_IN_A_ROW)
      return { error: new Error(`${last}.\n${log}`) };
    return { warning: `${last}, so its candidate gets no verdict.\n${log}`, result: inconclusive(last) };
  }

  /** A job that outgrew its time or its memory would do so again, so it gets twice as much. */
  afterOverrun(job: Attempts, overrun: Overrun): Decision {
    const isTime = overrun === 'TIMEOUT';
    job.overruns.push(overrun);
    if ((isTime ? setsTime : setsMemory)(this.settings.options)) return this.giveUp(job, 'the options fix its size');
    if (job.overruns.length > MAX_ENLARGEMENTS) return this.giveUp(job, 'larger ones did too');
    const resource = isTime ? 'seconds' : 'memoryBytes';
    job.resources = { ...job.resources, [resource]: 2 * job.resources[resource] };
    const what = isTime ? 'time' : 'memory';
    return { warning: `a Slurm job ended as ${overrun}, and is submitted again with twice the ${what}` };
  }

  /** For a task that no job can hold: a candidate gets no verdict, and a single run has no answer. Neither is a fault. */
  giveUp({ task, overruns }: Attempts, why: string): Decision {
    const overrun = overruns[overruns.length - 1];
    if (!this.hasResults && ++this.firstOverruns >= MAX_FIRST_OVERRUNS) {
      const reason = `the first ${MAX_FIRST_OVERRUNS} Slurm jobs all outgrew their limits, the last as ${overrun}. Check --time and --mem under slurm.options.`;
      return { error: new InputError(reason) };
    }
    const cause = `a Slurm job ended as ${overrun} and ${why}`;
    return 'goal' in task
      ? {
          warning: `${cause}, so its candidate gets no verdict`,
          result: inconclusive(`its Slurm job ended as ${overrun}`),
        }
      : { warning: `${cause}, so its run counts as unanswered`, result: unanswered(task, overrun) };
  }
}

function inconclusive(reason: string): EvaluationResult {
  return { status: 'inconclusive', penalty: 0, reason, runs: [], faults: [], features: {}, cpuSeconds: 0 };
}

function unanswered({ solver, seed, seconds }: RunRequest, overrun: Overrun): CheckedRun {
  const stop = overrun === 'TIMEOUT' ? 'time-limit' : 'memory-limit';
  const nothing = { claim: 'unknown', cpuSeconds: 0, overheadCpuSeconds: 0, trace: [] } as const;
  const run = { role: 'solver', solver: solver.label, seed, limitSeconds: seconds, seconds, stop, ...nothing } as const;
  return { run, faults: [], cpuSeconds: 0 };
}
