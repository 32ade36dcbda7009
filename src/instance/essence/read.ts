import { parseParameters, printValue, readSpecification, type Value, violation } from '../../essence/index.js';
import type { ValueOf } from '../../essence/value.js';
import { counting } from '../../support/activity.js';
import { formatPlace, InputError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import type { SampleFile } from '../data.js';
import { type Corpus, type Datum, listDatum } from '../data.js';
import { essenceSchema } from './schema.js';
import { datumOf } from './values.js';

export function readEssence(path: string, files: readonly SampleFile[]): Corpus {
  const specification = readSpecification(path);
  const schema = essenceSchema(specification, path);
  const samples = Array.from(counting('Reading samples', files), ({ name, file }) => {
    const bindings = parseParameters(readText(file), file, specification);
    const broken = violation(specification, bindings);
    if (broken)
      throw new InputError(`this sample does not fit the model: ${broken.reason} (${formatPlace(broken.place)})`, {
        file,
      });
    const values = schema.items.map(({ name: given, shape, role }): [string, Datum] => {
      const value = bindings.get(given) as Value;
      return [
        given,
        role === 'enum' ? listDatum((value as ValueOf<'set'>).items.map(printValue)) : datumOf(value, shape),
      ];
    });
    return { name, file, values: new Map(values), expressions: new Map<string, string>() };
  });
  return { ...schema, samples };
}
