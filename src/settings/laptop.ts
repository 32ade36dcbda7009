import { packagePath } from '../support/package.js';
import { bundledProblem, DEFAULT_PROBLEM } from './bundled.js';
import { readExperimentFile } from './file.js';
import { type Layer, mergeLayers } from './layer.js';
import type { Settings } from './schema.js';

/** A time limit this many times the laptop config's asks for larger instances and a longer run than it allows. */
const SCALED_UP = 4;

/** Puts a bundled problem's laptop config under the flags of `graded` and `discriminate`. */
export function withLaptopDefaults(flags: Layer): Layer {
  const own = flags.settings;
  const laptop = laptopConfig(own);
  if (!laptop) return flags;
  const { problem, minTime, maxTime, generatorTime, parameters, budget, count, wallTime } = laptop.settings;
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

function laptopConfig({ goal, problem }: Settings): Layer | undefined {
  if (goal === 'discriminating') {
    const config = readExperimentFile(packagePath('configs', 'discriminating.yaml'));
    if (problem === undefined || problem === config.settings.problem) return config;
  }
  const bundled = bundledProblem(problem ?? DEFAULT_PROBLEM);
  return bundled && readExperimentFile(bundled.config);
}
