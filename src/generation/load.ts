import { extname } from 'node:path';
import { InputError } from '../support/errors.js';
import { readEssenceGenerator } from './essence/read.js';
import type { GeneratorModel } from './language.js';
import { readMiniZincGenerator } from './minizinc/read.js';

export async function loadGenerator(path: string): Promise<GeneratorModel> {
  const extension = extname(path).toLowerCase();
  if (extension === '.essence') return readEssenceGenerator(path);
  if (extension === '.mzn') return readMiniZincGenerator(path);
  throw new InputError('a generator is an .essence or .mzn file', { file: path });
}
