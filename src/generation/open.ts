import { fitInstance } from './fit.js';
import type { GeneratorModel } from './language.js';
import { loadGenerator } from './load.js';
import { WorkerPool } from './pool.js';
import { Repair } from './repair.js';
import { openSampleSource } from './sample-source.js';
import { parameterSpace } from './space.js';
import type { GeneratorOptions, Source } from './types.js';

/** Reads and checks a generator, its settings and its fit to the problem. No worker starts until the first candidate. */
export async function openGenerator(options: GeneratorOptions, signal?: AbortSignal): Promise<Source> {
  if (options.samples) return openSampleSource(options, signal);
  return generatorOf(await loadGenerator(options.path), options);
}

export function generatorOf(source: GeneratorModel, options: GeneratorOptions): Source {
  const { fields, notes, schema } = fitInstance(source, options);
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
