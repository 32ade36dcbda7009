import type { Problem } from '../targets/types.js';
import type { Corpus } from './corpus.js';
import { readEssence } from './essence/corpus.js';
import type { SampleFile } from './files.js';
import { readMiniZinc } from './minizinc/read.js';

/** Throws an InputError for a sample that does not fit the model. It blocks this process, so call it in a worker. */
export async function readCorpus(
  problem: Problem,
  files: readonly SampleFile[],
  keepsFormulas = true,
): Promise<Corpus> {
  return problem.language === 'essence'
    ? readEssence(problem.path, files)
    : readMiniZinc(problem, files, keepsFormulas);
}
