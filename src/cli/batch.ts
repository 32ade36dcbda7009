// What the commands that run a batch have in common.
import type { BatchOptions, BatchProgress } from '../experiment/batch.js';
import type { MixBuilds } from '../experiment/builds.js';
import { readExperimentFile } from '../settings/file.js';
import { checkLayer } from '../settings/layer.js';
import type { Settings } from '../settings/schema.js';
import { ProgressDisplay } from './progress.js';

/** Experiment keys from the flags, on top of what the file of `--config` says about where the work runs. */
export function batchSettings({
  config,
  mixBuilds,
  ...keys
}: { readonly config?: string } & MixBuilds): Settings & MixBuilds {
  const { executor, jobs, slurm } = config === undefined ? {} : readExperimentFile(config).settings;
  const { settings, notes } = checkLayer(keys, { directory: process.cwd() });
  for (const note of notes) console.error(`warning: ${note}`);
  return { executor, jobs, slurm, ...settings, mixBuilds };
}

interface Wording {
  /** What the tasks are called, in the plural. */
  readonly tasks: string;
  /** The line that is printed when the first task starts. */
  opening?(progress: BatchProgress): string;
  /** The sentence that says how to continue after a stop. */
  goingOn(directory: string): string;
}

/** Shows the progress and the warnings of a batch on standard error, and how to go on if it stops. */
export async function withBatchProgress<Outcome>(
  wording: Wording,
  signal: AbortSignal,
  work: (options: BatchOptions) => Promise<Outcome>,
): Promise<Outcome> {
  const display = new ProgressDisplay();
  let latest: BatchProgress | undefined;
  const count = () => `${latest?.finished} of ${latest?.total} ${wording.tasks}`;
  try {
    return await work({
      signal,
      onWarning: (message) => console.error(`warning: ${message}`),
      onProgress(progress) {
        if (!latest && wording.opening) console.error(wording.opening(progress));
        if (!latest) display.start(() => [count()]);
        latest = progress;
      },
    });
  } catch (error) {
    if (latest) console.error(`Stopped after ${count()}. ${wording.goingOn(latest.directory)}`);
    throw error;
  } finally {
    display.stop();
  }
}
