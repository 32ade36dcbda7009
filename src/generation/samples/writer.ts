// Turns the tables of a variation into an instance, and an instance into the text of a data file.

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

/** Returns the text of an instance's data file, or the reason why an Essence problem refuses the instance. */
export type TextWriter = (instance: Instance) => string | { readonly refusal: string };
export type Writer = (tables: Tables, sample: Tables) => ReturnType<TextWriter>;

/** A search annotation in the data may name variables by number. This empty one replaces it when sizes change. */
const NO_SEARCH = 'seq_search([])';

export function writerOf({ language, path }: Problem): TextWriter {
  return language === 'essence' ? essenceWriter(path) : (instance) => writeMiniZinc(instance, 'dzn');
}

/** Builds the instance of a variation. It keeps the formulas and annotations of the sample at position `sample`. */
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

/** Writes an instance as JSON. That cannot hold formulas, so MiniZinc first evaluates any that the instance has. */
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
