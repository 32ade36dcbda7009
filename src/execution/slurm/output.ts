// What Slurm itself prints for a job, such as why it killed it. The job's own words go to its task's log.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Slot } from './scheduler.js';
import { endOf } from './task.js';

const SUFFIX = '.out';

/** For `--output`. Slurm expands `%` in the whole path, and nothing in a path that has a backslash. */
export function outputPattern(spool: string, array: string): string {
  return spool.includes('\\') ? '/dev/null' : join(spool.replaceAll('%', '%%'), `${array}_%a${SUFFIX}`);
}

export function endOfOutput(spool: string, slot: Slot): string {
  return endOf(fileOf(spool, slot));
}

export function dropOutput(spool: string, slot: Slot): void {
  rmSync(fileOf(spool, slot), { force: true });
}

export function dropOutputs(spool: string): void {
  for (const name of readdirSync(spool)) if (name.endsWith(SUFFIX)) rmSync(join(spool, name), { force: true });
}

function fileOf(spool: string, { array, index }: Slot): string {
  return join(spool, `${array}_${index}${SUFFIX}`);
}
