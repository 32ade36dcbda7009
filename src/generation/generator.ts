import { fitInstance } from './fit.js';
import type { GeneratorSource } from './language.js';
import { WorkerPool } from './pool.js';
import { Repair } from './repair.js';
import { openSampleGenerator } from './samples/generator.js';
import { loadSource } from './source.js';
import { parameterSpace } from './space.js';
import type { Generator, GeneratorOptions } from './types.js';

/** Reads and checks a generator, its settings and its fit to the problem. No worker starts until the first candidate. */
export async function openGenerator(options: GeneratorOptions, signal?: AbortSignal): Promise<Generator> {
  if (options.samples) return openSampleGenerator(options, signal);
  return generatorOf(await loadSource(options.path), options);
}

export function generatorOf(source: GeneratorSource, options: GeneratorOptions): Generator {
  const { fields, notes, enums } = fitInstance(source, options);
  if (options.repairPath) new Repair(options.repairPath, source.givens);
  const space = parameterSpace(source, options);
  if (source.hasObjective) {
    notes.push('The generator has an objective, so each candidate is the best new one that a short search finds.');
  }
  const { language, givens, outputs } = source;
  const pool = new WorkerPool({ options, fields, enums, language, givens, outputs });
  return {
    space,
    includes: source.includes,
    notes,
    generate: (request, signal) => pool.generate(request, signal),
    close: () => pool.close(),
  };
}
