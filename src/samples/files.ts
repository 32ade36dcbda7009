import type { Language } from '../inputs/contents.js';
import { listDataFiles, namedFiles } from '../inputs/data-files.js';
import type { Sample } from './corpus.js';

export type SampleFile = Pick<Sample, 'name' | 'file'>;

/** Names the samples. Which files are samples was decided when they were copied, so none is left out here. */
export function sampleFiles(paths: readonly string[], language: Language): SampleFile[] {
  return namedFiles(listDataFiles(paths, language).files);
}
