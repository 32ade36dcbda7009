import { existsSync } from 'node:fs';
import { packagePath } from '../support/package.js';
import { bundledProblem, DEFAULT_PROBLEM } from './bundled.js';
import { readExperimentFile } from './file.js';
import { type Layer, mergeLayers } from './layer.js';
import { DEFAULTS, lacksModel, stopBesidesBudget } from './resolve.js';
import type { Settings } from './schema.js';

/** A time limit this many times the preset's asks for larger instances and a longer run than it allows. */
const SCALED_UP = 4;

/** The `speed` of the machine for which the presets state their times. */
const PRESET_SPEED = 10_000;
const TOLERATED = 1.7;

/** Puts a bundled problem's preset under the flags of `graded` and `discriminate`. Its band follows the machine's speed, so that its ranges fit anywhere. */
export function withPreset(flags: Layer, speed = PRESET_SPEED): Layer {
  const own = flags.settings;
  const preset = (own.from && own.problem === undefined) || lacksModel(own) ? undefined : presetFor(own);
  if (!preset) return flags;
  const { problem, minTime, maxTime, generatorTime, parameters, budget, count, wallTime } = preset.settings;
  const scaledUp = own.maxTime !== undefined && maxTime !== undefined && own.maxTime > SCALED_UP * maxTime;
  const ownStop = own.budget ?? stopBesidesBudget(own);
  const slowness = (own.minTime ?? own.maxTime) === undefined ? slownessOf(speed) : 1;
  const scaled = (seconds?: number) => seconds && Number((seconds * slowness).toPrecision(2));
  const settings: Settings = {
    problem,
    minTime: scaled(minTime),
    maxTime: scaled(maxTime),
    ...(scaledUp || own.generator || own.from ? {} : { ...rangesOf(parameters, own), generatorTime }),
    ...(scaledUp || ownStop ? {} : { budget, count: own.widest ? undefined : count, wallTime }),
  };
  const notes = own.problem ? [] : [`No --problem given, so this runs the bundled problem ${problem}.`];
  if (slowness !== 1) {
    notes.push(
      `The preset's band is multiplied by ${slowness.toFixed(2)} to suit this machine's speed; --min-time and --max-time set your own.`,
    );
  }
  return mergeLayers({ settings, places: {}, notes }, flags);
}

/** Of a bundled problem's preset, only where its search starts. The band and the stop rules stay the caller's. */
export function withPresetRanges(layer: Layer): Layer {
  const { problem, generator, from, start } = layer.settings;
  if (!problem || generator || from || start) return layer;
  const { parameters, generatorTime } = presetFor({ problem })?.settings ?? {};
  if (!parameters) return layer;
  const settings = { ...rangesOf(parameters, layer.settings), generatorTime };
  return mergeLayers({ settings, places: {}, notes: [] }, layer);
}

/**
 * The ranges suit one solver. `guided` starts in them and goes wherever another solver needs it to. The other
 * strategies could not find their way back in a short run, so they stay in them.
 */
function rangesOf(parameters: Settings['parameters'] = {}, { strategy = DEFAULTS.strategy }: Settings): Settings {
  if (strategy !== 'guided') return { parameters };
  const ranges = Object.entries(parameters).flatMap(([name, setting]) =>
    typeof setting === 'object' && setting.range ? [[name, setting.range]] : [],
  );
  return { start: Object.fromEntries(ranges) };
}

/** In steps of √2, and 1 within what the ranges tolerate, so that a machine mostly gets the same band each time. */
function slownessOf(speed: number): number {
  const factor = PRESET_SPEED / speed;
  return Math.max(factor, 1 / factor) < TOLERATED ? 1 : 2 ** (Math.round(2 * Math.log2(factor)) / 2);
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
