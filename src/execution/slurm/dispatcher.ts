import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { EvaluationResult } from '../../evaluation/index.js';
import { InputError, messageOf } from '../../support/errors.js';
import { writeDurably } from '../../support/files.js';
import { SetUpError } from '../../targets/index.js';
import type { CheckedRun, EvaluationRequest, Executor, ExecutorOptions, RunRequest } from '../executor.js';
import { dropOutput, dropOutputs, endOfOutput } from './output.js';
import { type OUT_OF_MEMORY, type Overrun, overrunOf } from './overrun.js';
import { type Attempts, type Decision, Retries } from './retries.js';
import { cancel, type QueuedJob, queuedJobs, SchedulerBusy, type Slot, submit } from './scheduler.js';
import { MAX_ARRAY_SIZE, SCRIPT, spoolOf, submissionOf } from './submission.js';
import {
  dropResult,
  dropTicket,
  loadResult,
  loadTicket,
  resourcesOf,
  saveTask,
  saveTicket,
  type Task,
  type Ticket,
} from './task.js';

/** The least time between two calls of each command. Some sites ask for no more than one `squeue` a minute. */
const DEFAULT_INTERVAL_SECONDS = { squeue: 60, sbatch: 10 } as const;
type Command = keyof typeof DEFAULT_INTERVAL_SECONDS;

/** How often result files are looked for. */
const MAX_TICK_MS = 1000;

/** NFS remembers for up to a minute that a file was missing. */
const DEFAULT_RESULT_SECONDS = 90;

/** After this many failures of one command in a row, the scheduler counts as gone. */
const MAX_FAILURES = 180;

interface Job extends Attempts {
  readonly finish: (result: unknown) => void;
  readonly fail: (error: unknown) => void;
  /** Absent while it waits to be submitted. */
  ticket?: Ticket;
  /** This process saw Slurm take it. If not, its absence from the queue is no loss. */
  accepted: boolean;
  /** When it was first seen to have ended, in milliseconds. */
  endedAt?: number;
}

/**
 * Runs tasks as elements of Slurm job arrays. A job that finishes is noticed by its result file, so `squeue` is needed
 * only to find the jobs that end without one.
 */
export class SlurmDispatcher implements Executor {
  private readonly directory: string;
  private readonly spool: string;
  private readonly retries: Retries;
  private readonly jobs = new Set<Job>();
  private readonly folders = new Map<string, string>();
  private readonly obstacles = new Set<string>();
  private readonly closing = new AbortController();
  private readonly failures = { squeue: 0, sbatch: 0 };
  private readonly lastCall = { squeue: Number.NEGATIVE_INFINITY, sbatch: Number.NEGATIVE_INFINITY };
  /** Jobs whose result nobody wants any more. */
  private unwanted: Slot[] = [];
  private arraySize = MAX_ARRAY_SIZE;
  private loop?: Promise<void>;

  constructor(private readonly options: ExecutorOptions) {
    this.directory = resolve(options.directory);
    this.spool = spoolOf(this.directory);
    this.retries = new Retries(this.directory, options.slurm);
  }

  evaluate(key: string, request: EvaluationRequest, signal?: AbortSignal): Promise<EvaluationResult> {
    return this.dispatch(key, request, signal);
  }

  solve(key: string, request: RunRequest, signal?: AbortSignal): Promise<CheckedRun> {
    return this.dispatch(key, request, signal);
  }

  forget(key: string): void {
    const folder = this.folders.get(key);
    this.folders.delete(key);
    if (folder === undefined) return;
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch {
      // A network file system keeps the log while the job that is just ending has it open.
    }
  }

