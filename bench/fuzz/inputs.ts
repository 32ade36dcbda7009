import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { pick, seededRandom } from '../../src/support/random.js';
import { mutateText } from './mutate.js';
import { PARAMETERS, READERS } from './readers.js';

/** Larger files would leave time for few inputs. */
const MOST_BYTES = 20_000;

/** A reader's input for each seed. Half of them are damaged copies of real files, if `folders` have any of its kind. */
export function inputsOf(name: string, folders: readonly string[]): { files: number; at(seed: number): string } {
  const { extension, write } = READERS[name];
  const files = folders
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)))
    .filter((file) => [extension, '.param'].includes(extname(file)) && statSync(file).size <= MOST_BYTES)
    .sort();
  const parameters = new Map(files.filter((file) => extname(file) === '.param').map((file) => [dirname(file), file]));
  const texts = files
    .filter((file) => extname(file) === extension)
    .map((file) => [file, extension === '.essence' ? parameters.get(dirname(file)) : undefined])
    .map((parts) => parts.flatMap((file) => (file ? readFileSync(file, 'utf8') : [])).join(PARAMETERS));
  return {
    files: texts.length,
    at(seed) {
      const random = seededRandom(seed, 'fuzz', name);
      return mutateText(texts.length > 0 && random() < 0.5 ? pick(random, texts) : write(random), random);
    },
  };
}
