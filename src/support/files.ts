import { createHash } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { InputError } from './errors.js';

/** Replaces a file whole or not at all, and returns once the disk holds it. */
export function writeDurably(file: string, content: string | Uint8Array): void {
  mkdirSync(dirname(file), { recursive: true });
  const partial = `${file}.${process.pid}.partial`;
  try {
    const descriptor = openSync(partial, 'w');
    try {
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(partial, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
  syncDirectory(dirname(file));
}

/** Refuses an output path that cannot be written, before any work goes into it. */
export function assertWritable(path: string, kind: 'file' | 'directory'): void {
  let existing = resolve(path);
  while (!existsSync(existing)) existing = dirname(existing);
  const wanted = existing === resolve(path) ? kind : 'directory';
  const found = statSync(existing).isDirectory() ? 'directory' : 'file';
  if (found !== wanted) throw new InputError(`this is a ${found}, not a ${wanted}`, { file: existing });
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    throw new InputError('permission to write is denied', { file: existing });
  }
}

/** Makes a new directory entry durable. Windows cannot open a directory. */
export function syncDirectory(directory: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(directory, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The deepest folder that holds all of these files. */
export function commonFolder(files: readonly string[]): string {
  let root = dirname(files[0]);
  const outside = (file: string): boolean => {
    const way = relative(root, file);
    return way.startsWith(`..${sep}`) || isAbsolute(way);
  };
  while (files.some(outside) && dirname(root) !== root) root = dirname(root);
  return root;
}
