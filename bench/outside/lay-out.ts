// Copies a problem's files out of the repository that has them. No model or data file of these is kept in this project.

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { execa } from 'execa';
import type { Checks } from '../samples/judge.js';

/** The commit of each repository that the checks were written for. */
const COMMITS: Readonly<Record<string, string>> = {
  'MiniZinc/minizinc-benchmarks': '26bcd0a78433025f7b6896a6fa8caf128795760b',
  'MiniZinc/minizinc-examples': '4eba8c7a0cba91665389e24698139288d9a90fcb',
  'MiniZinc/libminizinc': 'c9f9b649b2a251a40aa427a84d7cce73a8807fea',
  'csplib/csplib': '2b13c5922cab57759eb36dbecd6e5d0145659531',
  'conjure-cp/EssenceCatalog': '18fd4f6d879538e922fe0b341ae0e52330a124ef',
};

export interface OutsideProblem {
  /** Its name on GitHub. */
  readonly repository: string;
  /** The paths of the model, the files that it includes and the samples start from this folder of the repository. */
  readonly folder: string;
  readonly model: string;
  readonly includes?: readonly string[];
  readonly samples: readonly string[];
  readonly checks: Checks;
  /** At most five lines that state the checks in the model's language. */
  readonly rules: string;
}

/** Writes the model, a folder of samples and the rules to `target`. `clones` are git repositories, which may be bare. */
export async function layOut(problem: OutsideProblem, clones: readonly string[], target: string) {
  const commit = COMMITS[problem.repository];
  const clone = await cloneWith(commit, clones);
  if (clone === undefined)
    throw new Error(`None of the locations is a clone of ${problem.repository} with the commit ${commit}.`);
  const copy = async (path: string, folder: string) => {
    const file = join(folder, basename(path));
    await execa('git', ['-C', clone, 'show', `${commit}:${problem.folder}/${path}`], { stdout: { file } });
    return file;
  };
  const data = join(target, 'data');
  mkdirSync(data, { recursive: true });
  for (const path of problem.samples) await copy(path, data);
  for (const path of problem.includes ?? []) await copy(path, target);
  const rules = join(target, `rules${extname(problem.model)}`);
  writeFileSync(rules, problem.rules.trimStart());
  return { model: await copy(problem.model, target), data, rules };
}

async function cloneWith(commit: string, clones: readonly string[]): Promise<string | undefined> {
  for (const clone of clones) {
    const { failed } = await execa('git', ['-C', clone, 'cat-file', '-e', commit], { reject: false });
    if (!failed) return clone;
  }
  return undefined;
}
