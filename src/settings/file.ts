import { dirname, resolve } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../support/errors.js';
import { portablePath } from '../support/paths.js';
import { shellWord } from '../support/words.js';
import { readYaml } from '../support/yaml.js';
import { withBaseList } from './base-list.js';
import { checkLayer, type Layer, mergeLayers } from './layer.js';
import type { Experiment } from './resolve.js';
import type { ExperimentInput } from './schema.js';
import { formatMemory } from './units.js';
import { adoptUpstreamDirectory, UPSTREAM_DEFAULTS, upstreamLayer } from './upstream.js';

/** Reads one of our YAML files, or upstream AutoIG's `config.json`. */
export function readExperimentFile(file: string): Layer {
  const { value, places } = readYaml(file);
  const source = { directory: dirname(resolve(file)), places };
  if (places.problems && places.solvers)
    throw new InputError(`this file describes a study. To run it: autoig study ${shellWord(file)}`, places.problems);
  if (typeof value !== 'object' || value === null || !('problemModel' in value || 'instanceSetting' in value)) {
    return checkLayer(value, source);
  }
  const layer = adoptUpstreamDirectory(upstreamLayer({ ...value }, source), source.directory);
  return mergeLayers(checkLayer(UPSTREAM_DEFAULTS, { directory: source.directory }), layer);
}

/** The keys that give this experiment again when they are read from a file in `directory`. */
export function portableSettings(experiment: Experiment, directory: string): ExperimentInput {
  const { out: _out, ...settings } = withBaseList(experiment);
  return {
    ...settings,
    problem: portablePath(experiment.problem, directory),
    against: experiment.against && portablePath(experiment.against, directory),
    generator: experiment.from ? experiment.generator : portablePath(experiment.generator, directory),
    from: experiment.from?.map((path) => portablePath(path, directory)),
    rules: experiment.rules && portablePath(experiment.rules, directory),
    repair: experiment.repair && portablePath(experiment.repair, directory),
    seedFrom: experiment.seedFrom && portablePath(experiment.seedFrom, directory),
    memory: formatMemory(experiment.memory),
  };
}

export function experimentText(settings: ExperimentInput): string {
  const heading = '# Every setting of this run. Times are in seconds; paths start at this file.\n';
  return heading + stringify(settings, { aliasDuplicateObjects: false });
}
