import { accessSync, constants } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { isFile } from '../support/files.js';

/** Looks in the given directories, then on the PATH. */
export function findProgram(program: string, directories: readonly string[] = []): string | undefined {
  const extensions = process.platform === 'win32' ? ['.exe', '.bat', '.cmd', ''] : [''];
  return [...directories, ...(process.env.PATH ?? '').split(delimiter).filter(Boolean)]
    .flatMap((directory) => extensions.map((extension) => resolve(directory, program + extension)))
    .find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}
