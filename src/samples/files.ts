import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../support/errors.js';
import { commonFolder, isFile } from '../support/files.js';
import type { Corpus, Sample } from './corpus.js';

const EXTENSIONS = { minizinc: ['.dzn', '.json'], essence: ['.param'] } as const;

export type SampleFile = Pick<Sample, 'name' | 'file'>;

/** The data files among some files and folders, in an order that does not depend on how they were given. */
export function sampleFiles(paths: readonly string[], language: Corpus['language']): SampleFile[] {
  const extensions: readonly string[] = EXTENSIONS[language];
  const isData = (file: string): boolean => extensions.includes(extname(file).toLowerCase());
  const found = paths.flatMap((path) => {
    if (!existsSync(path)) throw new InputError('no such file or folder', { file: path });
    if (!statSync(path).isDirectory()) {
      if (isData(path)) return [resolve(path)];
      throw new InputError(`a sample of this problem is a ${extensions.join(' or ')} file`, { file: path });
    }
    const inside = readdirSync(path, { recursive: true, encoding: 'utf8' })
      .filter((name) => isData(name) && !name.split(sep).some((part) => part.startsWith('.')))
      .map((name) => resolve(join(path, name)))
      .filter(isFile);
    if (inside.length === 0) throw new InputError(`this folder has no ${extensions.join(' or ')} file`, { file: path });
    return inside;
  });
  const files = [...new Set(found)];
  const root = files.length > 0 ? commonFolder(files) : '';
  return files
    .map((file) => ({ name: relative(root, file).split(sep).join('/'), file }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A data file with which to read a model that needs one. */
export function firstSample(modelPath: string, from: readonly string[] = []): string | undefined {
  return sampleFiles(from, /\.essence$/i.test(modelPath) ? 'essence' : 'minizinc')[0]?.file;
}
