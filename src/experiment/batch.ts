// Works through a fixed list of tasks, here or on Slurm. Each result goes to a journal, so stopped work can go on.
import { dirname, join } from 'node:path';
import type { Fault, RunRecord } from '../evaluation/index.js';
import { assertSlurmInstalled, createExecutor, type Executor } from '../execution/index.js';
import { DEFAULT_CLOCK } from '../processes/clock.js';
import type { Machine } from '../processes/machine.js';
import type { Settings } from '../settings/schema.js';
import { slurmSettings } from '../settings/slurm.js';
import { type FaultContext, JournalWriter, type Lock, lockDirectory, writeFault } from '../store/index.js';
import { runJobs } from '../support/jobs.js';
import { LoadWatch } from './caveats.js';

export interface BatchProgress {
  readonly directory: string;
  readonly finished: number;
  readonly total: number;
}

export interface BatchOptions {
  readonly signal?: AbortSignal;
  /** Called before the first task and after each one. */
  readonly onProgress?: (progress: BatchProgress) => void;
  readonly onWarning?: (message: string) => void;
}

interface Batch<Task, Result extends Task, Outcome> extends Pick<Settings, 'executor' | 'slurm' | 'clock'> {
  readonly jobs: number;
  /** What the journal holds so far. Its `results` grow as tasks finish. */
  readonly journal: { readonly file: string; readonly results: Result[]; readonly bytes: number };
  /** All of them, finished or not, in the order in which they should start. */
  readonly tasks: readonly Task[];
  /** Names a task, and its result, among those of the batch. */
  keyOf(task: Task): string;
  /** Gets ready, and returns the function that does one task. It is not called if every task has a result. */
  prepare(): Promise<Perform<Task, Result>>;
  /** Writes the outcome, once every task has a result. */
  finish(): Outcome | Promise<Outcome>;
}

/** A fault, and the folder of the batch's directory in which it is saved. */
type PlacedFault = { readonly folder: string; readonly fault: Fault; readonly context: FaultContext };

/** The solver runs behind a result, and the node that they ran on, show whether the machine is busy. */
export type Perform<Task, Result> = (
  task: Task,
  executor: Executor,
  signal: AbortSignal,
) => Promise<{ result: Result; faults?: readonly PlacedFault[]; runs?: readonly RunRecord[]; machine?: Machine }>;

/**
 * Locks a directory, has `open` read its journal, and does the tasks that have no result yet.
 * An abort or a failure rejects, and keeps every finished task.
 */
export async function runBatch<Task, Result extends Task & object, Outcome>(
  directory: string,
  options: BatchOptions,
  open: () => Batch<Task, Result, Outcome>,
): Promise<Outcome> {
  const lock = lockDirectory(directory);
  try {
    const batch = open();
    await runMissing(batch, lock, options);
    lock.assertHeld();
    return await batch.finish();
  } finally {
    lock.release();
  }
}

async function runMissing<Task, Result extends Task & object>(
  batch: Batch<Task, Result, unknown>,
  lock: Lock,
  { signal, onProgress, onWarning }: BatchOptions,
): Promise<void> {
  const { executor: kind = 'local', jobs, journal, tasks, keyOf } = batch;
  const directory = dirname(journal.file);
  const done = new Set(journal.results.map(keyOf));
  const missing = tasks.filter((task) => !done.has(keyOf(task)));
  if (kind === 'slurm' && missing.length > 0) assertSlurmInstalled();
  const writer = new JournalWriter<Result>(journal.file, journal.bytes);
  // Closing an executor clears away what an earlier process left, so one is made even if nothing is missing.
  const executor = createExecutor({ kind, directory, slurm: slurmSettings(batch.slurm), onWarning });
  try {
    if (missing.length === 0) return;
    const perform = await batch.prepare();
    const load = new LoadWatch(batch.clock ?? DEFAULT_CLOCK, onWarning);
    const report = () => onProgress?.({ directory, finished: journal.results.length, total: tasks.length });
    const queue = missing.values();
    report();
    await runJobs({
      jobs,
      signal,
      next: () => queue.next().value,
      async work(task, halt) {
        const { result, faults = [], runs = [], machine } = await perform(task, executor, halt);
        halt.throwIfAborted();
        lock.assertHeld();
        for (const { folder, fault, context } of faults) writeFault(join(directory, folder), fault, context);
        writer.append(result);
        journal.results.push(result);
        executor.forget(keyOf(task));
        load.observe({ runs, machine });
        report();
      },
    });
  } finally {
    writer.close();
    await executor.close();
  }
}
