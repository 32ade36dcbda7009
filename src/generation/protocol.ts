import type { Configuration } from '../racing/space.js';
import type { Corpus } from '../samples/corpus.js';
import type { Field, GeneratorSource } from './language.js';
import type { Candidate, GenerationFailure, GeneratorOptions, Parent } from './types.js';

/** A worker's first message. Reading the generator does not count against a candidate's time. */
export interface WorkerSetup extends Pick<GeneratorSource, 'language' | 'givens' | 'outputs'> {
  readonly options: GeneratorOptions;
  readonly fields: readonly Field[];
  /** The enumerated types that the problem defines. */
  readonly enums?: Corpus['enums'];
}

export interface WorkerRequest {
  readonly key: string;
  readonly configuration: Configuration;
  readonly seed: number;
  readonly parent?: Parent;
  /** Whether `fingerprints` follow those that the worker holds for this key. Otherwise they are the whole history. */
  readonly continues: boolean;
  readonly fingerprints: readonly string[];
}

export type WorkerResult = (Candidate | GenerationFailure) & { readonly repaired?: Configuration };

export interface WorkerResponse {
  readonly result: WorkerResult;
  /** The keys that the worker no longer holds. */
  readonly dropped: readonly string[];
}
