import { resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { SolverWorker } from './running/solver-worker.js';
import type { Problem } from './types.js';
import type { JobInput, JobName } from './worker/jobs.js';

const MEMORY_BYTES = 2 * 2 ** 30;
const READING_SECONDS = 120;
/** Mismatched data fails early in flattening, so there is no need to see a long one through. */
const VALIDATING_SECONDS = 20;
const IDLE_MILLISECONDS = 10_000;

const worker = new SolverWorker(MEMORY_BYTES);
let waiting = 0;
let idle: NodeJS.Timeout | undefined;

/** Questions come in bursts at the start of a run, which may then last for days: the worker stays only for a burst. */
async function ask<Name extends JobName>(name: Name, input: JobInput<Name>, signal?: AbortSignal) {
  clearTimeout(idle);
  waiting++;
  try {
    return await worker.run(name, input, { seconds: READING_SECONDS, signal });
  } finally {
    if (--waiting === 0) idle = setTimeout(() => worker.close(), IDLE_MILLISECONDS).unref();
  }
}

/** Reads and type-checks a MiniZinc model or an `.essence` specification. Throws an InputError that places any fault. */
export async function loadProblem(path: string, signal?: AbortSignal): Promise<Problem> {
  const file = resolve(path);
  const outcome = await ask('describe', file, signal);
  if (outcome.kind === 'done') return outcome.value;
  const cause = outcome.kind === 'crashed' ? outcome.message : `that broke the ${outcome.kind.replace('-', ' ')}`;
  throw new InputError(`the model could not be read: ${cause}`, { file });
}

/** Why the model refuses this data, with file and line; nothing when it accepts it. Unsatisfiable data is accepted. */
export async function validateInstance(
  problem: Problem,
  instancePath: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const input = { problem, instancePath: resolve(instancePath), seconds: VALIDATING_SECONDS };
  const outcome = await ask('validate', input, signal);
  return outcome.kind === 'done' ? outcome.value : undefined;
}
