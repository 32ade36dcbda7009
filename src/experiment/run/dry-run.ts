// Everything that a run would check, and what it would cost, without writing or submitting anything.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { longestEvaluation, penaltyOf } from '../../evaluation/index.js';
import { assertSlurmInstalled, sbatchCommand } from '../../execution/index.js';
import { withScratch } from '../../processes/scratch.js';
import { type Configuration, createTuner } from '../../racing/index.js';
import type { Layer } from '../../settings/layer.js';
import { type Experiment, resolveExperiment } from '../../settings/resolve.js';
import { slurmSettings } from '../../settings/slurm.js';
import { assertVacant } from '../../store/directory.js';
import { formatConfiguration } from '../../store/index.js';
import { assertRunDirectory, readRun } from '../../store/run.js';
import { summarise } from '../../store/summary.js';
import { InputError, messageOf } from '../../support/errors.js';
import { createRunner, validateInstance } from '../../targets/index.js';
import type { MixBuilds } from '../builds.js';
import { withLabels } from '../solvers.js';
import { MOST_CALLS } from './candidates.js';
import { assertBuildsMayGoOn, resumedExperiment } from './resume.js';
import { announceCaveats, instanceFormat, type Setup, setUp, withCopiedInputs } from './setup.js';
import type { RunOptions } from './types.js';

/** Configurations without a candidate are normal, so this many are tried. */
const ATTEMPTS = 10;

export interface DryRun extends Pick<Setup, 'experiment' | 'solvers'> {
  readonly candidate: { readonly configuration: Configuration; readonly bytes: number; readonly seconds: number };
  /** When every limit is reached: for one evaluation, and for all that are left. */
  readonly worstSeconds: { readonly each: number; readonly all: number };
  readonly evaluations: number;
  readonly sbatch?: readonly string[];
}

export async function dryStart(layer: Layer, options: RunOptions): Promise<DryRun> {
  const experiment = resolveExperiment(layer);
  if (experiment.out) assertVacant(experiment.out);
  if (experiment.seedFrom) readRun(experiment.seedFrom);
  for (const message of layer.notes) options.onEvent?.({ type: 'note', message });
  const directory = experiment.out ?? resolve('runs', 'RUN');
  const result = await withCopiedInputs(experiment, options, (copied) =>
    dryRun(copied, layer.places, directory, options),
  );
  const { problem, against, from, data, rules } = experiment;
  return { ...result, experiment: { ...result.experiment, problem, against, from, data, rules } };
}

export async function dryResume(path: string, changes: Layer, options: RunOptions & MixBuilds): Promise<DryRun> {
  assertRunDirectory(path);
  const run = readRun(resolve(path));
  const { experiment, places } = resumedExperiment(run, changes);
  const result = await dryRun(
    withLabels(experiment, run.header.solvers),
    places,
    run.directory,
    options,
    summarise(run),
  );
  assertBuildsMayGoOn(run, result.solvers, options);
  return result;
}

async function dryRun(
  asked: Experiment,
  places: Layer['places'],
  directory: string,
  options: RunOptions,
  spent?: { readonly evaluations: number; readonly cpuSeconds: number },
): Promise<DryRun> {
  const runner = createRunner();
  let setup: Setup | undefined;
  try {
    ({ setup } = await setUp(asked, places, runner, options, !spent));
    const { experiment, solvers, goal, problem } = setup;
    announceCaveats(setup, options);
    const candidate = await firstCandidate(setup, options.signal);
    const { budget, jobs, generatorTime, strategy, cpuTime = Infinity, wallTime = Infinity } = experiment;
    const confirms = experiment.confirm === 'on';
    const evaluations = budget - (spent?.evaluations ?? 0);
    const each = generatorTime * (strategy === 'guided' ? MOST_CALLS : 1) + longestEvaluation(goal, confirms);
    // The evaluations that are under way when a limit on CPU time is reached come on top of it.
    const all = Math.min(
      evaluations * each,
      Math.max(0, cpuTime - (spent?.cpuSeconds ?? 0)) + jobs * each,
      jobs * wallTime,
    );
    const result = { experiment, solvers, candidate, evaluations, worstSeconds: { each, all } };
    if (experiment.executor !== 'slurm') return result;
    try {
      assertSlurmInstalled();
    } catch (error) {
      options.onEvent?.({ type: 'warning', message: messageOf(error) });
    }
    const task = {
      goal,
      problem,
      instancePath: '',
      seed: 1,
      memoryBytes: experiment.memory,
      noise: confirms ? 0 : undefined,
    };
    const count = Math.max(1, Math.min(jobs, evaluations));
    return { ...result, sbatch: sbatchCommand(task, count, directory, slurmSettings(experiment.slurm)) };
  } finally {
    await Promise.all([setup?.generator.close(), runner.close()]);
  }
}

/** The first that the tuner's choices give and the model takes. */
async function firstCandidate(
  { experiment, problem, generator }: Setup,
  signal?: AbortSignal,
): Promise<DryRun['candidate']> {
  const { space, samples } = generator;
  const tuner = createTuner('guided', { space, budget: ATTEMPTS, seed: experiment.seed, lines: samples?.lines });
  const history = { length: 0, fingerprint: () => '' };
  let failure = '';
  for (let trial = tuner.ask(); trial; trial = tuner.ask()) {
    const { id, configuration, seed } = trial;
    const made = await generator.generate({ configuration, seed, history }, signal);
    const fault =
      made.status !== 'generated'
        ? [made.status, made.reason].filter(Boolean).join(': ')
        : await withScratch((folder) => {
            const file = join(folder, `candidate.${instanceFormat(problem)}`);
            writeFileSync(file, made.text);
            return validateInstance(problem, file, signal).then((refusal) =>
              refusal?.replaceAll(join(folder, '/'), ''),
            );
          });
    if (made.status === 'generated' && fault === undefined)
      return { configuration, bytes: Buffer.byteLength(made.text), seconds: made.seconds };
    failure = `With ${formatConfiguration(configuration)}: ${fault}`;
    tuner.tell(id, { penalty: penaltyOf(made.status === 'generated' ? 'generator-error' : made.status) });
  }
  const file = samples ? problem.path : experiment.generator;
  throw new InputError(`none of the first configurations gave a candidate that the model takes. ${failure}`, { file });
}
