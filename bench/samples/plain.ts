// Reads data files as plain JSON values, which is the form that validity checks take.

import { readFileSync } from 'node:fs';
import { parseParameters, readSpecification, type Value, violation } from '../../src/essence/index.js';
import { SourceWorker } from '../../src/generation/index.js';
import { writeMiniZinc } from '../../src/instance/minizinc/write.js';
import { upTo } from '../../src/instance/structure/fields.js';
import { InputError } from '../../src/support/errors.js';
import { loadProblem } from '../../src/targets/index.js';

/** An instance's values by name. Sets are arrays, and so are functions, as the list of their images. */
export type Plain = Readonly<Record<string, unknown>>;

/** `from` are data files. For a MiniZinc model, they may be folders too. Data that does not fit the model is an InputError. */
export async function readPlain(model: string, from: readonly string[]): Promise<Plain[]> {
  if (from.length === 0) return [];
  if (model.endsWith('.essence')) {
    const specification = readSpecification(model);
    return from.map((file) => {
      const values = parseParameters(readFileSync(file, 'utf8'), file, specification);
      const misfit = violation(specification, values);
      if (misfit) throw new InputError(misfit.reason, { file });
      return Object.fromEntries([...values].map(([name, value]) => [name, plainEssence(value)]));
    });
  }
  const worker = new SourceWorker(4 * 2 ** 30);
  const corpus = await worker.read(await loadProblem(model), from, undefined, false).finally(() => worker.close());
  return corpus.samples.map((sample) => plainJson(writeMiniZinc({ schema: corpus, ...sample }, 'json')));
}

const members = (part: number | number[]) => (Array.isArray(part) ? upTo(part[1] - part[0] + 1, part[0]) : part);
const plainJson = (text: string): Plain => JSON.parse(text, (_, value) => value?.set?.flatMap(members) ?? value);

function plainEssence(value: Value): unknown {
  if (typeof value !== 'object') return value;
  if (value.kind === 'enum') return value.name;
  if (value.kind === 'variant') return { [value.name]: plainEssence(value.item) };
  return ('images' in value ? value.images : value.items).map(plainEssence);
}
