import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { essenceWriter } from '../../instance/essence/write.js';
import { Instance } from '../../instance/instance.js';
import { readMiniZinc } from '../../instance/minizinc/read.js';
import { writeMiniZinc } from '../../instance/minizinc/write.js';
import type { Tables } from '../../instance/structure/fields.js';
import { withScratch } from '../../processes/scratch.js';
import type { Analysis } from '../../samples/analysis.js';
import { InputError } from '../../support/errors.js';
import type { Problem } from '../../targets/types.js';

/** Gives an instance's data file, or why an Essence problem refuses it. */
export type TextWriter = (instance: Instance) => string | { readonly refusal: string };
export type Writer = (tables: Tables, sample: Tables) => ReturnType<TextWriter>;

/** An annotation in the data names variables by their numbers, so other sizes need another. */
const NO_SEARCH = 'seq_search([])';

export function writerOf({ language, path }: Problem): TextWriter {
  return language === 'essence' ? essenceWriter(path) : (instance) => writeMiniZinc(instance, 'dzn');
}

/** The instance of a variation, which keeps the formulas and annotations of the sample at position `sample`. */
export function instanceOf(analysis: Analysis, { parameters }: Problem, tables: Tables, sample: number): Instance {
  const { corpus, samples, entities } = analysis;
  const isResized = entities.some(({ size }) => tables.scalar(size) !== samples[sample].scalar(size));
  const isSearch = (name: string, text: string): boolean =>
    parameters.some((one) => one.name === name && one.dimensions === 0) && /^\w+_search\b.*\[\s*\d/s.test(text);
  const expressions = [...corpus.samples[sample].expressions].map(
    ([name, text]) => [name, isResized && isSearch(name, text) ? NO_SEARCH : text] as const,
  );
  return Instance.fromTables({ structure: analysis, tables }, new Map(expressions));
}

/** Formulas that the samples share have to be evaluated first, which takes MiniZinc. */
export async function asJson(instance: Instance, problem: Problem, dzn: string, sampleFile: string): Promise<string> {
  if (instance.expressions.size === 0) return writeMiniZinc(instance, 'json');
  const evaluated = await withScratch((folder) => {
    const file = join(folder, 'instance.dzn');
    writeFileSync(file, dzn);
    return readMiniZinc(problem, [{ name: 'instance.dzn', file }], false);
  });
  const [name] = evaluated.samples[0].expressions.keys();
  if (name !== undefined)
    throw new InputError(`"${name}" is an expression, which MiniZinc's JSON cannot hold: use --format dzn`, {
      file: sampleFile,
    });
  return writeMiniZinc(new Instance(evaluated, evaluated.samples[0].values), 'json');
}
