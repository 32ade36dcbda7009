// What tells one build of a solver from another: the content of its files, whatever their dates and wherever they lie.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { includesOf } from '../../minizinc/text/items.js';
import { orElse } from '../../support/errors.js';
import { isFile, sha256 } from '../../support/files.js';
import { programOf } from '../commands.js';
import type { BuildPart, Program } from '../types.js';
import { type Configuration, commandOf, libraryOf } from './configuration.js';

/** Programs that only start another. Each machine has its own build of them, so they are no part of a solver's. */
const LAUNCHER =
  /^(?:(?:ba|da|z)?sh|env|nice|timeout|taskset|node(?:js)?|deno|bun|(?:python|pypy)[\d.]*|perl|ruby|java|julia|Rscript)(?:\.exe)?$/;
const SCRIPT_EXTENSION = /\.(?:[cm]?[jt]s|pyz?|sh|bash|pl|pi|rb|jl|jar|lua|[rR]|bat|cmd|ps1|exe|wasm)$/;
/** How a script, and a program for Linux or macOS, begins. In hexadecimal. */
const PROGRAM_START = /^(?:2321|7f454c46|cffaedfe|cafebabe)/;

/** Some file systems keep dates only this finely, so a file that is younger could change again and keep its dates. */
const DATE_RESOLUTION_MS = 2000;
const CHUNK_BYTES = 2 ** 20;

/** The parts of a solver file's build: what the file says, and the programs and scripts that its commands run. */
export function programParts({ file, folder, ...described }: Program, otherKeys: object): BuildPart[] {
  const { command, convert, check } = described;
  const files = [command, convert, check].flatMap((words) =>
    typeof words === 'object' ? filesRunBy([programOf(words[0], folder) ?? words[0], ...words.slice(1)], folder) : [],
  );
  return [describedPart(file, { ...otherKeys, ...described }), ...files.map(filePart)];
}

/** The parts of an `.msc` file's build. A solver without a program of its own is linked into `minizinc`. */
export function configurationParts(configuration: Configuration, minizinc?: string): BuildPart[] {
  const { file = '', extraInfo: _, ...described } = configuration;
  const command = commandOf(configuration) ?? (minizinc ? [minizinc] : []);
  const { directory } = libraryOf(configuration);
  return [
    describedPart(file, described),
    ...filesRunBy(command, dirname(file)).map(filePart),
    ...(directory ? [libraryPart(directory)] : []),
  ];
}

/** Layout and comments do not count, and of an absolute path only the last name does. */
function describedPart(path: string, described: object): BuildPart {
  const portable = (_: string, value: unknown) =>
    typeof value === 'string' && isAbsolute(value) ? basename(value) : value;
  return { path, digest: sha256(JSON.stringify(described, portable)) };
}

function filePart(path: string): BuildPart {
  return { path, digest: digestOfFile(path) };
}

/** Any other file that a command names may be a log, which changes on every run. */
function filesRunBy([program = '', ...args]: readonly string[], folder: string): string[] {
  const existing = (words: readonly string[]) => words.map((word) => resolve(folder, word)).filter(isFile);
  // A word may be a line for a shell, a class path or `--name=value`.
  const named = existing(args.flatMap((word) => [word, ...word.split(/[\s;:|&=<>()"']+/)]));
  const scripts = named.filter((file) => SCRIPT_EXTENSION.test(file) || PROGRAM_START.test(startOf(file)));
  const operand = args.filter((word) => !word.startsWith('-')).slice(0, 1);
  return [...new Set([...existing(LAUNCHER.test(basename(program)) ? operand : [program]), ...scripts])];
}

/** The MiniZinc files in a folder, and those that they include from elsewhere by a relative path. */
function libraryPart(directory: string): BuildPart {
  const names = orElse(() => readdirSync(directory), []).filter((name) => name.endsWith('.mzn'));
  const files = new Set(names.sort().map((name) => join(directory, name)));
  for (const file of files) {
    for (const name of includesIn(file).filter((each) => /[/\\]/.test(each) || dirname(file) !== directory)) {
      const included = [dirname(file), directory].map((folder) => resolve(folder, name)).find(isFile);
      if (included) files.add(included);
    }
  }
  return { path: directory, digest: sha256([...files].map((file) => basename(file) + digestOfFile(file)).join()) };
}

/** The SHA-256 of a file. It is empty for one that cannot be read, as a program that is only executable. */
export const digestOfFile = untilChanged('', (descriptor) => {
  const [hash, chunk] = [createHash('sha256'), Buffer.allocUnsafe(CHUNK_BYTES)];
  for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk))
    hash.update(chunk.subarray(0, size));
  return hash.digest('hex');
});

const includesIn = untilChanged([], (descriptor) =>
  includesOf(readFileSync(descriptor, 'utf8')).map(({ name }) => name),
);

const startOf = untilChanged('', (descriptor) => {
  const start = Buffer.alloc(4);
  return start.toString('hex', 0, readSync(descriptor, start));
});

/** Builds are compared around every solver run, so a file is read again only when its size or its dates have changed. */
function untilChanged<Value>(unreadable: Value, read: (descriptor: number) => Value): (path: string) => Value {
  const known = new Map<string, { stamp: string; value: Value }>();
  const look = (path: string): Value => {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    const stamp = [ino, size, mtimeMs, ctimeMs].join();
    const earlier = known.get(path);
    if (earlier?.stamp === stamp) return earlier.value;
    const isSettled = Math.abs(Date.now() - ctimeMs) > DATE_RESOLUTION_MS;
    const descriptor = openSync(path, 'r');
    try {
      const value = read(descriptor);
      if (isSettled) known.set(path, { stamp, value });
      return value;
    } finally {
      closeSync(descriptor);
    }
  };
  return (path) => orElse(() => look(path), unreadable);
}
