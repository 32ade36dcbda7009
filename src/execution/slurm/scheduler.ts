// Slurm's three commands. Arguments go to them as an array, so no shell ever reads a user's text.

import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../../support/errors.js';
import type { SlurmSettings } from '../executor.js';

const COMMAND_TIMEOUT_MS = 60_000;
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;
const OBSTACLE = /^Partition|held|PerJob|BadConstraints|^Invalid|NotAllowed|NeverSatisfied/i;
const QUEUE_FULL = /MaxSubmit|SubmitJobs|job submit limit|Invalid job array specification/i;
const PASSING = /timed out|unable to contact|temporarily|try again|connection|socket|zero bytes|standby mode/i;

/** A failure that may pass: the controller is busy or restarting, or takes no more jobs from us for now. */
export class SchedulerBusy extends Error {
  override readonly name = 'SchedulerBusy';

  constructor(
    message: string,
    readonly queueFull = false,
  ) {
    super(message);
  }
}

/** An element of a job array. Each array has a name of its own, chosen before Slurm gives it an id. */
export interface Slot {
  readonly array: string;
  readonly index: number;
}

export interface QueuedJob extends Slot {
  readonly id: string;
  readonly state: string;
  readonly ended: boolean;
  /** Slurm's reason, when the job waits for something other than its turn. */
  readonly obstacle?: string;
}

export interface Resources {
  readonly seconds: number;
  readonly memoryBytes: number;
}

export interface Submission extends Resources {
  readonly array: string;
  readonly size: number;
  readonly directory: string;
  /** The script and its arguments. */
  readonly command: readonly string[];
}

/** The user's options come after our requests, which they override, and before those that we rely on. */
export async function submit(job: Submission, { partition, account, options = [] }: SlurmSettings): Promise<void> {
  const failure = await run('sbatch', [
    '--ntasks=1',
    '--cpus-per-task=1',
    `--time=${Math.ceil(job.seconds / 60)}`,
    ...(options.some((option) => /^--mem(=|$|-per-)/.test(option))
      ? []
      : [`--mem=${Math.ceil(job.memoryBytes / 2 ** 20)}M`]),
    ...(partition === undefined ? [] : [`--partition=${partition}`]),
    ...(account === undefined ? [] : [`--account=${account}`]),
    '--output=/dev/null',
    ...options,
    '--no-requeue',
    `--job-name=${job.array}`,
    `--array=0-${job.size - 1}`,
    `--chdir=${job.directory}`,
    ...job.command,
  ]);
  if (failure.message === undefined) return;
  if (QUEUE_FULL.test(failure.message)) throw new SchedulerBusy(failure.message, true);
  if (failure.interrupted || PASSING.test(failure.message)) throw new SchedulerBusy(failure.message);
  throw new InputError(`Slurm refused the job. Check the settings under "slurm".\n${failure.message}`);
}

/** The jobs of these arrays that the controller still remembers, in one request. */
export async function queuedJobs(arrays: ReadonlySet<string>): Promise<QueuedJob[]> {
  const { stdout, message } = await run('squeue', [
    '--noheader',
    '--all',
    '--array',
    '--states=all',
    `--user=${process.getuid?.() ?? userInfo().username}`,
    `--name=${[...arrays].join(',')}`,
    '--format=%j|%K|%F|%T|%r',
  ]);
  if (message !== undefined) throw new SchedulerBusy(message);
  return stdout.split('\n').flatMap((line) => {
    const [array, index, id, state, reason = ''] = line.trim().split('|');
    if (!arrays.has(array)) return [];
    const obstacle = state === 'PENDING' && OBSTACLE.test(reason) ? reason : undefined;
    return { array, index: Number(index), id: `${id}_${index}`, state, ended: ENDED.test(state), obstacle };
  });
}

export async function cancel(jobs: readonly QueuedJob[]): Promise<void> {
  if (jobs.length === 0) return;
  const { message } = await run('scancel', ['--quiet', ...jobs.map(({ id }) => id)]);
  if (message !== undefined) throw new SchedulerBusy(message);
}

async function run(
  command: string,
  args: readonly string[],
): Promise<{ stdout: string; message?: string; interrupted?: boolean }> {
  // These variables are a user's display filters, and would hide our jobs.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  const result = await execa(command, args, {
    env,
    extendEnv: false,
    stdin: 'ignore',
    timeout: COMMAND_TIMEOUT_MS,
    reject: false,
  });
  if (result.code === 'ENOENT') throw notInstalled(command);
  if (!result.failed) return { stdout: result.stdout };
  return { stdout: '', message: result.stderr.trim() || result.shortMessage, interrupted: result.isTerminated };
}

export function assertSlurmInstalled(): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const missing = ['sbatch', 'squeue', 'scancel'].find(
    (command) => !folders.some((folder) => existsSync(join(folder, command))),
  );
  if (missing) throw notInstalled(missing);
}

function notInstalled(command: string): InputError {
  return new InputError(`--executor slurm needs Slurm's ${command} on the PATH. Start the run on a login node.`);
}
