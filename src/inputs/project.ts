// A project of the MiniZinc IDE: an `.mzp` file, which lists models, data and other files.
import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { type Json, parseJsonObject } from '../formats/json.js';
import { modelSources } from '../minizinc/sources.js';
import { isWord, topLevelItems } from '../minizinc/text/items.js';
import { InputError } from '../support/errors.js';
import { isFile } from '../support/files.js';
import { readText } from '../support/text.js';

/** Early versions of the IDE wrote a binary format that starts with these bytes. */
const BINARY_MARK = 'd539ea12';

export function isProject(path: string): boolean {
  return /\.mzp$/i.test(path);
}

interface Project {
  /** Absolute paths. Some may lead nowhere. */
  readonly files: readonly string[];
  /** The file that was in front when the project was saved. */
  readonly shown?: string;
}

export function readProject(file: string): Project {
  if (isFile(file) && readFileSync(file).toString('hex', 0, 4) === BINARY_MARK)
    throw new InputError('this project is in the old binary format. Open it in the MiniZinc IDE and save it again.', {
      file,
    });
  const fields = parseJsonObject(readText(file), file);
  const pathsIn = (key: string): string[] => {
    const refuse = ({ place }: Json): never => {
      throw new InputError(`"${key}" must be a list of paths`, place);
    };
    const list = fields.get(key);
    return (!list ? [] : list.kind === 'list' ? list.items : refuse(list)).map((item) =>
      item.kind === 'string' ? resolve(dirname(file), item.value.replaceAll('\\', '/')) : refuse(item),
    );
  };
  if (!fields.has('projectFiles'))
    throw new InputError('this is not a project of the MiniZinc IDE: it has no "projectFiles"', { file });
  const tab = fields.get('openTab');
  return { files: pathsIn('projectFiles'), shown: pathsIn('openFiles')[tab?.kind === 'int' ? tab.value : 0] };
}

/** Of some MiniZinc files, those that no other includes. If any of these has a solve item, only those that have one. */
export function modelsAmong(files: readonly string[]): { models: string[]; haveSolveItems: boolean } {
  const sources = new Map(files.map((path) => [path, modelSources(path)]));
  const included = [...sources.values()].flatMap(({ originals }) => [...originals.values()].slice(1));
  const whole = [...sources].filter(([path]) => !included.includes(path));
  const solving = whole.filter(([, own]) =>
    [...own.files.values()].some((text) => topLevelItems(text).some(({ outline }) => isWord(outline[0], 'solve'))),
  );
  const haveSolveItems = solving.length > 0;
  return { models: (haveSolveItems ? solving : whole).map(([path]) => path), haveSolveItems };
}

/** The project's one model, apart from checkers and files that others include. Of several, it is the one in front. */
export function projectModel(file: string): string {
  const { files, shown } = readProject(file);
  const listed = files.filter((path) => /(?<!\.mzc)\.mzn$/i.test(path));
  const { models, haveSolveItems } = modelsAmong(listed.filter(isFile));
  const missing = listed.find((path) => !isFile(path));
  if (missing && !haveSolveItems) throw new InputError(`the project's model is missing: ${missing}`, { file });
  const model = models.length === 1 ? models[0] : models.find((path) => path === shown);
  if (model) return model;
  const reason =
    models.length === 0
      ? 'this project has no model'
      : `this project has several models: ${models.map((path) => basename(path)).join(', ')}. Name one with --problem, and give the project for its data.`;
  throw new InputError(reason, { file });
}

/** A project that is given as the problem also brings its data, and one that is given as data also brings its model. */
export function withProject<Keys extends { problem?: string; generator?: string; from?: readonly string[] }>(
  keys: Keys,
): Keys {
  const { problem, generator, from } = keys;
  if (problem === undefined) return from?.some(isProject) ? { ...keys, problem: from.find(isProject) } : keys;
  if (!isProject(problem) || generator !== undefined || from?.length) return keys;
  return readProject(problem).files.some((path) => /\.(dzn|json)$/i.test(path)) ? { ...keys, from: [problem] } : keys;
}
