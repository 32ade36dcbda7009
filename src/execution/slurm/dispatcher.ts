import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { EvaluationResult } from '../../evaluation/index.js';
import { messageOf } from '../../support/errors.js';
import { writeDurably } from '../../support/files.js';
import { packagePath } from '../../support/package.js';
import type { CheckedRun, EvaluationRequest, Executor, ExecutorOptions, RunRequest } from '../executor.js';
import { cancel, type QueuedJob, queuedJobs, type Resources, SchedulerBusy, type Slot, submit } from './scheduler.js';
import {
  dropTicket,
  endOfLog,
  LOG,
  loadResult,
  loadTicket,
  resourcesOf,
  saveTask,
  saveTicket,
  type Task,
  type Ticket,
} from './task.js';

const DEFAULT_POLL_SECONDS = 10;
const DEFAULT_RETRIES = 3;
const MAX_ARRAY_SIZE = 500;
const MAX_TICK_MS = 1000;

/** A network file system may show a result this many polls after its job has ended. */
const PATIENT_POLLS = 6;

/** After this many failures of one command in a row, the scheduler counts as gone. */
const MAX_FAILURES = 180;

const SCRIPT = `#!/bin/sh
# Arguments: node, the job's program, the folder of tasks, then one task for each element of the array.
node=$1 program=$2 tasks=$3
shift $((SLURM_ARRAY_TASK_ID + 3))
exec "$node" "$program" "$tasks/$1" >"$tasks/$1/${LOG}" 2>&1
`;

interface Job {
  readonly folder: string;
  readonly resources: Resources;
  /** Settles the caller's promise if the result is there. */
  readonly collect: () => boolean;
  readonly fail: (error: unknown) => void;
  /** Absent while it waits to be submitted. */
  ticket?: Ticket;
  /** This process saw Slurm take it. If not, its absence from the queue is no loss. */
  accepted: boolean;
  missedPolls: number;
  losses: number;
}

/** Runs tasks as elements of Slurm job arrays, with at most one `squeue` and one `sbatch` in each poll interval. */
export class SlurmDispatcher implements Executor {
  private readonly directory: string;
  private readonly spool: string;
  private readonly pollMs: number;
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
    this.spool = join(this.directory, 'slurm');
    this.pollMs = 1000 * (options.slurm?.pollSeconds ?? DEFAULT_POLL_SECONDS);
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
    if (folders.length === 0) rmSync(this.spool, { recursive: true, force: true });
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
        resources: resourcesOf(task),
        accepted: false,
        missedPolls: 0,
        losses: 0,
        collect: () => {
          const result = loadResult<Result>(folder);
          if (result === undefined) return false;
          leave();
          deliver(result);
          return true;
        },
        fail: (error) => {
          leave();
          if (job.ticket) this.unwanted.push(job.ticket);
          reject(error);
        },
      };
      if (job.collect()) return;
      const ticket = loadTicket(folder);
      if (ticket?.folder === folder && !this.unwanted.some((slot) => sameSlot(slot, ticket))) job.ticket = ticket;
      else this.abandon(folder);
      signal?.addEventListener('abort', abort);
      this.jobs.add(job);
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
        await sleep(Math.min(this.pollMs / 2, MAX_TICK_MS), undefined, { signal });
        for (const job of this.jobs) job.collect();
        const watching = this.unwanted.length > 0 || [...this.jobs].some(({ ticket }) => ticket);
        if (watching) await this.whenDue('squeue', () => this.poll());
        signal.throwIfAborted();
        const waiting = [...this.jobs].filter(({ ticket }) => !ticket).slice(0, this.arraySize);
        if (waiting.length > 0) await this.whenDue('sbatch', () => this.submit(waiting));
      }
    } catch (error) {
      for (const job of this.jobs) job.fail(error);
    }
    this.loop = undefined;
  }

  private async whenDue(command: 'squeue' | 'sbatch', call: () => Promise<void>): Promise<void> {
    if (performance.now() - this.lastCall[command] < this.pollMs) return;
    try {
      await call();
      this.failures[command] = 0;
    } catch (error) {
      if (!(error instanceof SchedulerBusy)) throw error;
      const waitingForRoom = error.queueFull && [...this.jobs].some(({ accepted }) => accepted);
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
    const script = join(this.spool, 'job.sh');
    writeDurably(script, SCRIPT);
    for (const [index, job] of jobs.entries()) {
      job.ticket = { array, index, folder: job.folder };
      saveTicket(job.ticket);
    }
    const program = packagePath('dist', 'execution', 'slurm', 'job-main.js');
    const submission = {
      array,
      size: jobs.length,
      directory: this.directory,
      seconds: Math.max(...jobs.map(({ resources }) => resources.seconds)),
      memoryBytes: Math.max(...jobs.map(({ resources }) => resources.memoryBytes)),
      command: [script, process.execPath, program, this.spool, ...jobs.map(({ folder }) => basename(folder))],
    };
    try {
      await submit(submission, this.options.slurm ?? {});
    } catch (error) {
      // Without a clear refusal the array may exist after all, which the next poll shows.
      if (error instanceof SchedulerBusy && !error.queueFull) throw error;
      for (const job of jobs) this.withdraw(job);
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
    const queue = await queuedJobs(new Set(slots.map(({ array }) => array)));
    const find = (slot: Slot) => queue.find((queued) => sameSlot(queued, slot));
    for (const { job, ticket } of watched) if (this.jobs.has(job)) this.review(job, find(ticket));
    await cancel(queue.filter((queued) => !queued.ended && unwanted.some((slot) => sameSlot(queued, slot))));
    this.unwanted = this.unwanted.slice(unwanted.length);
  }

  private review(job: Job, queued?: QueuedJob): void {
    if (queued && !queued.ended) {
      job.accepted = true;
      job.missedPolls = 0;
      if (queued.obstacle === undefined || this.obstacles.has(queued.obstacle)) return;
      this.obstacles.add(queued.obstacle);
      this.options.onWarning?.(`Slurm job ${queued.id} cannot start as things are: ${queued.obstacle}`);
      return;
    }
    if (job.collect()) return;
    const mayHaveResult = queued ? queued.state === 'COMPLETED' : job.accepted;
    if (mayHaveResult && ++job.missedPolls < PATIENT_POLLS) return;
    const lost = job.accepted || queued !== undefined;
    this.withdraw(job);
    if (!lost) return;

    const fate = queued ? `Slurm job ${queued.id} ended as ${queued.state}` : 'a Slurm job left the queue';
    if (++job.losses <= (this.options.slurm?.retries ?? DEFAULT_RETRIES)) {
      this.options.onWarning?.(`${fate} without a result, and is submitted again`);
      return;
    }
    const log = endOfLog(job.folder) || `It left no log. Do the nodes see ${this.directory}?`;
    job.fail(new Error(`${fate} without a result, on attempt ${job.losses} of ${job.losses}.\n${log}`));
  }

  private withdraw(job: Job): void {
    dropTicket(job.folder);
    job.ticket = undefined;
    job.accepted = false;
    job.missedPolls = 0;
  }
}

function sameSlot(a: Slot, b: Slot): boolean {
  return a.array === b.array && a.index === b.index;
}
