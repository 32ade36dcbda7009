import { createHash } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { codeOf, InputError, orElse } from './errors.js';

/** Windows gives these errors while another program, such as a virus scanner, has a file open. */
const HELD_OPEN = ['EPERM', 'EACCES', 'EBUSY'];
/** The pauses between attempts at a rename. They add up to about ten seconds. */
const RENAME_PAUSES_MILLISECONDS = [10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120];

/** Renames a file or a folder. On Windows it tries again while another program holds it open. */
export function renamePath(from: string, to: string): void {
  for (const pause of process.platform === 'win32' ? RENAME_PAUSES_MILLISECONDS : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      // Windows gives EPERM too when a folder is in the way, and waiting does not cure that.
      if (!HELD_OPEN.includes(codeOf(error) ?? '') || (existsSync(to) && !isFile(to))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
}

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
    renamePath(partial, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
  syncDirectory(dirname(file));
}

/** Refuses an output path that cannot be written, before any work goes into it. */
export function assertWritable(path: string, kind: 'file' | 'directory'): void {
  let existing = resolve(path);
  while (!existsSync(existing)) {
    if (dirname(existing) === existing)
      throw new InputError(`there is no drive or network share ${existing}`, { file: path });
    existing = dirname(existing);
  }
  const wanted = existing === resolve(path) ? kind : 'directory';
  const found = statSync(existing).isDirectory() ? 'directory' : 'file';
  if (found !== wanted) throw new InputError(`this is a ${found}, not a ${wanted}`, { file: existing });
  try {
    accessSync(existing, constants.W_OK);
  } catch {
    throw new InputError('permission to write is denied', { file: existing });
  }
  if (existing === resolve(path)) return;
  // Permission is not enough. Where nothing can be created, as in /proc, Node's recursive mkdir would try for ever.
  try {
    rmdirSync(mkdtempSync(join(existing, '.autoig-')));
  } catch (error) {
    throw new InputError(`nothing can be created in this directory (${codeOf(error)})`, { file: existing });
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
  return orElse(() => statSync(path).isFile(), false);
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

/** A name that is not `taken`, even where the file system ignores case, as in `a-2.dzn`. It is then added to those. */
export function claimName(taken: Set<string>, stem: string, extension = ''): string {
  let name = stem + extension;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}${extension}`;
  taken.add(name.toLowerCase());
  return name;
}

export function isFolder(path: string): boolean {
  return orElse(() => statSync(path).isDirectory(), false);
}
