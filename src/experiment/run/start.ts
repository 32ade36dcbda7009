import { mkdirSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { assertSlurmInstalled } from '../../execution/index.js';
import { filesOfModel } from '../../inputs/copies.js';
import { experimentText, portableSettings } from '../../settings/file.js';
import type { Layer } from '../../settings/layer.js';
import { type Experiment, resolveExperiment } from '../../settings/resolve.js';
import { assertVacant, createDirectory, freshDirectory } from '../../store/directory.js';
import { journalLine } from '../../store/journal.js';
import { type Lock, lockDirectory } from '../../store/lock.js';
import { copyModel, modelHash } from '../../store/models.js';
import { FORMAT_VERSION, type Header } from '../../store/records.js';
import { EXPERIMENT_FILE, JOURNAL, problemName, type Run, readRun } from '../../store/run.js';
import { writeDurably } from '../../support/files.js';
import { packageVersion } from '../../support/package.js';
import { portablePath } from '../../support/paths.js';
import { createRunner, descriptionOf } from '../../targets/index.js';
import { SHARED_DATA_FOLDER } from '../../targets/shared-data.js';
import type { Runner } from '../../targets/types.js';
import { identities } from '../solvers.js';
import { inherit } from './inherit.js';
import { runLoop } from './loop.js';
import { Recorder } from './recorder.js';
import { Schedule } from './schedule.js';
import { announceCaveats, generatorFor, type Setup, setUp, withCopiedInputs } from './setup.js';
import type { RunOptions, RunResult } from './types.js';

/**
 * Checks an experiment, makes its run directory, and runs it there on copies of its models. Runs that follow each other
 * may be lent one warm runner, which is left open.
 */
export async function startRun(layer: Layer, options: RunOptions = {}, lent?: Runner): Promise<RunResult> {
  const asked = resolveExperiment(layer);
  if (asked.out) assertVacant(asked.out);
  if (asked.executor === 'slurm') assertSlurmInstalled();
  const earlier = asked.seedFrom === undefined ? undefined : readRun(asked.seedFrom);
  for (const message of layer.notes) options.onEvent?.({ type: 'note', message });

  return withCopiedInputs(asked, options, (copied) => checkAndRun(copied, layer, earlier, options, lent));
}

async function checkAndRun(
  asked: Experiment,
  layer: Layer,
  earlier: Run | undefined,
  options: RunOptions,
  lent?: Runner,
): Promise<RunResult> {
  const runner: Runner = lent
    ? { solve: (...call) => lent.solve(...call), check: (...call) => lent.check(...call), close: async () => {} }
    : createRunner();
  let lock: Lock | undefined;
  let setup: Setup | undefined;
  try {
    // Everything is checked first, so that an error leaves no directory behind.
    const { setup: checked, measured } = await setUp(asked, layer.places, runner, options, true);
    setup = checked;
    announceCaveats(checked, options);
    const inherited = earlier && inherit(earlier, checked.generator.space, options);
    const names = Object.entries(checked.solvers).flatMap(([role, { name }]) => (role === 'oracle' ? [] : [name]));
    const directory = asked.out ?? freshDirectory(problemName(asked), ...names);
    const { experiment, problem, against } = createRun(directory, checked, { inherited, ...measured });
    lock = lockDirectory(directory);
    checked.generator.samples?.useCopy?.(problem, experiment.rules);
    // Samples are in memory by now, and reading them again would take as long again.
    if (!checked.generator.samples) await checked.generator.close();
    const generator = checked.generator.samples
      ? checked.generator
      : await generatorFor(experiment, problem, layer.places, options);
    setup = { ...checked, experiment, problem, against, generator };
    const run = readRun(directory);
    const schedule = new Schedule(run, setup.generator.space);
    return await runLoop(setup, schedule, new Recorder(run, setup, schedule, lock), runner, options);
  } finally {
    await Promise.all([setup?.generator.close(), runner.close()]);
    lock?.release();
  }
}

/** Returns the experiment and the problem as they stand in the new directory. */
function createRun(
  directory: string,
  setup: Setup,
  { inherited, machine, fixedCosts }: Pick<Header, 'inherited' | 'machine' | 'fixedCosts'>,
): Pick<Setup, 'experiment' | 'problem' | 'against'> {
  const { experiment: asked, problem: original, generator } = setup;
  const { samples } = generator;
  return createDirectory(directory, (folder) => {
    const models: Record<string, string> = {};
    const copy = (role: string, files: readonly string[]): string[] =>
      copyModel(files, join(folder, 'models', role)).map((file) => {
        models[portablePath(file, folder)] = modelHash(file);
        return join(directory, relative(folder, file));
      });
    const describe = (): string[] => {
      const own = `models/problem/${basename(original.path)}`;
      const data = original.includes.length > 0 ? copy(`problem/${SHARED_DATA_FOLDER}`, original.includes) : [];
      writeDurably(join(folder, own), descriptionOf({ ...original, path: join(directory, own), includes: data }));
      models[own] = modelHash(join(folder, own));
      return [join(directory, own), ...data];
    };
    const [path, ...includes] =
      original.language === 'none' ? describe() : copy('problem', [original.path, ...original.includes]);
    const [otherPath, ...otherIncludes] = setup.against
      ? copy('against', [setup.against.path, ...setup.against.includes])
      : [];
    const experiment = {
      ...asked,
      problem: path,
      against: otherPath,
      data: undefined,
      ...(samples
        ? {
            from: copy('samples', samples.files),
            rules: asked.rules && copy('rules', filesOfModel(asked.rules))[0],
            keep: samples.kept.length > 0 ? [...samples.kept] : undefined,
          }
        : { generator: copy('generator', [asked.generator, ...generator.includes])[0] }),
      repair: asked.repair && copy('repair', [asked.repair])[0],
    };
    const settings = portableSettings(experiment, directory);
    const header = {
      type: 'header',
      format: FORMAT_VERSION,
      autoig: packageVersion(),
      created: new Date().toISOString(),
      experiment: settings,
      solvers: identities(setup.solvers),
      models,
      parameters: generator.space.parameters,
      samples: samples?.points,
      lines: samples?.lines,
      inherited,
      machine,
      fixedCosts,
    } satisfies Record<keyof Header, unknown>;
    mkdirSync(join(folder, 'instances'));
    writeDurably(join(folder, EXPERIMENT_FILE), experimentText(settings));
    writeDurably(join(folder, JOURNAL), journalLine(header));
    const against = setup.against && { ...setup.against, path: otherPath, includes: otherIncludes };
    return { experiment, problem: { ...original, path, includes }, against };
  });
}
