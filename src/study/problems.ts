// Finds the problems of a study, and the model, generator and data in each problem's folder.
import { existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { z } from 'zod';
import { languageOf } from '../inputs/contents.js';
import { isOutputFolder, listDataFiles, namesIn } from '../inputs/data-files.js';
import { isProject, modelsAmong } from '../inputs/project.js';
import { bundledProblem } from '../settings/bundled.js';
import { readExperimentFile } from '../settings/file.js';
import { type Layer, mergeLayers } from '../settings/layer.js';
import { problemPath } from '../settings/resolve.js';
import { keysIn, type ProblemSetting, sourceSchema } from '../settings/study.js';
import { InputError, orElse, type Place } from '../support/errors.js';
import { isFile, isFolder } from '../support/files.js';
import { listed } from '../support/words.js';

export type Source = z.output<typeof sourceSchema>;

/** A model, as opposed to a solution checker. */
const MODEL = /(?<!\.mzc)\.mzn$|\.essence$/i;
const GENERATOR = /(^|[-_.])(gen|generator)[-_.]/i;
const RULES = /(^|[-_.])rules\./i;

/** A problem as the user named it, or the problems in the subfolders of a folder that holds no model itself. */
export function problemsIn(given: ProblemSetting, place?: Place): (ProblemSetting & { name: string })[] {
  const { problem, name } = given;
  if (!isFolder(problem)) {
    // This refuses a name that is neither a file nor a bundled problem.
    problemPath(problem, place);
    const stem = basename(problem, extname(problem));
    return [{ ...given, name: name ?? (stem === 'model' ? basename(dirname(problem)) : stem) }];
  }
  const found = foldersWithModels(problem);
  if (found.length === 0)
    throw new InputError('neither this folder nor any of its subfolders has an .mzn or .essence model', {
      file: problem,
    });
  const [ownKey] = Object.keys(given).filter((key) => key !== 'problem');
  if (ownKey && found.length > 1)
    throw new InputError(`${problem} holds ${found.length} problems, and "${ownKey}" belongs to only one`, place);
  return found.map((folder) => {
    const hasNamesake = found.some((other) => other !== folder && basename(other) === basename(folder));
    const own = hasNamesake ? `${basename(folder)}-${basename(dirname(folder))}` : basename(folder);
    return { ...given, problem: folder, name: name ?? own };
  });
}

function foldersWithModels(folder: string): string[] {
  const names = namesIn(folder).filter((name) => !name.startsWith('.'));
  if (isOutputFolder(names)) return [];
  if (names.some((name) => MODEL.test(name) && isFile(join(folder, name)))) return [folder];
  return names
    .map((name) => join(folder, name))
    .filter(isFolder)
    .flatMap(foldersWithModels);
}

/**
 * The keys of an experiment for one problem, and its real instances. What the user has not said follows from the files
 * beside the model. `realFolder` may have a subfolder of real instances that is named after the problem.
 */
export function sourceOf(given: ProblemSetting, realFolder?: string): { source: Source; real: readonly string[] } {
  const stated = keysIn(sourceSchema, given);
  const { data, ...found } = bundledProblem(given.problem) || isProject(given.problem) ? { data: [] } : search(given);
  const layerOf = (settings: Source): Layer => ({ settings, places: {}, notes: [] });
  const own = { ...stated, problem: found.source?.problem ?? given.problem };
  const source = keysIn(sourceSchema, mergeLayers(layerOf(found.source ?? {}), layerOf(own)).settings);
  const named = realFolder && given.name ? [join(realFolder, given.name)].filter(existsSync) : [];
  const beside = source.from ?? (isProject(given.problem) && !source.generator ? [given.problem] : data);
  return { source, real: given.real ?? (named.length > 0 ? named : beside) };
}

function search({ problem, generator: statedGenerator, from }: ProblemSetting): { source?: Source; data: string[] } {
  const folder = isFolder(problem) ? problem : dirname(problem);
  const files = namesIn(folder)
    .filter((name) => MODEL.test(name) && !name.startsWith('.'))
    .map((name) => join(folder, name));
  const model = isFolder(problem) ? onlyModel(folder, files, statedGenerator) : problem;
  const others = files.filter((file) => file !== model);
  const hasData = orElse(() => listDataFiles([folder], languageOf(model)).files.length > 0, false);
  const data = hasData ? [folder] : [];
  if (statedGenerator ?? from) return { source: { problem: model }, data };

  // `autoig init` writes such a file. It may name shared data, or rename the generator's finds.
  const experiment = join(folder, `${basename(model, extname(model))}.yaml`);
  const written = isFile(experiment) ? keysIn(sourceSchema, readExperimentFile(experiment).settings) : {};
  if (written.generator ?? written.from) return { source: { ...written, problem: model }, data };

  const generators = others.filter((file) => GENERATOR.test(basename(file)));
  if (generators.length > 1)
    throw new InputError(`there are several generators: ${namesOf(generators)}. Name one in a study's file.`, {
      file: folder,
    });
  if (generators.length === 1) return { source: { ...written, problem: model, generator: generators[0] }, data };
  if (!hasData)
    throw new InputError(`${basename(model)} has neither data files nor a generator beside it`, { file: folder });
  const rules = others.find((file) => RULES.test(basename(file)));
  return { source: { ...(rules && { rules }), ...written, problem: model, from: data }, data };
}

function onlyModel(folder: string, files: readonly string[], generator?: string): string {
  const plain = files.filter((file) => file !== generator && !RULES.test(basename(file)));
  const notGenerators = plain.filter((file) => !GENERATOR.test(basename(file)));
  // A problem's own name may hold the word, as "code-generator.mzn" does.
  const candidates = notGenerators.length > 0 ? notGenerators : plain;
  const isEssence = (file: string): boolean => languageOf(file) === 'essence';
  const models = [
    ...modelsAmong(candidates.filter((file) => !isEssence(file))).models,
    ...candidates.filter(isEssence),
  ];
  if (models.length === 1) return models[0];
  const reason =
    models.length === 0
      ? 'this folder has no model'
      : `this folder has several models: ${namesOf(models)}. Give the path of one as the problem. A model that holds its own data cannot be studied.`;
  throw new InputError(reason, { file: folder });
}

function namesOf(files: readonly string[]): string {
  return listed(files.map((file) => basename(file)));
}
