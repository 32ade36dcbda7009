import { existsSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { SourceWorker } from '../generation/index.js';
import { type Copies, withCopies } from '../inputs/copies.js';
import { isProject, projectModel, withProject } from '../inputs/project.js';
import { analyseWithOverrules } from '../samples/overrules/index.js';
import { checkSource, DEFAULTS } from '../settings/resolve.js';
import { during } from '../support/activity.js';
import { InputError } from '../support/errors.js';
import { assertWritable, writeDurably } from '../support/files.js';
import { loadProblem } from '../targets/index.js';
import { checkSketch } from './check.js';
import { EssenceSketch } from './essence/sketch.js';
import { MiniZincSketch } from './minizinc.js';
import { printSketch } from './print.js';
import { addRegularities } from './regularities.js';
import { better, isValid, type TrialResult, tryDraft } from './trial.js';

export { isValid, type TrialResult } from './trial.js';

import { portablePath } from '../support/paths.js';

export interface DraftOptions {
  /** An `.mzn`, `.essence` or `.mzp` file. */
  readonly problem: string;
  /** Files of data that all instances share. */
  readonly data?: readonly string[];
  /** Sample data files, or folders of them. */
  readonly from?: readonly string[];
  /** A file of rules for the samples. The analysis follows its directives. */
  readonly rules?: string;
  /** The directory for the two files. */
  readonly out?: string;
  readonly signal?: AbortSignal;
  readonly onNote?: (note: string) => void;
}

export interface Draft {
  readonly generator: string;
  readonly experiment: string;
  readonly guesses: number;
  /** What could not be inferred. */
  readonly doubts: readonly string[];
  /** Where the draft falls short of the samples. */
  readonly shortfalls: readonly string[];
  /** Absent when the trial was interrupted. The files are there all the same. */
  readonly trial?: TrialResult;
}

/** Writes a generator and an experiment file for a problem, and tries them. It overwrites nothing. */
export async function draft(options: DraftOptions): Promise<Draft> {
  const { problem, data, from, rules, onNote } = withProject(options);
  checkSource({ settings: { from: from && [...from], rules }, places: {} });
  const path = isProject(problem) ? projectModel(problem) : problem;
  return withCopies({ problem: path, data, from, rules }, onNote, (copies) =>
    draftFrom(copies, { ...options, problem: path }),
  );
}

async function draftFrom(
  { problem: copy, from, rules }: Copies,
  { problem: path, data = [], out = '.', signal }: DraftOptions,
): Promise<Draft> {
  const stem = basename(path, extname(path));
  const directory = resolve(out);
  assertWritable(directory, 'directory');
  const [generator, experiment] = [`${stem}-generator.essence`, `${stem}.yaml`].map((name) => join(directory, name));
  const existing = [generator, experiment].find((file) => existsSync(file));
  if (existing)
    throw new InputError('this file exists already; remove it, or choose another --out', { file: existing });

  const problem = await loadProblem(copy, signal, from.toSorted()[0]);
  if (problem.parameters.length === 0 && from.length === 0) {
    throw new InputError('every parameter has a value in the model, so there is nothing to generate', { file: path });
  }
  const worker = new SourceWorker(DEFAULTS.memory);
  const corpus = await worker.read(problem, from, signal, false).finally(() => worker.close());
  const { analysis, stated = [] } = corpus.samples.length > 0 ? analyseWithOverrules(corpus, { file: rules }) : {};
  const sketch =
    problem.language === 'essence' ? new EssenceSketch(corpus, analysis) : new MiniZincSketch(corpus, analysis);
  const shortfalls = analysis ? checkSketch(sketch, analysis, addRegularities(analysis, sketch)) : [];
  for (const { line } of stated.filter(({ key }) => key !== undefined))
    sketch.doubts.push(`the rule at ${basename(rules ?? '')}:${line} is not in the draft: add it as a constraint.`);
  if (from.length === 0)
    sketch.doubts.push('without sample data (--from), ranges are arbitrary and no regularity is known.');
  const portable = (file: string): string => portablePath(resolve(file), directory);
  const files = {
    problem: portable(path),
    ...(data.length > 0 && { data: data.map(portable) }),
    generator: basename(generator),
  };
  writeDurably(experiment, experimentText(files, sketch.rename));

  const attempt = (text: string): Promise<TrialResult | undefined> => {
    writeDurably(generator, text);
    return during('Trying the draft on the problem', () => tryDraft(generator, sketch.rename, problem, signal)).catch(
      (error: unknown) => {
        if (signal?.aborted) return undefined;
        throw error;
      },
    );
  };
  let text = printSketch(sketch, basename(path), true);
  let trial = await attempt(text);
  if (trial && !isValid(trial) && text !== printSketch(sketch, basename(path), false)) {
    sketch.doubts.push("the samples' regularities are left out, because no instance was accepted with them.");
    const plain = printSketch(sketch, basename(path), false);
    const second = await attempt(plain);
    if (second && better(second, trial)) [text, trial] = [plain, second];
    else sketch.doubts.pop();
    writeDurably(generator, text);
  }
  return { generator, experiment, guesses: text.split('$ GUESS').length - 1, doubts: sketch.doubts, shortfalls, trial };
}

function experimentText(files: object, rename: Readonly<Record<string, string>>): string {
  const renames =
    Object.keys(rename).length > 0
      ? `\n# The problem's names for those of the generator.\n${stringify({ rename })}`
      : '';
  return `${stringify({ goal: 'graded', ...files })}
# \`autoig solvers\` lists the choices. To compare two, set goal: discriminating, favoured: and base:.
solver: chuffed

# An instance is kept when the solver needs between these two times.
minTime: 1s
maxTime: 10s

# The most evaluations. \`autoig resume --budget\` can add more.
budget: 200
${renames}`;
}
