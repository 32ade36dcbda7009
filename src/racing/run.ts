import { runJobs } from '../support/jobs.js';
import { createTuner } from './create.js';
import { checkCount } from './settings.js';
import type { Configuration } from './space.js';
import type { Outcome, Strategy, Trial, TunerOptions } from './tuner.js';

export interface RaceOptions extends TunerOptions {
  /** By default `irace`, which looks for the lowest penalty. `guided` looks for many different successes. */
  readonly strategy?: Strategy;
  /** Evaluations at once. By default 1. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  /** A number is a penalty. The signal fires when the race is aborted or another evaluation fails. */
  evaluate(trial: Trial, signal: AbortSignal): Promise<Outcome | number> | Outcome | number;
}

export interface RaceResult {
  /** Best first. */
  readonly elites: readonly Configuration[];
  /** In the order of finishing. */
  readonly evaluations: readonly (Trial & { readonly outcome: Outcome })[];
}

/** Tunes over any evaluator. On a failure or an abort it waits for the running evaluations, then rejects. */
export async function race(options: RaceOptions): Promise<RaceResult> {
  const { strategy = 'irace', jobs = 1 } = options;
  checkCount('jobs', jobs, 1);
  const tuner = createTuner(strategy, options);
  const evaluations: RaceResult['evaluations'][number][] = [];
  await runJobs({
    jobs,
    signal: options.signal,
    next: () => tuner.ask(),
    async work(trial, signal) {
      const result = await options.evaluate(trial, signal);
      const outcome = typeof result === 'number' ? { penalty: result } : result;
      tuner.tell(trial.id, outcome);
      evaluations.push({ ...trial, outcome });
    },
  });
  return { elites: tuner.elites(), evaluations };
}
