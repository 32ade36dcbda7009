// How a path is written, for a reader and in a file that may move.
import { isAbsolute, relative, sep } from 'node:path';

/** Relative to the working directory when it lies below it. */
export function shownPath(path: string): string {
  const way = relative(process.cwd(), path);
  return way.startsWith('..') || isAbsolute(way) ? path : way || '.';
}

export function portablePath(path: string, directory: string): string {
  return relative(directory, path).split(sep).join('/');
}
