import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { inBatches } from '../minizinc/batch.js';
import { during } from '../support/activity.js';
import { InputError, messageOf } from '../support/errors.js';
import { NO_MODEL_EXTENSION, readDescription } from './no-model.js';
import { SolverWorker, UNTIMED_NODE_OPTIONS } from './running/solver-worker.js';
import type { Problem } from './types.js';
import type { ExportRequest } from './worker/export.js';
import type { JobInput, JobName } from './worker/jobs.js';

const MEMORY_BYTES = 2 * 2 ** 30;
const READING_SECONDS = 120;
/** Mismatched data fails early in flattening, so there is no need to see a long one through. */
const VALIDATING_SECONDS = 20;
const IDLE_MILLISECONDS = 10_000;

const worker = new SolverWorker(MEMORY_BYTES, UNTIMED_NODE_OPTIONS);
let waiting = 0;
let idle: NodeJS.Timeout | undefined;

/** Questions come in bursts at the start of a run, which may then last for days: the worker stays only for a burst. */
export async function ask<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  signal?: AbortSignal,
  seconds = READING_SECONDS,
) {
  clearTimeout(idle);
  waiting++;
  try {
    return await worker.run(name, input, { seconds, signal });
  } finally {
    if (--waiting === 0) idle = setTimeout(() => worker.close(), IDLE_MILLISECONDS).unref();
  }
}

/**
 * Reads and type-checks a MiniZinc model or an `.essence` specification. Throws an InputError that places any fault.
 * A model that names members or constructors of an enumerated type that its data defines needs `dataPath`.
 */
export async function loadProblem(path: string, signal?: AbortSignal, dataPath?: string): Promise<Problem> {
  const file = resolve(path);
  if (file.endsWith(NO_MODEL_EXTENSION)) return readDescription(file);
  const outcome = await during(`Reading ${basename(file)}`, () => ask('describe', { path: file, dataPath }, signal));
  if (outcome.kind === 'done') return outcome.value;
  const cause = outcome.kind === 'crashed' ? outcome.message : `that broke the ${outcome.kind.replace('-', ' ')}`;
  throw new InputError(`the model could not be read: ${cause}`, { file });
}

/** Why the model refuses this data, with file and line; nothing when it accepts it. Unsatisfiable data is accepted. */
export async function validateInstance(
  problem: Problem,
  instancePath: string,
  signal?: AbortSignal,
  seconds = VALIDATING_SECONDS,
): Promise<string | undefined> {
  if (problem.language === 'none') return undefined;
  const input = { problem, instancePath: resolve(instancePath), seconds };
  const outcome = await ask('validate', input, signal);
  return outcome.kind === 'done' ? outcome.value?.message : undefined;
}

/** Throws an InputError for the first of these data files that the model refuses. Their paths are absolute. */
export async function assertInstances(problem: Problem, files: readonly string[], signal?: AbortSignal): Promise<void> {
  await inBatches('Checking data files', problem.language === 'none' ? [] : files, {
    bytesOf: (file) => statSync(file).size,
    async together(batch) {
      if (problem.language !== 'minizinc') return undefined;
      const outcome = await ask('takesAll', { problem, files: batch }, signal);
      return outcome.kind === 'done' && outcome.value ? batch : undefined;
    },
    async alone(file) {
      const outcome = await ask('validate', { problem, instancePath: file, seconds: VALIDATING_SECONDS }, signal);
      if (outcome.kind !== 'done' || !outcome.value) return file;
      const { reason, line } = outcome.value;
      throw new InputError(`${basename(problem.path)} refuses this data: ${reason}`, { file, line });
    },
  });
}

/** Writes an instance as a solver reads it, and returns the names of the files. Throws an InputError that names the instance. */
export async function exportInstance(request: ExportRequest, signal?: AbortSignal): Promise<string[]> {
  const place = { file: request.instancePath };
  const outcome = await ask('export', request, signal, 2 * request.limits.seconds).catch((error: unknown) => {
    throw signal?.aborted
      ? error
      : new InputError(`it cannot be written as ${request.format}: ${messageOf(error)}`, place);
  });
  if (outcome.kind === 'done') return outcome.value;
  const cause = outcome.kind === 'crashed' ? outcome.message : `that broke the ${outcome.kind.replace('-', ' ')}`;
  throw new InputError(`it cannot be written as ${request.format}: ${cause}`, place);
}
