// Slurm's three commands. Arguments go to them as an array, so no shell ever reads a user's text.

import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { InputError } from '../../support/errors.js';
import type { SlurmSettings } from '../executor.js';
import { setsMemory } from './options.js';

const COMMAND_TIMEOUT_MS = 60_000;
const ENDED = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/;
const OBSTACLE = /^Partition|held|PerJob|BadConstraints|^Invalid|NotAllowed|NeverSatisfied/i;
/** Reasons that concern the number of jobs, which smaller arrays or waiting can meet. */
const TOO_MANY_JOBS = /MaxSubmit|SubmitJobs/i;
/** Every refusal by accounting or a QOS ends in this. A line before it has the reason, unless Slurm is old. */
const POLICY = /violates accounting\/QOS policy/i;
const POLICY_REASON = /\b(QOS|Assoc|Max)[A-Z]\w+/;
const ARRAY_TOO_LARGE = /Invalid job array specification/i;
const PASSING =
  /timed out|unable to contact|temporarily|communication|connection (refused|reset|failure)|zero bytes|standby mode|sleeping and retrying/i;
/** These would hide our jobs, send a command to other clusters than its job's, or keep `sbatch` waiting for the job. */
const HARMFUL_VARIABLES = /^(SQUEUE_|SCANCEL_|SLURM_CLUSTERS$|SBATCH_WAIT$)/;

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
  /** As in `--clusters`, if it was not submitted to the local one. */
  readonly clusters?: string;
}

export interface QueuedJob extends Slot {
  readonly id: string;
  /** The one of `clusters` that has it. */
  readonly cluster?: string;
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
  readonly clusters?: string;
  readonly size: number;
  readonly directory: string;
  readonly output: string;
  /** The script and its arguments. */
  readonly command: readonly string[];
}

const minutesOf = ({ seconds }: Resources): number => Math.ceil(seconds / 60);
const mebibytesOf = ({ memoryBytes }: Resources): number => Math.ceil(memoryBytes / 2 ** 20);

/** The user's options come after our requests, which they override, and before those that we rely on. */
export function sbatchArguments(job: Submission, { partition, account, options = [] }: SlurmSettings): string[] {
  return [
    '--ntasks=1',
    '--cpus-per-task=1',
    `--time=${minutesOf(job)}`,
    ...(setsMemory(options) ? [] : [`--mem=${mebibytesOf(job)}M`]),
    ...(partition === undefined ? [] : [`--partition=${partition}`]),
    ...(account === undefined ? [] : [`--account=${account}`]),
    `--output=${job.output}`,
    // A site may set SBATCH_EXPORT=NONE for everyone.
    '--export=ALL',
    ...options,
    ...inClusters(job.clusters),
    '--no-requeue',
    `--job-name=${job.array}`,
    `--array=0-${job.size - 1}`,
    `--chdir=${job.directory}`,
    ...job.command,
  ];
}

/** Throws an InputError for a refusal that would only be repeated. `hasOthers`: some of our jobs are in the queue. */
export async function submit(job: Submission, settings: SlurmSettings, hasOthers: boolean): Promise<void> {
  const { message, interrupted } = await run('sbatch', sbatchArguments(job, settings));
  if (message === undefined) return;
  const isUnexplained = POLICY.test(message) && !POLICY_REASON.test(message);
  const fewerMayFit = job.size > 1 && (isUnexplained || ARRAY_TOO_LARGE.test(message));
  if (TOO_MANY_JOBS.test(message) || fewerMayFit || (isUnexplained && hasOthers))
    throw new SchedulerBusy(message, true);
  // The lines before the last are a site's own words.
  if (interrupted || PASSING.test(message.slice(message.lastIndexOf('\n') + 1))) throw new SchedulerBusy(message);
  const request = `one CPU, ${minutesOf(job)} minutes and ${mebibytesOf(job)} MB`;
  throw new InputError(
    `Slurm refused the job. Check the settings under "slurm"; unless its options say otherwise, a job asks for ${request}.\n${message}`,
  );
}

/** The jobs of these slots' arrays that the controllers still remember, in one request for each value of `clusters`. */
export async function queuedJobs(slots: readonly Slot[]): Promise<QueuedJob[]> {
  const jobs: QueuedJob[] = [];
  for (const clusters of new Set(slots.map((slot) => slot.clusters))) {
    const arrays = new Set(slots.filter((slot) => slot.clusters === clusters).map(({ array }) => array));
    const { stdout, message } = await run('squeue', [
      // Only the headers say which cluster has a job.
      ...(clusters === undefined ? ['--noheader'] : inClusters(clusters)),
      '--all',
      '--array',
      '--states=all',
      `--user=${process.getuid?.() ?? userInfo().username}`,
      `--name=${[...arrays].join(',')}`,
      '--format=%j|%K|%F|%T|%r',
    ]);
    if (message !== undefined) throw new SchedulerBusy(message);
    let cluster = clusters;
    for (const line of stdout.split('\n')) {
      cluster = /^CLUSTER: (\S+)/.exec(line)?.[1] ?? cluster;
      const [array, index, id, state, reason = ''] = line.trim().split('|');
      if (!arrays.has(array)) continue;
      const obstacle = state === 'PENDING' && OBSTACLE.test(reason) ? reason : undefined;
      jobs.push({
        array,
        index: Number(index),
        cluster,
        id: `${id}_${index}`,
        state,
        ended: ENDED.test(state),
        obstacle,
      });
    }
  }
  return jobs;
}

export async function cancel(jobs: readonly QueuedJob[]): Promise<void> {
  for (const cluster of new Set(jobs.map((job) => job.cluster))) {
    const ids = jobs.filter((job) => job.cluster === cluster).map(({ id }) => id);
    const { message } = await run('scancel', ['--quiet', ...inClusters(cluster), ...ids]);
    if (message !== undefined) throw new SchedulerBusy(message);
  }
}

function inClusters(clusters: string | undefined): string[] {
  return clusters === undefined ? [] : [`--clusters=${clusters}`];
}

async function run(
  command: string,
  args: readonly string[],
): Promise<{ stdout: string; message?: string; interrupted?: boolean }> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !HARMFUL_VARIABLES.test(name)));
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
