import { basename, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { assertSlurmInstalled } from '../../execution/index.js';
import { withBaseList } from '../../settings/base-list.js';
import { experimentText, portableSettings, readExperimentFile } from '../../settings/file.js';
import { type Layer, mergeLayers } from '../../settings/layer.js';
import { EARLIER_TIMING, type Experiment, resolveExperiment } from '../../settings/resolve.js';
import { experimentSchema } from '../../settings/schema.js';
import { restoreInstances } from '../../store/instances.js';
import { lockDirectory } from '../../store/lock.js';
import { assertModelsUnchanged } from '../../store/models.js';
import type { Evaluation, Resumption, Solvers } from '../../store/records.js';
import {
  assertRunDirectory,
  EXPERIMENT_FILE,
  elitesOf,
  machineOf,
  type Run,
  readRun,
  startOf,
} from '../../store/run.js';
import { summarise } from '../../store/summary.js';
import { InputError } from '../../support/errors.js';
import { writeDurably } from '../../support/files.js';
import { packageVersion } from '../../support/package.js';
import { createRunner } from '../../targets/index.js';
import { assertSameBuilds, changedBuilds, type MixBuilds } from '../builds.js';
import { changedSpeed } from '../caveats.js';
import { identities, withLabels } from '../solvers.js';
import { runLoop } from './loop.js';
import { Recorder } from './recorder.js';
import { ReplayError, Schedule } from './schedule.js';
import { announceCaveats, type Setup, setUp } from './setup.js';
import type { RunOptions, RunResult } from './types.js';

/** The settings that change no verdict, and so may change in the middle of a run. */
const RESUME_KEYS = ['budget', 'count', 'wallTime', 'cpuTime', 'stopEarly', 'jobs', 'executor', 'slurm'] as const;
export type ResumeKey = (typeof RESUME_KEYS)[number];

/** Continues a stopped run. `changes` go on top of its `experiment.yaml`. */
export async function resumeRun(
  path: string,
  changes: Layer,
  options: RunOptions & MixBuilds = {},
): Promise<RunResult> {
  assertRunDirectory(path);
  const directory = resolve(path);
  const lock = lockDirectory(directory);
  const warn = (message: string) => options.onEvent?.({ type: 'warning', message });
  const runner = createRunner();
  let setup: Setup | undefined;
  try {
    const run = restoreInstances(readRun(directory), warn);
    const { experiment, places } = resumedExperiment(run, changes);
    if (experiment.executor === 'slurm') assertSlurmInstalled();
    const ready = await setUp(withLabels(experiment, run.header.solvers), places, runner, options);
    const { measured } = ready;
    setup = ready.setup;
    assertBuildsMayGoOn(run, setup.solvers, options);
    const timedBy = lastTimed(run);
    const earlier = startOf(run, timedBy).solvers;
    announceCaveats(setup, options);
    const otherMachine =
      timedBy && experiment.executor === 'local' ? changedSpeed(machineOf(run, timedBy), measured.machine) : [];
    for (const message of [...changedBuilds(earlier, setup.solvers), ...otherMachine]) warn(message);

    const { schedule, resumption } = rebuildSchedule(run, setup, measured, options);
    const recorder = new Recorder(run, setup, schedule, lock, resumption);
    writeDurably(join(directory, EXPERIMENT_FILE), experimentText(portableSettings(experiment, directory)));
    return await runLoop(setup, schedule, recorder, runner, options);
  } finally {
    await Promise.all([setup?.generator.close(), runner.close()]);
    lock.release();
  }
}

/** Throws unless the run's models and settings still allow it to go on. */
export function resumedExperiment(run: Run, changes: Layer): { experiment: Experiment; places: Layer['places'] } {
  assertModelsUnchanged(run.directory, run.header.models);
  const layer = mergeLayers(timingOf(run), storedSettings(run.directory, changes), changes);
  const experiment = resolveExperiment(withoutReachedGoals(run, layer, changes));
  assertSameExperiment(run, experiment, layer);
  return { experiment, places: layer.places };
}

/** Throws if these solvers are other builds than those that ran last, unless the user allows that. */
export function assertBuildsMayGoOn(run: Run, solvers: Solvers, { mixBuilds }: MixBuilds): void {
  const timedBy = lastTimed(run);
  if (timedBy && !mixBuilds) assertSameBuilds(startOf(run, timedBy).solvers, solvers, run.directory);
}

function lastTimed({ evaluations }: Run): Evaluation | undefined {
  return evaluations.findLast(({ runs }) => runs.length > 0);
}

function timingOf({ header }: Run): Layer {
  const { clock, confirm } = { ...EARLIER_TIMING, ...header.experiment };
  return { settings: { clock, confirm }, places: {}, notes: [] };
}

/** The number of jobs that suits one executor does not suit another. */
function storedSettings(directory: string, { settings: { executor } }: Layer): Layer {
  const stored = readExperimentFile(join(directory, EXPERIMENT_FILE));
  if (executor === undefined || executor === stored.settings.executor) return stored;
  return { ...stored, settings: { ...stored.settings, jobs: undefined } };
}

/** Someone who gives a finished run more budget or time wants it used, whichever stop rule ended the run before. */
function withoutReachedGoals(run: Run, layer: Layer, { settings: changed }: Layer): Layer {
  const settings = { ...layer.settings };
  if (changed.budget ?? changed.count ?? changed.wallTime ?? changed.cpuTime) {
    const { accepted, cpuSeconds } = summarise(run);
    if (!changed.count && !settings.widest && settings.count && accepted >= settings.count) settings.count = undefined;
    if (!changed.cpuTime && settings.cpuTime && cpuSeconds >= settings.cpuTime) settings.cpuTime = undefined;
  }
  // A kill can fall between the journal's note of a larger budget and the rewriting of the file.
  if (!changed.budget) settings.budget = Math.max(settings.budget ?? 0, run.budget);
  return { ...layer, settings };
}

function assertSameExperiment(run: Run, experiment: Experiment, { places }: Layer): void {
  if (experiment.budget < run.budget) {
    const reason = `the budget counts all evaluations and can only grow; this run's is ${run.budget}`;
    throw new InputError(reason);
  }
  const now = experimentSchema.parse(JSON.parse(JSON.stringify(portableSettings(experiment, run.directory))));
  const then: typeof now = { ...EARLIER_TIMING, ...withBaseList(run.header.experiment) };
  for (const key of Object.keys({ ...then, ...now }) as (keyof typeof now)[]) {
    if ([...RESUME_KEYS, 'seedFrom'].includes(key) || isDeepStrictEqual(comparable(then[key]), comparable(now[key])))
      continue;
    const reason = `"${key}" was ${JSON.stringify(then[key]) ?? 'not set'} when the run started, and only ${RESUME_KEYS.join(', ')} can change`;
    throw new InputError(reason, places[key] ?? places['']);
  }
}

/** A solver's `.msc` file may lie elsewhere on another machine. */
function comparable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value !== 'object' || value === null || !('name' in value) || typeof value.name !== 'string') return value;
  return { ...value, name: basename(value.name) };
}

/** Replays the journal. Another version's tuner may decide otherwise, and then a new one takes over. */
function rebuildSchedule(
  run: Run,
  setup: Setup,
  measured: Pick<Resumption, 'machine' | 'fixedCosts'>,
  { onEvent }: RunOptions,
): { schedule: Schedule; resumption: Resumption } {
  const replayed = (restartFrom?: Resumption['restartFrom']): { schedule: Schedule; resumption: Resumption } => {
    const resumption: Resumption = {
      type: 'resume',
      autoig: packageVersion(),
      created: new Date().toISOString(),
      budget: setup.experiment.budget,
      solvers: identities(setup.solvers),
      ...measured,
      restartFrom,
    };
    const schedule = new Schedule(run, setup.generator.space);
    schedule.replay([...run.entries, resumption]);
    return { schedule, resumption };
  };
  try {
    return replayed();
  } catch (error) {
    if (!(error instanceof ReplayError)) throw error;
    const source = setup.experiment.strategy === 'guided' ? 'all of them' : 'the elites';
    const message = `${error.message}: it was edited, or written by another version. Every result is kept, and tuning starts again from ${source}.`;
    onEvent?.({ type: 'warning', message });
    return replayed(elitesOf(run));
  }
}
