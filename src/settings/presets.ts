import { existsSync } from 'node:fs';
import { packagePath } from '../support/package.js';
import { bundledProblem, DEFAULT_PROBLEM } from './bundled.js';
import { readExperimentFile } from './file.js';
import { type Layer, mergeLayers } from './layer.js';
import type { Settings } from './schema.js';

/** A time limit this many times the preset's asks for larger instances and a longer run than it allows. */
const SCALED_UP = 4;

/** Puts a bundled problem's preset under the flags of `graded` and `discriminate`. */
export function withPreset(flags: Layer): Layer {
  const own = flags.settings;
  const preset = presetFor(own);
  if (!preset) return flags;
  const { problem, minTime, maxTime, generatorTime, parameters, budget, count, wallTime } = preset.settings;
  const scaledUp = own.maxTime !== undefined && maxTime !== undefined && own.maxTime > SCALED_UP * maxTime;
  const ownStop = own.budget ?? own.count ?? own.wallTime ?? own.cpuTime;
  const settings: Settings = {
    problem,
    minTime,
    maxTime,
    ...(scaledUp || own.generator ? {} : { parameters, generatorTime }),
    ...(scaledUp || ownStop ? {} : { budget, count, wallTime }),
  };
  const notes = own.problem ? [] : [`No --problem given, so this runs the bundled problem ${problem}.`];
  return mergeLayers({ settings, places: {}, notes }, flags);
}

/** A goal may have a preset of its own for one problem. */
function presetFor({ goal, problem }: Settings): Layer | undefined {
  const ofGoal = packagePath('configs', `${goal}.yaml`);
  if (existsSync(ofGoal)) {
    const config = readExperimentFile(ofGoal);
    if (problem === undefined || problem === config.settings.problem) return config;
  }
  const bundled = bundledProblem(problem ?? DEFAULT_PROBLEM);
  return bundled && readExperimentFile(bundled.config);
}
