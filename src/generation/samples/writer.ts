import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratch } from '../../processes/scratch.js';
import type { Analysis } from '../../samples/analysis.js';
import { essenceWriter } from '../../samples/essence/corpus.js';
import { readMiniZinc } from '../../samples/minizinc/read.js';
import { writeMiniZinc } from '../../samples/minizinc/write.js';
import type { Instance } from '../../samples/structure/fields.js';
import { InputError } from '../../support/errors.js';
import type { Problem } from '../../targets/types.js';

/** The data file of an instance that came from a sample, or why an Essence problem refuses it. */
export type Writer = (instance: Instance, sample: Instance) => string | { readonly refusal: string };

/** An annotation in the data names variables by their numbers, so other sizes need another. */
const NO_SEARCH = 'seq_search([])';

export function writerOf(analysis: Analysis, { parameters }: Problem): Writer {
  const { corpus, samples, entities, valuesOf } = analysis;
  if (corpus.language === 'essence') {
    const write = essenceWriter(corpus);
    return (instance) => write(valuesOf(instance));
  }
  return (instance, sample) => {
    const isResized = entities.some(({ size }) => instance.scalar(size) !== sample.scalar(size));
    const isSearch = (name: string, text: string): boolean =>
      parameters.some((one) => one.name === name && one.dimensions === 0) && /^\w+_search\b.*\[\s*\d/s.test(text);
    const expressions = [...corpus.samples[samples.indexOf(sample)].expressions].map(
      ([name, text]) => [name, isResized && isSearch(name, text) ? NO_SEARCH : text] as const,
    );
    return writeMiniZinc(corpus, { values: valuesOf(instance), expressions: new Map(expressions) }, 'dzn');
  };
}

/** Formulas that the samples share have to be evaluated first, which takes MiniZinc. */
export async function asJson(analysis: Analysis, problem: Problem, instance: Instance, dzn: string): Promise<string> {
  const { corpus, valuesOf } = analysis;
  if (corpus.samples.every(({ expressions }) => expressions.size === 0))
    return writeMiniZinc(corpus, { values: valuesOf(instance), expressions: new Map() }, 'json');
  const evaluated = await withScratch((folder) => {
    const file = join(folder, 'instance.dzn');
    writeFileSync(file, dzn);
    return readMiniZinc(problem, [{ name: 'instance.dzn', file }], false);
  });
  const [name] = evaluated.samples[0].expressions.keys();
  if (name !== undefined)
    throw new InputError(`"${name}" is an expression, which MiniZinc's JSON cannot hold: use --format dzn`, {
      file: corpus.samples[0].file,
    });
  return writeMiniZinc(evaluated, evaluated.samples[0], 'json');
}
