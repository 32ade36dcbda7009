// What a user can do next, each with the command that does it.
import { join } from 'node:path';
import { readExperimentFile } from '../../settings/file.js';
import type { Settings } from '../../settings/schema.js';
import { formatDuration } from '../../settings/units.js';
import { type Run, summarise } from '../../store/index.js';
import { EXPERIMENT_FILE } from '../../store/run.js';
import { InputError } from '../../support/errors.js';
import type { Invocation } from '../../support/invocation.js';

/** A limit that was too short is multiplied by this. */
export const LIMIT_FACTOR = 4;

export interface Remedy {
  /** Whole sentences. They end in a colon when there is a command. */
  readonly action: string;
  /** Absent when only a change to the user's own files can help. */
  readonly command?: Invocation;
}

/** Something that holds a run back, and what to do about it. */
export interface Finding {
  readonly fact: string;
  readonly remedy: () => Remedy;
}

/** The same experiment as a new run, with some flags on top. */
export function newRun(run: Run, action: string, ...flags: string[]): Remedy {
  return { action, command: ['run', join(run.directory, EXPERIMENT_FILE), ...flags] };
}

export function resumedRun(run: Run, action = 'Go on for more:'): Remedy {
  return { action, command: resumeCommand(run) };
}

/** Doubles each stop rule that the run has reached. */
export function resumeCommand(run: Run): Invocation {
  const { evaluations, cpuSeconds, ...summary } = summarise(run);
  const accepted = summary.findings ?? summary.accepted;
  const { count, cpuTime, widest } = currentSettings(run);
  // A search for the widest gap ends short of its limits, since it sets time aside to confirm its instances.
  const isUsed = (used: number, limit: number): boolean => used >= (widest ? limit / 2 : limit);
  return [
    'resume',
    run.directory,
    ...(isUsed(evaluations, run.budget) || run.evaluations.at(-1)?.bandIsEmpty
      ? ['--budget', String(2 * run.budget)]
      : []),
    ...(count && accepted >= count && !widest ? ['--count', String(2 * accepted)] : []),
    ...(cpuTime && isUsed(cpuSeconds, cpuTime)
      ? ['--cpu-time', formatDuration(2 * Math.max(cpuTime, cpuSeconds))]
      : []),
  ];
}

/** A resume may have changed the stop rules, and only the experiment file says so. A report does not need that file. */
function currentSettings(run: Run): Settings {
  try {
    return readExperimentFile(join(run.directory, EXPERIMENT_FILE)).settings;
  } catch (error) {
    if (error instanceof InputError) return run.header.experiment;
    throw error;
  }
}

/** The value of a flag that takes a time. */
export function timeFlag(seconds: number): string {
  return formatDuration(Math.floor(seconds * 1000) / 1000);
}
