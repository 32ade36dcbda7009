// The one rule by which every command turns the files, folders and projects that it is given into instances.
import { existsSync, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { isJsonFile } from '../formats/json.js';
import { InputError, messageOf, orElse } from '../support/errors.js';
import { commonFolder, isFile } from '../support/files.js';
import { portablePath, shownPath } from '../support/paths.js';
import { DATA_EXTENSIONS, type Language, type ModelNames } from './contents.js';
import { isProject, readProject } from './project.js';

/** Why something is no instance. */
const REASONS = {
  solution: 'solutions',
  model: 'part of the model or of its shared data',
  unrelated: 'JSON that sets no parameter of the model',
  output: 'runs, rankings or sets',
  linked: 'links to what is read already',
  missing: 'missing, or links that lead nowhere',
  hidden: 'hidden',
  other: 'not data files of this model',
} as const;

export interface Skipped {
  readonly path: string;
  readonly reason: keyof typeof REASONS;
}

const SOLUTION_NAME = /\.sol(?:ution)?(?:\.(?:dzn|json|param|txt))?$/i;
/** The lines with which MiniZinc ends a solution or a search. */
const SOLUTION_LINE = /^(?:-{10}|={10}|={5}[A-Za-z]+={5})[ \t]*$/m;
const JOURNALS = ['journal.jsonl', 'ranking.jsonl', 'verification.jsonl', 'study.jsonl'];
/** A folder may hold any number of files that nobody would take for data. All others are named. */
const NAMED_OTHERS = 20;

/** The files that may be data, going by their names. They come in the order given, and a folder's in order of name. */
export function listDataFiles(paths: readonly string[], language: Language): { files: string[]; skipped: Skipped[] } {
  const extensions = DATA_EXTENSIONS[language];
  const isData = (path: string): boolean => extensions.includes(extname(path).toLowerCase());
  const files: string[] = [];
  const skipped: Skipped[] = [];
  const seen = new Map<string, string>();
  const links: string[] = [];
  let found = 0;

  const visit = (path: string, isGiven = false): unknown => {
    const skip = (reason: Skipped['reason']) => skipped.push({ path, reason });
    if (!existsSync(path)) return skip('missing');
    const isFolder = statSync(path).isDirectory();
    if (!isFolder && !(isData(path) && isFile(path))) return skip(SOLUTION_NAME.test(path) ? 'solution' : 'other');
    if (!isFolder) found++;
    const real = realpathSync(path);
    if (seen.has(real)) return seen.get(real) === path ? found++ : skip('linked');
    seen.set(real, path);
    if (!isFolder) return files.push(path);
    const names = namesIn(path);
    if (!isGiven && isOutputFolder(names)) return skip('output');
    for (const name of names) {
      const inner = join(path, name);
      if (name.startsWith('.')) {
        if (isData(name)) skipped.push({ path: inner, reason: 'hidden' });
      } else if (lstatSync(inner, { throwIfNoEntry: false })?.isSymbolicLink()) links.push(inner);
      else visit(inner);
    }
    return undefined;
  };

  for (const path of paths) {
    const [file, before] = [path, found];
    if (!existsSync(path)) throw new InputError('no such file or folder', { file });
    const kind = statSync(path).isDirectory() ? 'folder' : isProject(path) ? 'project' : 'file';
    if (kind === 'project') for (const listed of readProject(path).files.filter(isData)) visit(listed);
    else visit(resolve(path), true);
    // Links come last, so that a file goes by its own name when it also has another.
    for (let link = links.shift(); link !== undefined; link = links.shift()) visit(link);
    if (found > before || skipped.at(-1)?.reason === (kind === 'file' ? 'solution' : 'linked')) continue;
    const wanted = `${extensions.join(' or ')} file`;
    throw new InputError(kind === 'file' ? `data for this problem is a ${wanted}` : `this ${kind} has no ${wanted}`, {
      file,
    });
  }
  return { files, skipped };
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    throw new InputError(`this folder cannot be read: ${messageOf(error)}`, { file: folder });
  }
}

/** Whether a folder with these entries is one that autoig wrote. */
export function isOutputFolder(names: readonly string[]): boolean {
  const isSet = ['manifest.json', 'instances', 'model'].every((name) => names.includes(name));
  return isSet || JOURNALS.some((name) => names.includes(name));
}

/** Why a listed file is no instance, going by what it holds. A damaged instance is still one, so that it is refused. */
export function reasonToSkip(
  file: string,
  text: string,
  names: ReadonlyMap<string, unknown>,
  { parameters, variables }: ModelNames,
): Skipped['reason'] | undefined {
  if (SOLUTION_NAME.test(file) || SOLUTION_LINE.test(text)) return 'solution';
  if (parameters.some((name) => names.has(name))) return undefined;
  // The data of a model without parameters can only fix variables.
  const setsVariables = variables.some((name) => names.has(name));
  if (names.has('_objective') || (setsVariables && parameters.length > 0)) return 'solution';
  const isWellFormed = () => orElse(() => JSON.parse(text) !== undefined, false);
  return isJsonFile(file) && parameters.length > 0 && isWellFormed() ? 'unrelated' : undefined;
}

/** One sentence for each reason. */
export function describeSkipped(skipped: readonly Skipped[]): string[] {
  return Object.entries(REASONS).flatMap(([key, words]) => {
    const paths = [...new Set(skipped.filter(({ reason }) => reason === key).map(({ path }) => shownPath(path)))];
    const more = key === 'other' ? paths.splice(NAMED_OTHERS).length : 0;
    return paths.length === 0 ? [] : `Skipped as ${words}: ${paths.join(', ')}${more > 0 ? ` and ${more} more` : ''}.`;
  });
}

/** Names each file by its path from the folder that holds them all, in an order that does not depend on theirs. */
export function namedFiles(files: readonly string[]): { name: string; file: string }[] {
  const root = files.length > 0 ? commonFolder(files) : '';
  return files.map((file) => ({ name: portablePath(file, root), file })).sort((a, b) => (a.name < b.name ? -1 : 1));
}
