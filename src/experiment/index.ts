import { readExperimentFile } from '../settings/file.js';
import { checkLayer } from '../settings/layer.js';
import type { ExperimentInput } from '../settings/schema.js';
import type { MixBuilds } from './builds.js';
import { type ResumeKey, resumeRun } from './run/resume.js';
import { startRun } from './run/start.js';
import type { RunOptions, RunResult } from './run/types.js';

export { type ExperimentInput, experimentJsonSchema } from '../settings/schema.js';
export { SolverFailure } from './run/stop-rules.js';
export type * from './run/types.js';

/** Runs an experiment, given as the path of its file or as the same keys. */
export async function runExperiment(experiment: string | ExperimentInput, options?: RunOptions): Promise<RunResult> {
  const layer =
    typeof experiment === 'string'
      ? readExperimentFile(experiment)
      : checkLayer(experiment, { directory: process.cwd() });
  return startRun(layer, options);
}

export async function resumeExperiment(
  directory: string,
  { mixBuilds, ...changes }: Pick<ExperimentInput, ResumeKey> & MixBuilds = {},
  options?: RunOptions,
): Promise<RunResult> {
  return resumeRun(directory, checkLayer(changes, { directory: process.cwd() }), { ...options, mixBuilds });
}
