import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { assertWritable, renamePath, syncDirectory } from '../support/files.js';
import { lockDirectory } from './lock.js';
import { isRunOfEachProblem, isStudyDirectory, JOURNAL } from './run.js';

/** A name under `runs/` that is not in use, from words such as the problem and the solver, and the time. */
export function freshDirectory(...words: readonly string[]): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  const stamp = local.slice(0, 19).replaceAll(/[-:]/g, '').replace('T', '-');
  const name = [...words, stamp].join('-').replaceAll(/[^\p{L}\p{N}._]+/gu, '-');
  assertWritable('runs', 'directory');
  mkdirSync('runs', { recursive: true });
  for (let attempt = 1; ; attempt++) {
    const directory = resolve('runs', attempt === 1 ? name : `${name}-${attempt}`);
    try {
      mkdirSync(directory);
      return directory;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

export function assertVacant(directory: string): void {
  assertWritable(directory, 'directory');
  if (!existsSync(directory)) return;
  const place = { file: directory };
  if (existsSync(join(directory, JOURNAL)) || isRunOfEachProblem(directory) || isStudyDirectory(directory)) {
    throw new InputError('a run is already here. Continue it with `autoig resume`, or choose another --out.', place);
  }
  if (readdirSync(directory).some((entry) => entry !== 'lock')) {
    throw new InputError('this directory is not empty. Choose another --out.', place);
  }
}

/** Fills a new or empty directory. A new one appears whole or not at all. */
export function createDirectory<Result>(directory: string, fill: (folder: string) => Result): Result {
  if (existsSync(directory)) {
    const lock = lockDirectory(directory);
    try {
      assertVacant(directory);
      return fill(directory);
    } finally {
      lock.release();
      // Unless another process has made a claim meanwhile.
      if (readdirSync(join(directory, 'lock')).length === 0) rmdirSync(join(directory, 'lock'));
    }
  }
  const staging = stagingFolder(directory);
  try {
    const result = fill(staging);
    renamePath(staging, directory);
    syncDirectory(dirname(directory));
    return result;
  } catch (error) {
    rmSync(staging, { recursive: true, force: true });
    assertVacant(directory);
    throw error;
  }
}

function stagingFolder(directory: string): string {
  const staging = join(dirname(directory), `.${basename(directory)}-${randomUUID()}`);
  try {
    mkdirSync(staging, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot create this directory: ${messageOf(error)}`, { file: directory });
  }
  return staging;
}
