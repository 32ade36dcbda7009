// The one reader of data files. It blocks this process, so call it in a worker.
import { readData } from '../minizinc/data/index.js';
import type { Problem } from '../targets/types.js';
import type { Corpus, SampleFile } from './data.js';
import { readEssence } from './essence/read.js';
import { Instance } from './instance.js';
import { readMiniZinc } from './minizinc/read.js';
import { undeclaredInstance } from './undeclared.js';

/** Throws an InputError for a sample that does not fit the model. */
export async function readCorpus(
  problem: Problem,
  files: readonly SampleFile[],
  keepsFormulas = true,
): Promise<Corpus> {
  return problem.language === 'essence'
    ? readEssence(problem.path, files)
    : readMiniZinc(problem, files, keepsFormulas);
}

/** Reads one data file, with its formulas evaluated. */
export async function readInstance(problem: Problem, file: string): Promise<Instance> {
  if (problem.language === 'none') return undeclaredInstance(readData(file));
  const corpus = await readCorpus(problem, [{ name: file, file }], false);
  return new Instance(corpus, corpus.samples[0].values, corpus.samples[0].expressions);
}
