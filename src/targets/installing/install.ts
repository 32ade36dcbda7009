import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withScratch } from '../../processes/scratch.js';
import { InputError } from '../../support/errors.js';
import { assertWritable, renamePath } from '../../support/files.js';
import { autoigHome } from '../../support/paths.js';
import { didYouMean } from '../../support/suggest.js';
import { loadProblem } from '../problem.js';
import { createRunner } from '../running/runner.js';
import { SetUpError } from '../set-up-error.js';
import { KNOWN_SOLVERS } from '../solvers/catalogue.js';
import { installedSolversFolder } from '../solvers/installed.js';
import { resolveSolver } from '../solvers/resolve.js';
import { packageRoot, readPackage } from './files.js';
import { picatRecipe } from './picat.js';
import type { Recipe } from './recipe.js';
import { YUCK } from './yuck.js';

export interface InstallOptions {
  /** A folder, an archive or a URL, in place of the recipe's own source. */
  readonly from?: string;
  readonly signal?: AbortSignal;
  readonly onStep?: (step: string) => void;
}

export interface Installed {
  readonly folder: string;
  readonly version: string;
}

/** It has one solution, and its library must compile every global constraint. */
const TRIAL_MODEL = `include "globals.mzn";
array[1..3] of var 1..3: x;
constraint all_different(x) /\\ x[1] > x[2] /\\ x[2] > x[3];
solve satisfy;
`;
const TRIAL_LIMITS = { seconds: 120, memoryBytes: 2 ** 32 };

export function recipeFor(name: string): Recipe {
  const recipes = [picatRecipe(), YUCK];
  const wanted = name.toLowerCase();
  const known = KNOWN_SOLVERS.find((solver) => solver.name === wanted || solver.aliases?.includes(wanted));
  const recipe = recipes.find((candidate) => candidate.name === known?.name);
  if (recipe) return recipe;
  const names = recipes.map((candidate) => candidate.name);
  if (known)
    throw new InputError(`${known.name} comes with autoig, so there is nothing to install; see "autoig solvers"`);
  throw new InputError(`autoig can install ${names.join(' and ')}, but not "${name}".${didYouMean(name, names)}`);
}

/** Sets a solver up beside its final place, and moves it there only once it has solved a model. */
export async function install(recipe: Recipe, { from, signal, onStep }: InstallOptions = {}): Promise<Installed> {
  const { name, source } = recipe;
  if (from === undefined && 'advice' in source) throw new InputError(`autoig does not fetch ${name}. ${source.advice}`);
  const origin = from ?? ('url' in source ? source.url : '');
  const folder = join(installedSolversFolder(), name);
  assertWritable(folder, 'directory');

  onStep?.(`Reading ${origin}`);
  const found = packageRoot(await readPackage(origin, signal), recipe.landmark);
  if (!found) throw new InputError(`this is no package of ${name}: it has no ${recipe.landmark}`, { file: origin });
  const files = placed(origin, () => recipe.verify(found));

  mkdirSync(autoigHome(), { recursive: true });
  return withScratch(async (scratch) => {
    const staged = join(scratch, name);
    for (const [path, content] of files) {
      mkdirSync(dirname(join(staged, path)), { recursive: true });
      writeFileSync(join(staged, path), content, { mode: recipe.programs.includes(path) ? 0o755 : 0o644 });
    }
    onStep?.(`Trying ${name} on a small model`);
    const file = join(staged, `${name}.msc`);
    const failures: string[] = [];
    for (const configuration of await recipe.configurations(staged)) {
      const text = `${JSON.stringify(configuration, null, 2)}\n`;
      writeFileSync(file, text);
      const { version, failure } = await trial(file, scratch, signal);
      if (failure) {
        failures.push(failure);
        continue;
      }
      const inJson = (path: string): string => JSON.stringify(path).slice(1, -1);
      writeFileSync(
        file,
        text.replaceAll(inJson(staged), () => inJson(folder)),
      );
      mkdirSync(dirname(folder), { recursive: true });
      if (existsSync(folder)) renamePath(folder, join(scratch, 'replaced'));
      renamePath(staged, folder);
      return { folder, version };
    }
    throw new Error(`${name} was not installed, because it could not solve a small model:\n${failures.join('\n')}`);
  }, autoigHome());
}

function placed<Value>(file: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { file }) : error;
  }
}

async function trial(configuration: string, scratch: string, signal?: AbortSignal) {
  const [modelPath, instancePath] = ['trial.mzn', 'trial.dzn'].map((name) => join(scratch, name));
  writeFileSync(modelPath, TRIAL_MODEL);
  writeFileSync(instancePath, '');
  const solver = await resolveSolver({ name: configuration });
  const instance = { problem: await loadProblem(modelPath, signal), instancePath, limits: TRIAL_LIMITS };
  const runner = createRunner();
  try {
    const { solution, message, claim, output } = await runner.solve({ ...instance, solver, seed: 1 }, signal);
    if (solution === undefined)
      return { version: solver.version, failure: message ?? `it answered "${claim}"\n${output}` };
    const { verdict, reason } = await runner.check({ ...instance, solution }, signal);
    return {
      version: solver.version,
      failure: verdict === 'valid' ? undefined : `its solution is ${verdict}: ${reason}`,
    };
  } catch (error) {
    if (!(error instanceof SetUpError)) throw error;
    return { version: solver.version, failure: error.message };
  } finally {
    await runner.close();
  }
}
