import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { contentOfCopy } from '../inputs/copies.js';
import { InputError } from '../support/errors.js';
import { commonFolder, sha256, writeDurably } from '../support/files.js';
import { readText } from '../support/text.js';

/** Copies the files of a model into `folder`, keeping their places relative to each other. Returns the copies. */
export function copyModel(files: readonly string[], folder: string): string[] {
  const root = commonFolder(files);
  return files.map((file) => {
    const target = join(folder, relative(root, file));
    writeDurably(target, contentOfCopy(file));
    return target;
  });
}

/** Of the text, so that a change of encoding or line ends on the way to another machine is no change. */
export function modelHash(file: string): string {
  return sha256(readText(file));
}

export function assertModelsUnchanged(directory: string, hashes: Readonly<Record<string, string>>): void {
  for (const [path, hash] of Object.entries(hashes)) {
    const file = join(directory, path);
    if (existsSync(file) && modelHash(file) === hash) continue;
    const state = existsSync(file) ? 'has changed since it was copied here' : 'is missing';
    throw new InputError(`this model ${state}. Restore it, or start a new run with --seed-from.`, { file });
  }
}
