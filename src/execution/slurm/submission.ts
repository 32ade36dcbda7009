import { basename, join } from 'node:path';
import { packagePath } from '../../support/package.js';
import type { SlurmSettings } from '../executor.js';
import { clustersOf } from './options.js';
import { outputPattern } from './output.js';
import { type Resources, type Submission, sbatchArguments } from './scheduler.js';
import { LOG, resourcesOf, type Task } from './task.js';

export const MAX_ARRAY_SIZE = 500;

export const SCRIPT = `#!/bin/sh
# Arguments: node, the job's program, the folder of tasks, then one task for each element of the array.
node=$1 program=$2 tasks=$3
shift $((SLURM_ARRAY_TASK_ID + 3))
exec "$node" "$program" "$tasks/$1" >"$tasks/$1/${LOG}" 2>&1
`;

export function spoolOf(directory: string): string {
  return join(directory, 'slurm');
}

/** One array for some tasks of a run. Its command starts with the path that `SCRIPT` must have. */
export function submissionOf(
  array: string,
  directory: string,
  tasks: readonly { readonly folder: string; readonly resources: Resources }[],
  settings?: SlurmSettings,
): Submission {
  const spool = spoolOf(directory);
  const program = packagePath('dist', 'execution', 'slurm', 'job-main.js');
  return {
    array,
    clusters: clustersOf(settings?.options),
    size: tasks.length,
    directory,
    output: outputPattern(spool, array),
    seconds: Math.max(...tasks.map(({ resources }) => resources.seconds)),
    memoryBytes: Math.max(...tasks.map(({ resources }) => resources.memoryBytes)),
    command: [join(spool, 'job.sh'), process.execPath, program, spool, ...tasks.map(({ folder }) => basename(folder))],
  };
}

/** The command that would submit `count` tasks like this one, with stand-ins for the names that are made up then. */
export function sbatchCommand(task: Task, count: number, directory: string, settings: SlurmSettings): string[] {
  const submission = submissionOf(
    'autoig-NAME',
    directory,
    [{ folder: 'TASKS', resources: resourcesOf(task) }],
    settings,
  );
  return ['sbatch', ...sbatchArguments({ ...submission, size: Math.min(count, MAX_ARRAY_SIZE) }, settings)];
}