  /** Cancels every job of the run, also those of an earlier process that nobody asked for again. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.loop;
    for (const job of this.jobs) job.fail(this.closing.signal.reason);
    if (!existsSync(this.spool)) return;
    const folders = readdirSync(this.spool, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => join(this.spool, name));
    for (const folder of folders) this.abandon(folder);
    try {
      if (this.unwanted.length > 0) await this.poll();
    } catch (error) {
      const names = [...new Set(this.unwanted.map(({ array }) => array))].join(', ');
      this.options.onWarning?.(`the Slurm jobs named ${names} could not be cancelled: ${messageOf(error)}`);
      return;
    }
    for (const folder of folders) dropTicket(folder);
    if (folders.length > 0) dropOutputs(this.spool);
    else rmSync(this.spool, { recursive: true, force: true });
  }

  private async dispatch<Result>(key: string, task: Task, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    this.closing.signal.throwIfAborted();
    const folder = saveTask(this.directory, this.spool, key, task);
    this.folders.set(key, folder);
    return new Promise((deliver, reject) => {
      const leave = () => {
        this.jobs.delete(job);
        signal?.removeEventListener('abort', abort);
      };
      const abort = () => job.fail(signal?.reason);
      const job: Job = {
        folder,
        task,
        resources: resourcesOf(task),
        accepted: false,
        losses: 0,
        overruns: [],
        finish: (result) => {
          leave();
          if (job.ticket) dropOutput(this.spool, job.ticket);
          deliver(result as Result);
        },
        fail: (error) => {
          leave();
          if (job.ticket) this.unwanted.push(job.ticket);
          reject(error);
        },
      };
      this.jobs.add(job);
      // The user may have mended the set-up since an earlier process got this answer.
      if ('setUpError' in (loadResult<object>(folder) ?? {})) {
        dropResult(folder);
        dropTicket(folder);
      }
      this.collect(job);
      if (!this.jobs.has(job)) return;
      const ticket = loadTicket(folder);
      if (ticket?.folder === folder && !this.unwanted.some((slot) => sameSlot(slot, ticket))) job.ticket = ticket;
      else this.abandon(folder);
      signal?.addEventListener('abort', abort);
      this.loop ??= this.work();
    });
  }

  /** The job named in a copy of a run belongs to the original, and is left alone. */
  private abandon(folder: string): void {
    const ticket = loadTicket(folder);
    if (ticket && (ticket.folder === folder || !existsSync(ticket.folder))) this.unwanted.push(ticket);
  }

  private async work(): Promise<void> {
    const { signal } = this.closing;
    try {
      while (this.jobs.size > 0 || this.unwanted.length > 0) {
        await sleep(Math.min(this.intervalMs('sbatch') / 2, MAX_TICK_MS), undefined, { signal });
        for (const job of this.jobs) this.collect(job);
        const watching = this.unwanted.length > 0 || [...this.jobs].some(({ ticket }) => ticket);
        if (watching) await this.whenDue('squeue', () => this.poll());
        signal.throwIfAborted();
        const waiting = [...this.jobs].filter(({ ticket }) => !ticket);
        // A larger request may be refused, so it goes alone.
        const larger = waiting.find(({ overruns }) => overruns.length > 0);
        const array = larger ? [larger] : waiting.slice(0, this.arraySize);
        if (array.length > 0) await this.whenDue('sbatch', () => this.submit(array));
      }
    } catch (error) {
      for (const job of this.jobs) job.fail(error);
    }
    this.loop = undefined;
  }

  private intervalMs(command: Command): number {
    // After a restart, or an `sbatch` that did not answer, only `squeue` can tell whether a task must be submitted again.
    const holdsUpSubmitting =
      this.failures.squeue === 0 && [...this.jobs].some(({ ticket, accepted }) => ticket && !accepted);
    return 1000 * (this.options.slurm?.pollSeconds ?? DEFAULT_INTERVAL_SECONDS[holdsUpSubmitting ? 'sbatch' : command]);
  }

  private async whenDue(command: Command, call: () => Promise<void>): Promise<void> {
    if (performance.now() - this.lastCall[command] < this.intervalMs(command)) return;
    try {
      await call();
      this.failures[command] = 0;
    } catch (error) {
      if (!(error instanceof SchedulerBusy)) throw error;
      const waitingForRoom = error.queueFull && this.hasQueued;
      if (this.failures[command] === 0) this.options.onWarning?.(`${command} failed, trying again: ${error.message}`);
      this.failures[command] = waitingForRoom ? 1 : this.failures[command] + 1;
      if (this.failures[command] >= MAX_FAILURES) {
        throw new Error(`${command} failed ${MAX_FAILURES} times in a row: ${error.message}`);
      }
    } finally {
      this.lastCall[command] = performance.now();
    }
  }

