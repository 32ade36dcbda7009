// Commands read copies of a model and its data, so that an edit or a deletion meanwhile cannot affect them.
import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { modelSources, relocatable } from '../minizinc/sources.js';
import { withScratch } from '../processes/scratch.js';
import { counting } from '../support/activity.js';
import { InputError, TooLargeError } from '../support/errors.js';
import { commonFolder, isFile } from '../support/files.js';
import { readBytes, readText } from '../support/text.js';
import { sharedDataOf } from '../targets/shared-data.js';
import { languageOf, modelNames, namesSetBy } from './contents.js';
import { describeSkipped, listDataFiles, reasonToSkip } from './data-files.js';
import { addSharedData } from './shared-data.js';

export interface Inputs {
  /** The path of a model. */
  readonly problem: string;
  /** Files of data that all instances share. */
  readonly data?: readonly string[];
  /** Instances: files, folders and projects. */
  readonly from?: readonly string[];
  /** A file of rules that the instances obey. */
  readonly rules?: string;
}

export interface Copies {
  /** The model, which has the shared data in it. */
  readonly problem: string;
  /** The instances, in the order given. */
  readonly from: string[];
  readonly rules?: string;
}

/** A model and the user's own files that it needs. The model comes first. */
export function filesOfModel(path: string): string[] {
  const included = languageOf(path) === 'minizinc' ? modelSources(path).originals.values() : [];
  return [...new Set([resolve(path), ...included, ...sharedDataOf(resolve(path))])];
}

/** A file of rules and the user's own files that it includes. Throws an InputError unless it is in the model's language. */
export function filesOfRules(file: string, model: string): string[] {
  readText(file);
  const [language, extension] = languageOf(model) === 'essence' ? ['Essence', '.essence'] : ['MiniZinc', '.mzn'];
  if (extname(file) !== extension)
    throw new InputError(`the problem is in ${language}, so its rules must be in an ${extension} file`, { file });
  return filesOfModel(file);
}

/** What a copy of a file holds: its bytes, unless an include must be rewritten to lead to another copy. */
export function contentOfCopy(file: string): string | Buffer {
  const moved = file.endsWith('.mzn') ? relocatable(file).text : undefined;
  return moved === undefined || moved === readText(file) ? readBytes(file) : moved;
}

/** Lends copies of the inputs. `onSkipped` hears what is no instance. Errors name the user's own files. */
export function withCopies<Result>(
  { problem, data = [], from = [], rules }: Inputs,
  onSkipped: ((message: string) => void) | undefined,
  use: (copies: Copies) => Promise<Result>,
): Promise<Result> {
  return withScratch(async (scratch) => {
    const originals = new Map<string, string>();
    const copy = (files: readonly string[], folder: string): string[] => {
      const root = files.length > 0 ? commonFolder(files) : '';
      return Array.from(counting('Copying files', files), (file) => {
        const target = join(scratch, folder, relative(root, file));
        mkdirSync(dirname(target), { recursive: true });
        writeFileSync(target, contentOfCopy(file));
        originals.set(target, file);
        return target;
      });
    };
    try {
      const [model] = copy(filesOfModel(problem), 'model');
      const sharedBy = new Map<string, string>();
      const open = modelNames(model).parameters;
      const claim = (names: ReturnType<typeof namesSetBy>, file: string): void => {
        const name = [...names.keys()].find((one) => sharedBy.has(one));
        if (name !== undefined)
          throw new InputError(`"${name}" is already set by the shared data in ${sharedBy.get(name)}`, {
            file,
            line: names.get(name),
          });
      };
      for (const file of new Set(data.map((path) => resolve(path)))) {
        const names = namesSetBy(readText(file), file);
        claim(names, file);
        for (const name of open.filter((one) => names.has(one))) sharedBy.set(name, file);
        for (const added of addSharedData(model, file)) originals.set(added, file);
      }

      const [rulesCopy] = rules === undefined ? [] : copy(filesOfRules(rules, model), 'rules');
      const ofModel = new Set([...originals.values()].filter(isFile).map((file) => realpathSync(file)));
      const isOfModel = (path: string): boolean => isFile(path) && ofModel.has(realpathSync(path));
      const { files, skipped: passedOver } = listDataFiles(from, languageOf(model));
      // Nobody takes a model for one of the data files that lie beside it.
      const skipped = passedOver.filter(({ path, reason }) => reason !== 'other' || !isOfModel(path));
      const declared = modelNames(model);
      const copies = copy(files, 'data');
      const instances = new Map<string, string[]>();
      for (const [at, file] of counting('Sorting data files', [...copies.entries()])) {
        const [path, text] = [files[at], readText(file)];
        const names = namesSetBy(text, file);
        const reason = isOfModel(path) ? 'model' : reasonToSkip(file, text, names, declared);
        if (reason) skipped.push({ path, reason });
        else {
          claim(names, file);
          instances.set(
            file,
            declared.parameters.filter((name) => names.has(name)),
          );
        }
      }
      for (const message of describeSkipped(skipped)) onSkipped?.(message);
      if (from.length > 0 && instances.size === 0)
        throw new InputError(
          `there is no instance of ${basename(problem)} here. ${describeSkipped(skipped).join(' ')}`,
          {
            file: from[0],
          },
        );
      assertNoneIsShared(instances);
      return await use({ problem: model, from: [...instances.keys()], rules: rulesCopy });
    } catch (error) {
      throw withOriginalNames(error, originals);
    }
  });
}

/** A file that sets only what no other sets would be refused for all that it lacks, which hides the real cause. */
function assertNoneIsShared(instances: ReadonlyMap<string, readonly string[]>): void {
  const setters = new Map<string, number>();
  for (const name of [...instances.values()].flat()) setters.set(name, (setters.get(name) ?? 0) + 1);
  const lone = [...instances].filter(
    ([, names]) => names.length > 0 && names.length < setters.size && names.every((name) => setters.get(name) === 1),
  );
  if (lone.length === 0) return;
  const [[file, names]] = lone;
  const reason = `this file sets only ${names.join(', ')}, and the other data files set the rest. Give data that all instances share with --data.`;
  throw new InputError(reason, { file });
}

function withOriginalNames(error: unknown, originals: ReadonlyMap<string, string>): unknown {
  // One copy's path may begin with another's.
  const pairs = [...originals].sort(([a], [b]) => b.length - a.length);
  const renamed = (text: string) => pairs.reduce((rest, [copy, original]) => rest.split(copy).join(original), text);
  if (error instanceof InputError || error instanceof TooLargeError) {
    const place = error.place && { ...error.place, file: renamed(error.place.file) };
    return new (error instanceof InputError ? InputError : TooLargeError)(renamed(error.reason), place);
  }
  if (error instanceof Error && renamed(error.message) !== error.message) error.message = renamed(error.message);
  return error;
}
