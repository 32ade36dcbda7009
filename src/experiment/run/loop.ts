import { createExecutor, type Executor } from '../../execution/index.js';
import { type ExtremeSource, extremeSource, isExtremeSource } from '../../generation/extremes/source.js';
import { canEdit } from '../../generation/types.js';
import { slurmSettings } from '../../settings/slurm.js';
import { updateLadderFolder } from '../../store/ladder-folder.js';
import type { Evaluation } from '../../store/records.js';
import type { Run } from '../../store/run.js';
import { runJobs } from '../../support/jobs.js';
import { validateInstance } from '../../targets/index.js';
import type { Runner } from '../../targets/types.js';
import { LoadWatch } from '../caveats.js';
import { Collector } from '../findings/collector.js';
import { Judge } from '../findings/judge.js';
import { Archive } from './archive.js';
import { Finalists } from './finalists.js';
import type { Recorder } from './recorder.js';
import { SatisfiabilityWatch } from './satisfiability.js';
import type { Schedule } from './schedule.js';
import { instanceFormat, type Setup } from './setup.js';
import { StopRules } from './stop-rules.js';
import { ToySearch } from './toy.js';
import { type FinishedTrial, Trials } from './trials.js';
import type { Ending, RunOptions, RunResult } from './types.js';

/** Runs evaluations until the budget is spent or a stop rule holds. */
export async function runLoop(
  setup: Setup,
  schedule: Schedule,
  recorder: Recorder,
  runner: Runner,
  options: RunOptions,
): Promise<RunResult> {
  const { experiment, goal, problem, against, generator } = setup;
  const { run } = recorder;
  const onWarning = (message: string) => options.onEvent?.({ type: 'warning', message });
  const executor = (options.createExecutor ?? createExecutor)({
    kind: experiment.executor,
    directory: run.directory,
    slurm: slurmSettings(experiment.slurm),
    runner,
    onWarning,
  });
  try {
    const archive = new Archive(run, generator, instanceFormat(problem), schedule.unfinished());
    const extreme = extremesOf(setup);
    const trials = new Trials(
      run,
      { usual: generator, extreme },
      archive,
      executor,
      { goal, problem, ...(against && { against }), memoryBytes: experiment.memory, clock: experiment.clock },
      experiment.confirm === 'on',
      options.createExecutor ? undefined : (instancePath, signal) => validateInstance(problem, instancePath, signal),
    );
    options.onEvent?.({ type: 'started', run, experiment });
    const watch = new SatisfiabilityWatch(setup, run, executor, onWarning);
    const collector = extreme && collectorFor(setup, extreme, run, executor, options);
    const finalists = experiment.widest ? new Finalists(run, archive, experiment) : undefined;
    const toy = experiment.ladder
      ? new ToySearch(setup, run, archive, executor, (work) => trials.withSource(work), onWarning)
      : undefined;
    const ending = await runTrials(setup, schedule, recorder, trials, { watch, collector, finalists, toy }, options);
    if (ending !== 'wall-time' && ending !== 'cpu-time') await toy?.searchIfDue(options.signal, true);
    updateLadderFolder(run);
    return { run, summary: recorder.summarise(), ending };
  } catch (error) {
    summariseIfPossible(recorder);
    throw error;
  } finally {
    recorder.close();
    await executor.close();
  }
}

/** Every instance of a run that looks for faults is extreme, and some of a comparison's are. */
function extremesOf({ experiment, generator }: Setup): ExtremeSource | undefined {
  if (isExtremeSource(generator)) return generator;
  if (experiment.goal !== 'compared' || !canEdit(generator)) return undefined;
  return extremeSource(generator, Object.keys(experiment.parameters ?? {}));
}

function collectorFor(
  { experiment, goal, problem, against }: Setup,
  source: ExtremeSource,
  run: Run,
  executor: Executor,
  { onEvent }: RunOptions,
): Collector | undefined {
  if (goal.kind !== 'faulty' && goal.kind !== 'compared') return undefined;
  const { memory: memoryBytes, clock, shrinkTime = 0 } = experiment;
  const judge = new Judge(executor, { problem, against, memoryBytes, clock }, instanceFormat(problem));
  return new Collector(run, goal, source, judge, shrinkTime, (finding) => onEvent?.({ type: 'finding', finding }));
}

/** What the jobs of a run do besides its trials. */
interface SideWork {
  readonly watch: SatisfiabilityWatch;
  readonly collector?: Collector;
  readonly finalists?: Finalists;
  readonly toy?: ToySearch;
}

/** Keeps `jobs` trials under way. Those that a stop cuts short are not recorded, so a resumed run takes them up. */
async function runTrials(
  { experiment }: Setup,
  schedule: Schedule,
  recorder: Recorder,
  trials: Trials,
  { watch, collector, finalists, toy }: SideWork,
  options: RunOptions,
): Promise<Ending> {
  const rules = new StopRules(experiment, recorder.run, collector);
  const load = new LoadWatch(experiment.clock, (message) => options.onEvent?.({ type: 'warning', message }));
  const halt = new AbortController();
  let ending: Ending | undefined;
  const stop = (reason: Ending | undefined): void => {
    if (halt.signal.aborted || !reason) return;
    ending = reason;
    halt.abort();
  };
  const stopIfDue = (): void => stop(options.signal?.aborted ? 'interrupted' : rules.ending());
  const record = (finished: FinishedTrial, signal: AbortSignal): Evaluation => {
    signal.throwIfAborted();
    try {
      const evaluation = recorder.record(finished);
      options.onEvent?.({ type: 'evaluation', evaluation });
      load.observe(evaluation);
      rules.observe(evaluation);
      finalists?.observe(evaluation);
      stopIfDue();
      return evaluation;
    } catch (error) {
      // At once, because no line may follow one that a full disk has torn.
      halt.abort(error);
      throw error;
    }
  };

  const unfinished = schedule.unfinished();
  const nextTrial = () => unfinished.shift() ?? schedule.ask();
  let isOutOfTime = false;
  const nextJob = () => {
    isOutOfTime ||= options.hasTime?.() === false;
    if (isOutOfTime) return undefined;
    return finalists ? finalists.next(nextTrial) : nextTrial();
  };
  const timer = experiment.wallTime && setTimeout(() => stop('wall-time'), experiment.wallTime * 1000);
  options.signal?.addEventListener('abort', stopIfDue);
  stopIfDue();
  const collect = (signal: AbortSignal) => collector?.collect(signal).then(stopIfDue);
  try {
    await collect(halt.signal);
    await runJobs({
      jobs: experiment.jobs,
      signal: halt.signal,
      next: nextJob,
      work: async (job, signal) => {
        const write = (finished: FinishedTrial): Evaluation => record(finished, signal);
        if ('finalist' in job) await trials.confirm(job.finalist, job.displaced, write, signal);
        else await trials.evaluate(job, write, signal);
        await collect(signal);
        await watch.check(signal);
        await toy?.searchIfDue(signal);
      },
    });
  } catch (error) {
    if (!ending || error !== halt.signal.reason) throw error;
  } finally {
    options.signal?.removeEventListener('abort', stopIfDue);
    clearTimeout(timer);
  }
  const isSpent = recorder.run.evaluations.length >= recorder.run.budget;
  if (isOutOfTime && !isSpent) ending ??= 'wall-time';
  return ending ?? finalists?.ending ?? (isSpent ? 'budget' : schedule.isBandEmpty ? 'empty-band' : 'exhausted');
}

function summariseIfPossible(recorder: Recorder): void {
  try {
    recorder.summarise();
  } catch {
    // The failure that ended the run is the one to report, and the summary can be derived again.
  }
}
