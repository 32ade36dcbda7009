import { join } from 'node:path';
import { bundledNames } from '../settings/bundled.js';
import type { Layer } from '../settings/layer.js';
import { lacksModel } from '../settings/resolve.js';
import { assertVacant, freshDirectory } from '../store/directory.js';
import { InputError } from '../support/errors.js';
import { createRunner } from '../targets/index.js';
import { startRun } from './run/start.js';
import type { RunOptions, RunResult } from './run/types.js';
import { findSolvers } from './solvers.js';

/** A run with no other stop rule ends after this long. */
const DEFAULT_SECONDS = 300;

/** The keys that only make sense for one problem. */
const OF_ONE_PROBLEM = [
  'from',
  'generator',
  'data',
  'keep',
  'rules',
  'repair',
  'rename',
  'parameters',
  'seedFrom',
] as const;

/**
 * The experiments of `autoig fuzz`. Without a problem there is one for each bundled problem, and they share the stop
 * rules evenly.
 */
export function fuzzLayers(given: Layer): Layer[] {
  const { settings, places } = given;
  const { budget, count, cpuTime, wallTime = (budget ?? count ?? cpuTime) ? undefined : DEFAULT_SECONDS } = settings;
  const layer: Layer = { ...given, settings: { ...settings, goal: 'faulty', wallTime } };
  if (settings.problem !== undefined || lacksModel(settings) || settings.from) return [layer];
  const stray = OF_ONE_PROBLEM.find((key) => settings[key] !== undefined);
  if (stray) throw new InputError(`"${stray}" needs a problem (--problem)`, places[stray]);
  const names = bundledNames();
  const share = (total?: number) => total && total / names.length;
  const rules = {
    wallTime: share(wallTime),
    cpuTime: share(cpuTime),
    budget: budget && Math.ceil(budget / names.length),
  };
  return names.map((problem, at) => ({
    ...layer,
    settings: { ...layer.settings, ...rules, problem },
    notes:
      at === 0 ? [`No --problem given, so this tries each bundled problem: ${names.join(', ')}.`, ...layer.notes] : [],
  }));
}

/** Looks for faults of a solver. Several runs go into subfolders of one directory, and `count` is of all their findings. */
export async function fuzz(given: Layer, options: RunOptions = {}): Promise<RunResult[]> {
  const layers = fuzzLayers(given);
  if (layers.length === 1) return [await startRun(layers[0], options)];
  const { out, count = Number.POSITIVE_INFINITY } = given.settings;
  if (out) assertVacant(out);
  const { solver } = await findSolvers(given.settings, given.places);
  if (!solver) throw new InputError('this needs a solver; `autoig solvers` lists the choices');
  const directory = out ?? freshDirectory('fuzz', solver.name);
  const endMs = performance.now() + 1000 * layers.length * (layers[0].settings.wallTime ?? Number.POSITIVE_INFINITY);
  const results: RunResult[] = [];
  let left = count;
  const runner = createRunner();
  try {
    for (const [at, layer] of layers.entries()) {
      // Setting a run up takes time too, which the later runs make up for.
      const wallTime = Math.max(1, Math.round((endMs - performance.now()) / 1000 / (layers.length - at)));
      const rules = { ...(Number.isFinite(wallTime) && { wallTime }), ...(Number.isFinite(left) && { count: left }) };
      const settings = { ...layer.settings, ...rules, out: join(directory, layer.settings.problem ?? '') };
      const result = await startRun({ ...layer, settings }, options, runner);
      results.push(result);
      left -= result.summary.findings ?? 0;
      if (result.ending === 'interrupted' || left <= 0) break;
    }
  } finally {
    await runner.close();
  }
  return results;
}
