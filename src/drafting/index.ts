import { existsSync, rmSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { portablePath } from '../settings/file.js';
import { InputError } from '../support/errors.js';
import { assertWritable, writeDurably } from '../support/files.js';
import { loadProblem } from '../targets/index.js';
import { sketchEssence } from './essence/sketch.js';
import { sketchMiniZinc } from './minizinc/sketch.js';
import { printSketch } from './print.js';
import { better, isValid, type TrialResult, tryDraft } from './trial.js';

export { isValid, type TrialResult } from './trial.js';

export interface DraftOptions {
  /** An `.mzn` or `.essence` file. */
  readonly problem: string;
  /** Sample data files. */
  readonly from?: readonly string[];
  /** The directory for the two files. */
  readonly out?: string;
  readonly signal?: AbortSignal;
}

export interface Draft {
  readonly generator: string;
  readonly experiment: string;
  readonly guesses: number;
  /** What could not be inferred. */
  readonly doubts: readonly string[];
  readonly trial: TrialResult;
}

/** Writes a generator and an experiment file for a problem, and tries them. It overwrites nothing. */
export async function draft({ problem: path, from = [], out = '.', signal }: DraftOptions): Promise<Draft> {
  const stem = basename(path, extname(path));
  const directory = resolve(out);
  assertWritable(directory, 'directory');
  const [generator, experiment] = [`${stem}-generator.essence`, `${stem}.yaml`].map((name) => join(directory, name));
  const existing = [generator, experiment].find((file) => existsSync(file));
  if (existing)
    throw new InputError('this file exists already; remove it, or choose another --out', { file: existing });

  const problem = await loadProblem(path, signal);
  if (problem.parameters.length === 0) {
    throw new InputError('every parameter has a value in the model, so there is nothing to generate', { file: path });
  }
  const sketch = problem.language === 'essence' ? sketchEssence(problem.path, from) : sketchMiniZinc(problem, from);
  if (from.length === 0)
    sketch.doubts.push('without sample data (--from), ranges are arbitrary and no regularity is known.');
  writeDurably(experiment, experimentText(portablePath(problem.path, directory), basename(generator), sketch.rename));

  const attempt = (text: string): Promise<TrialResult> => {
    writeDurably(generator, text);
    return tryDraft(generator, sketch.rename, problem, signal).catch((error: unknown) => {
      for (const file of [generator, experiment]) rmSync(file);
      throw error;
    });
  };
  let text = printSketch(sketch, basename(path), true);
  let trial = await attempt(text);
  if (!isValid(trial) && text !== printSketch(sketch, basename(path), false)) {
    sketch.doubts.push("the samples' regularities are left out, because no instance was accepted with them.");
    const plain = printSketch(sketch, basename(path), false);
    const second = await attempt(plain);
    if (better(second, trial)) [text, trial] = [plain, second];
    else sketch.doubts.pop();
    writeDurably(generator, text);
  }
  return { generator, experiment, guesses: text.split('$ GUESS').length - 1, doubts: sketch.doubts, trial };
}

function experimentText(problem: string, generator: string, rename: Readonly<Record<string, string>>): string {
  const renames =
    Object.keys(rename).length > 0 ? `\n# These names are not allowed in Essence.\n${stringify({ rename })}` : '';
  return `${stringify({ goal: 'graded', problem, generator })}
# \`autoig solvers\` lists the choices. To compare two, set goal: discriminating, favoured: and base:.
solver: chuffed

# An instance is kept when the solver needs between these two times.
minTime: 1s
maxTime: 10s

# The most evaluations. \`autoig resume --budget\` can add more.
budget: 200
${renames}`;
}
