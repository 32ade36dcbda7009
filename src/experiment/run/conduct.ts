import { setMaxListeners } from 'node:events';
import { createExecutor } from '../../execution/index.js';
import type { Trial } from '../../racing/tuner.js';
import { Candidates } from './candidates.js';
import type { Recorder } from './recorder.js';
import type { Schedule } from './schedule.js';
import { instanceFormat, type Setup } from './setup.js';
import { StopRules } from './stop-rules.js';
import { type FinishedTrial, Trials } from './trials.js';
import type { Ending, RunOptions, RunResult } from './types.js';

/** Runs evaluations until the budget is spent or a stop rule holds. */
export async function conduct(
  setup: Setup,
  schedule: Schedule,
  recorder: Recorder,
  options: RunOptions,
): Promise<RunResult> {
  const { experiment, goal, problem, generator } = setup;
  const { run } = recorder;
  const { pollTime: pollSeconds, ...slurm } = experiment.slurm ?? {};
  const executor = (options.createExecutor ?? createExecutor)({
    kind: experiment.executor,
    directory: run.directory,
    slurm: { ...slurm, pollSeconds },
    onWarning: (message) => options.onEvent?.({ type: 'warning', message }),
  });
  try {
    const candidates = new Candidates(run, generator, instanceFormat(problem), schedule.unfinished());
    const trials = new Trials(run, candidates, executor, { goal, problem, memoryBytes: experiment.memory });
    options.onEvent?.({ type: 'started', run, experiment });
    const ending = await keepBusy(setup, schedule, recorder, trials, options);
    return { run, summary: recorder.summarise(), ending };
  } catch (error) {
    summariseIfPossible(recorder);
    throw error;
  } finally {
    recorder.close();
    await executor.close();
  }
}

/** Keeps `jobs` trials under way. Those that a stop cuts short are not recorded, so a resumed run takes them up. */
async function keepBusy(
  { experiment }: Setup,
  schedule: Schedule,
  recorder: Recorder,
  trials: Trials,
  options: RunOptions,
): Promise<Ending> {
  const rules = new StopRules(experiment, recorder.run);
  const halt = new AbortController();
  setMaxListeners(0, halt.signal);
  const verdict: { ending?: Ending; error?: unknown } = {};
  const stop = (reason: typeof verdict): void => {
    if (halt.signal.aborted) return;
    Object.assign(verdict, reason);
    halt.abort();
  };
  const stopIfDue = (): void => {
    const ending = options.signal?.aborted ? 'interrupted' : rules.ending();
    if (ending) stop({ ending });
  };
  const record = (finished: FinishedTrial): void => {
    halt.signal.throwIfAborted();
    try {
      const evaluation = recorder.record(finished);
      options.onEvent?.({ type: 'evaluation', evaluation });
      rules.observe(evaluation);
      stopIfDue();
    } catch (error) {
      // At once, because no line may follow one that a full disk has torn.
      stop({ error });
      throw error;
    }
  };

  const running = new Set<Promise<void>>();
  const unfinished = schedule.unfinished();
  const start = (trial: Trial): void => {
    const task = trials
      .evaluate(trial, record, halt.signal)
      .catch((error: unknown) => stop({ error }))
      .then(() => {
        running.delete(task);
        fill();
      });
    running.add(task);
  };
  const fill = (): void => {
    try {
      while (!halt.signal.aborted && running.size < experiment.jobs) {
        const trial = unfinished.shift() ?? schedule.ask();
        if (!trial) return;
        start(trial);
      }
    } catch (error) {
      stop({ error });
    }
  };

  const timer = experiment.wallTime && setTimeout(() => stop({ ending: 'wall-time' }), experiment.wallTime * 1000);
  options.signal?.addEventListener('abort', stopIfDue);
  stopIfDue();
  fill();
  while (running.size > 0) await Promise.all(running);
  options.signal?.removeEventListener('abort', stopIfDue);
  clearTimeout(timer);

  if ('error' in verdict) throw verdict.error;
  return verdict.ending ?? (recorder.run.evaluations.length >= recorder.run.budget ? 'budget' : 'exhausted');
}

function summariseIfPossible(recorder: Recorder): void {
  try {
    recorder.summarise();
  } catch {
    // The failure that ended the run is the one to report, and the summary can be derived again.
  }
}
