import { fitInstance } from './fit.js';
import type { GeneratorModel } from './language.js';
import { loadGenerator } from './load.js';
import { WorkerPool } from './pool.js';
import { Repair } from './repair.js';
import { openSampleSource } from './sample-source.js';
import { parameterSpace } from './space.js';
import type { GeneratorOptions, Source } from './types.js';

/**
 * Opens a generator model or a set of samples as a source of candidates, and checks the settings and the fit to the
 * problem. A generator model starts no candidate worker until the first request.
 */
export async function openGenerator(options: GeneratorOptions, signal?: AbortSignal): Promise<Source> {
  if (options.samples) return openSampleSource(options, signal);
  return generatorOf(await loadGenerator(options.path), options);
}

export function generatorOf(source: GeneratorModel, options: GeneratorOptions): Source {
  const { fields, notes, schema } = fitInstance(source, options);
  // The workers do the repairing. The repair model is read here only to report its errors before any work starts.
  if (options.repairPath) new Repair(options.repairPath, source.givens);
  const space = parameterSpace(source, options);
  if (source.hasObjective) {
    notes.push('The generator has an objective, so each candidate is the best new one that a short search finds.');
  }
  const { language, givens, outputs } = source;
  const input = { options, fields, schema, language, givens, outputs };
  const pool = new WorkerPool({ name: 'openModel', input }, options.limits);
  return { ...pool.moves, space, includes: source.includes, notes };
}
