// How a path is written, for a reader and in a file that may move, and where autoig keeps its own files.
import { homedir } from 'node:os';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';

/** The user's folder for what `autoig install` fetches, and for the cache. */
export function autoigHome(): string {
  return resolve(process.env.AUTOIG_HOME || join(homedir(), '.autoig'));
}

/** Relative to the working directory when it lies below it. */
export function shownPath(path: string): string {
  const way = relative(process.cwd(), path);
  return way.startsWith('..') || isAbsolute(way) ? path : way || '.';
}

export function portablePath(path: string, directory: string): string {
  return relative(directory, path).split(sep).join('/');
}
