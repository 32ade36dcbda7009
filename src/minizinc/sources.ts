import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, posix, resolve, sep } from 'node:path';
import { isFile } from '../support/files.js';
import { readText } from '../support/text.js';
import { type Declarations, readDeclarations } from './text/declarations.js';
import { includesOf } from './text/items.js';

/**
 * Clean UTF-8 copies of a model, of the files that it includes and of its data. MiniZinc never reads the originals, so
 * encodings do not matter. The copies keep their places relative to each other, so includes resolve as they would have.
 */
export interface Sources {
  /** By relative path, with forward slashes. */
  readonly files: ReadonlyMap<string, string>;
  /** The files to name on the command line. */
  readonly inputs: readonly string[];
  /** The user's file behind each copy. */
  readonly originals: ReadonlyMap<string, string>;
}

export function modelSources(modelPath: string): Sources {
  const files = new Map<string, string>();
  const originals = new Map<string, string>();
  const add = (path: string, copy: string): void => {
    if (originals.has(copy)) return;
    originals.set(copy, path);
    const { text, includes } = relocatable(path);
    files.set(copy, text);
    for (const include of includes) add(include, copyName(include));
  };
  // MiniZinc tells a model from data by its extension.
  const main = copyName(resolve(modelPath)) + (modelPath.endsWith('.mzn') ? '' : '.mzn');
  add(resolve(modelPath), main);
  return { files, inputs: [main], originals };
}

/** The declarations of a model and of the user's own files that it includes. */
export function modelDeclarations(modelPath: string): Declarations {
  return readDeclarations([...modelSources(modelPath).originals.values()]);
}

/**
 * A file's text, and the user's own files that it includes. Each of those is named by a path that still leads to it when
 * all are copied, with their places relative to each other, and links become plain files.
 */
export function relocatable(path: string): { text: string; includes: string[] } {
  let text = readText(path);
  const includes: string[] = [];
  for (const { name, start, end } of includesOf(text).reverse()) {
    const written = resolve(dirname(path), name);
    const found = includedFile(path, name);
    if (!found) continue;
    includes.unshift(found);
    if (found === written && !isAbsolute(name)) continue;
    const relative = posix.relative(`/${posix.dirname(copyName(path))}`, `/${copyName(found)}`);
    text = text.slice(0, start) + JSON.stringify(`./${relative}`) + text.slice(end);
  }
  return { text, includes };
}

/** MiniZinc looks beside the file that a symbolic link leads to. Failing that, we look beside the link. */
function includedFile(includer: string, name: string): string | undefined {
  const [written, real] = [includer, realpathSync(includer)].map((file) => resolve(dirname(file), name));
  if (!isFile(real)) return isFile(written) ? written : undefined;
  return isFile(written) && realpathSync(written) === realpathSync(real) ? written : real;
}

export function edited(sources: Sources, edit: (text: string) => string): Sources {
  const files = [...sources.files].map(
    ([name, text]) => [name, /\.(dzn|json)$/.test(name) ? text : edit(text)] as const,
  );
  return { ...sources, files: new Map(files) };
}

/** All that MiniZinc's answer depends on. It leaves out the folders, which differ between two copies of one model. */
export function contentOf({ files }: Sources): string[][] {
  return [...files].map(([name, text]) => [posix.basename(name), text]);
}

export const NO_SOURCES: Sources = { files: new Map(), inputs: [], originals: new Map() };

/** Adds an input. The extension of `name` says what it is: `.mzn`, `.dzn` or `.json`. */
export function withInput(sources: Sources, name: string, text: string, original?: string): Sources {
  return {
    files: new Map(sources.files).set(name, text),
    inputs: [...sources.inputs, name],
    originals: original ? new Map(sources.originals).set(name, original) : sources.originals,
  };
}

export function withInstance(sources: Sources, instancePath: string): Sources {
  const name = extname(instancePath).toLowerCase() === '.json' ? 'instance.json' : 'instance.dzn';
  return withInput(sources, name, readText(instancePath), instancePath);
}

/** Puts the copies on disk for a native MiniZinc, and returns the paths of the inputs. */
export function writeSources({ files, inputs }: Sources, directory: string): string[] {
  for (const [name, text] of files) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  return inputs.map((name) => join(directory, name));
}

/** The user's file behind a path that MiniZinc names, wherever the copies were put. */
export function originalOf({ originals }: Sources, path: string): string | undefined {
  const named = `/${path.replaceAll(sep, '/')}`;
  return [...originals].find(([copy]) => named.endsWith(`/${copy}`))?.[1];
}

function copyName(path: string): string {
  return posix.join('model', ...path.replace(/^(\w):/, '$1').split(sep));
}
