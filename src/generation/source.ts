import { extname } from 'node:path';
import { InputError } from '../support/errors.js';
import { essenceSource } from './essence/source.js';
import type { GeneratorSource } from './language.js';
import { miniZincSource } from './minizinc/source.js';

export async function loadSource(path: string): Promise<GeneratorSource> {
  const extension = extname(path).toLowerCase();
  if (extension === '.essence') return essenceSource(path);
  if (extension === '.mzn') return miniZincSource(path);
  throw new InputError('a generator is an .essence or .mzn file', { file: path });
}
