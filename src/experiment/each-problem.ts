// A run that looks for faults, or that compares two sides, needs no problem. It then makes one run for each bundled
// problem, in the subfolders of one directory, and shares its stop rules among them.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { definitionOf, inRoles } from '../evaluation/index.js';
import { bundledNames } from '../settings/bundled.js';
import { experimentText, readExperimentFile } from '../settings/file.js';
import { type Layer, mergeLayers } from '../settings/layer.js';
import { withPresetRanges } from '../settings/presets.js';
import { goalOf, lacksModel, resolveExperiment, withDefaultTime } from '../settings/resolve.js';
import type { Settings } from '../settings/schema.js';
import { formatMemory } from '../settings/units.js';
import { assertVacant, freshDirectory } from '../store/directory.js';
import { EXPERIMENT_FILE, isRunDirectory, isRunOfEachProblem } from '../store/run.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { createRunner } from '../targets/index.js';
import type { MixBuilds } from './builds.js';
import { resumeRun } from './run/resume.js';
import { startRun } from './run/start.js';
import type { RunOptions, RunResult } from './run/types.js';
import { findSolvers } from './solvers.js';

/** The keys that only make sense for one problem. */
const OF_ONE_PROBLEM = [
  'against',
  'generator',
  'data',
  'keep',
  'rules',
  'repair',
  'rename',
  'parameters',
  'seedFrom',
] as const;

/** The runs of one command. `directory` is that of the run, or the one that holds several. */
export interface Runs {
  readonly directory: string;
  readonly results: readonly RunResult[];
}

/** The experiments that some settings stand for. It is one, unless they are for each bundled problem. */
export function layersOf(given: Layer): Layer[] {
  const layer = { ...given, settings: withDefaultTime(given.settings) };
  const { settings, places } = layer;
  const goal = goalOf(settings);
  const prepared = (one: Layer) => (goal === 'compared' ? withPresetRanges(one) : one);
  const hasProblem = settings.problem !== undefined || lacksModel(settings) || settings.from;
  if (hasProblem || !definitionOf(goal).secondsOnEachProblem) return [prepared(layer)];
  const stray = OF_ONE_PROBLEM.find((key) => settings[key] !== undefined);
  if (stray) throw new InputError(`"${stray}" needs a problem (--problem)`, places[stray]);
  const names = bundledNames();
  const { confidence = definitionOf(goal).defaults.confidence } = settings;
  // Any one problem can decide the verdict, so they share the chance of an error.
  const strictly = confidence && { confidence: 100 - (100 - confidence) / names.length };
  return names.map((problem, at) =>
    prepared({
      ...layer,
      settings: { ...settings, ...shareOf(settings, names.length), ...strictly, problem },
      notes:
        at === 0
          ? [`No --problem given, so this tries each bundled problem: ${names.join(', ')}.`, ...layer.notes]
          : [],
    }),
  );
}

/** Starts the run, or the runs, that some settings stand for. */
export async function startRuns(given: Layer, options: RunOptions = {}): Promise<Runs> {
  const layers = layersOf(given);
  if (layers.length === 1) return alone(await startRun(layers[0], options));
  const { out, memory, ...settings } = withDefaultTime(given.settings);
  const { goal } = resolveExperiment(layers[0]);
  if (out) assertVacant(out);
  const names = inRoles(goal, await findSolvers(settings, given.places)).map(({ name }) => name);
  const directory = out ?? freshDirectory(goal === 'faulty' ? 'fuzz' : 'compare', ...names);
  const remember = () =>
    writeDurably(
      join(directory, EXPERIMENT_FILE),
      experimentText({ ...settings, memory: memory && formatMemory(memory) }),
    );
  // The file is written only once a run has started, so that an error leaves nothing behind.
  const onEvent: RunOptions['onEvent'] = (event) => {
    if (event.type === 'started' && !existsSync(join(directory, EXPERIMENT_FILE))) remember();
    options.onEvent?.(event);
  };
  return runEach(directory, given, {}, { ...options, onEvent });
}

/** Continues a run, or the runs of a directory that has one for each problem. */
export async function resumeRuns(path: string, changes: Layer, options: RunOptions & MixBuilds = {}): Promise<Runs> {
  if (!isRunOfEachProblem(path)) return alone(await resumeRun(path, changes, options));
  const stored = readExperimentFile(join(path, EXPERIMENT_FILE));
  return runEach(resolve(path), mergeLayers(stored, changes), changes.settings, options);
}

function alone(result: RunResult): Runs {
  return { directory: result.run.directory, results: [result] };
}

/** One run's share of the stop rules. A count of findings is not shared out, since any run may find them all. */
function shareOf(settings: Settings, runs: number): Settings {
  const { budget, count, cpuTime, wallTime } = settings;
  return {
    wallTime: wallTime && wallTime / runs,
    cpuTime: cpuTime && cpuTime / runs,
    budget: budget && Math.ceil(budget / runs),
    count: count && (goalOf(settings) === 'faulty' ? count : Math.ceil(count / runs)),
  };
}

/** Starts the runs that do not exist yet, and resumes the others with `changes`. */
async function runEach(
  directory: string,
  given: Layer,
  changes: Settings,
  options: RunOptions & MixBuilds,
): Promise<Runs> {
  const layers = layersOf(given);
  const { wallTime: share = Infinity, count } = layers[0].settings;
  const endMs = performance.now() + 1000 * layers.length * share;
  const results: RunResult[] = [];
  let findingsLeft = goalOf(given.settings) === 'faulty' ? count : undefined;
  const runner = createRunner();
  try {
    for (const [at, layer] of layers.entries()) {
      // Setting a run up takes time too, and a run may end early. The later runs make up for both.
      const wallTime = Math.max(1, Math.round((endMs - performance.now()) / 1000 / (layers.length - at)));
      const rules = { ...(Number.isFinite(wallTime) && { wallTime }), ...(findingsLeft && { count: findingsLeft }) };
      const out = join(directory, layer.settings.problem ?? '');
      const resumed = { ...changes, ...shareOf({ ...changes, goal: layer.settings.goal }, layers.length), ...rules };
      const result = isRunDirectory(out)
        ? await resumeRun(out, { settings: resumed, places: {}, notes: [] }, options)
        : await startRun({ ...layer, settings: { ...layer.settings, ...rules, out } }, options, runner);
      results.push(result);
      findingsLeft &&= Math.max(0, findingsLeft - (result.summary.findings ?? 0));
      const hasDisagreed = result.ending === 'decided' && result.summary.statuses.disagreement;
      if (result.ending === 'interrupted' || findingsLeft === 0 || hasDisagreed) break;
    }
  } finally {
    await runner.close();
  }
  return { directory, results };
}