  private async submit(jobs: readonly Job[]): Promise<void> {
    const array = `autoig-${randomBytes(6).toString('hex')}`;
    const submission = submissionOf(array, this.directory, jobs, this.options.slurm);
    writeDurably(submission.command[0], SCRIPT);
    for (const [index, job] of jobs.entries()) {
      job.ticket = { array, index, clusters: submission.clusters, folder: job.folder };
      saveTicket(job.ticket);
    }
    try {
      await submit(submission, this.options.slurm ?? {}, this.hasQueued);
    } catch (error) {
      // Without a clear refusal the array may exist after all, which the next poll shows.
      if (error instanceof SchedulerBusy && !error.queueFull) throw error;
      for (const job of jobs) this.withdraw(job);
      if (error instanceof InputError && jobs[0].overruns.length > 0)
        return this.follow(jobs[0], this.retries.giveUp(jobs[0], 'Slurm refuses a larger one'));
      this.arraySize = Math.ceil(jobs.length / 2);
      throw error;
    }
    for (const job of jobs) job.accepted = true;
    this.arraySize = Math.min(2 * this.arraySize, MAX_ARRAY_SIZE);
  }

  private async poll(): Promise<void> {
    const unwanted = [...this.unwanted];
    const watched = [...this.jobs].flatMap((job) => (job.ticket ? [{ job, ticket: job.ticket }] : []));
    const slots = [...unwanted, ...watched.map(({ ticket }) => ticket)];
    const queue = await queuedJobs(slots);
    const find = (slot: Slot) => queue.find((queued) => sameSlot(queued, slot));
    for (const { job, ticket } of watched)
      if (this.jobs.has(job) && job.ticket === ticket) this.review(job, ticket, find(ticket));
    await cancel(queue.filter((queued) => !queued.ended && unwanted.some((slot) => sameSlot(queued, slot))));
    this.unwanted = this.unwanted.slice(unwanted.length);
  }

  private review(job: Job, slot: Slot, queued?: QueuedJob): void {
    if (queued && !queued.ended) {
      job.accepted = true;
      job.endedAt = undefined;
      if (queued.obstacle && job.overruns.length > 0 && !/held/i.test(queued.obstacle)) {
        this.follow(job, this.retries.giveUp(job, `a larger one cannot start (${queued.obstacle})`));
        return;
      }
      if (queued.obstacle === undefined || this.obstacles.has(queued.obstacle)) return;
      this.obstacles.add(queued.obstacle);
      this.options.onWarning?.(`Slurm job ${queued.id} cannot start as things are: ${queued.obstacle}`);
      return;
    }
    if (this.collect(job)) return;
    const output = endOfOutput(this.spool, slot);
    const overrun = overrunOf(queued?.state, output);
    if (overrun) {
      this.enlarge(job, overrun);
      return;
    }
    job.endedAt ??= performance.now();
    const mayHaveResult = queued ? queued.state === 'COMPLETED' : job.accepted;
    const patienceMs = 1000 * (this.options.slurm?.resultSeconds ?? DEFAULT_RESULT_SECONDS);
    if (mayHaveResult && performance.now() - job.endedAt < patienceMs) return;
    const lost = job.accepted || queued !== undefined;
    this.withdraw(job);
    if (!lost) return;

    const fate = queued ? `Slurm job ${queued.id} ended as ${queued.state}` : 'a Slurm job left the queue';
    this.follow(job, this.retries.afterLoss(job, fate, output));
  }

  /** Whether the job has left anything. */
  private collect(job: Job): boolean {
    const result = loadResult<object | typeof OUT_OF_MEMORY | { readonly setUpError: string }>(job.folder);
    if (result === undefined) return false;
    if ('setUpError' in result) {
      dropResult(job.folder);
      job.fail(new SetUpError(result.setUpError));
    } else if ('overrun' in result) {
      dropResult(job.folder);
      this.enlarge(job, result.overrun);
    } else {
      this.retries.noteResult();
      job.finish(result);
    }
    return true;
  }

  private enlarge(job: Job, overrun: Overrun): void {
    if (job.ticket) this.unwanted.push(job.ticket);
    this.withdraw(job);
    this.follow(job, this.retries.afterOverrun(job, overrun));
  }

  private follow(job: Job, decision: Decision): void {
    if ('error' in decision) {
      job.fail(decision.error);
      return;
    }
    this.options.onWarning?.(decision.warning);
    if (!decision.result) return;
    if (job.ticket) this.unwanted.push(job.ticket);
    job.finish(decision.result);
  }

  private get hasQueued(): boolean {
    return [...this.jobs].some(({ accepted }) => accepted);
  }

  private withdraw(job: Job): void {
    if (job.ticket) dropOutput(this.spool, job.ticket);
    dropTicket(job.folder);
    job.ticket = undefined;
    job.accepted = false;
    job.endedAt = undefined;
  }
}

function sameSlot(a: Slot, b: Slot): boolean {
  return a.array === b.array && a.index === b.index;
}
