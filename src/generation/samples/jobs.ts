import type { Line } from '../../racing/lines.js';
import type { Configuration } from '../../racing/space.js';
import { type Analysis, analyse } from '../../samples/analysis.js';
import type { Corpus } from '../../samples/corpus.js';
import type { SampleFile } from '../../samples/files.js';
import { readCorpus } from '../../samples/read.js';
import { labelOf } from '../../samples/structure/structure.js';
import { summaryOf } from '../../samples/summary.js';
import { InputError, type Place } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import { didYouMean } from '../../support/suggest.js';
import type { Problem } from '../../targets/types.js';
import type { SamplePoint } from '../types.js';
import type { SampleParameter } from './parameters.js';
import { probe } from './probe.js';
import { type VariationRequest, Varier } from './varier.js';
import { writerOf } from './writer.js';

export interface Opening {
  readonly problem: Problem;
  readonly corpus: Corpus;
  readonly kept: readonly string[];
  /** Where the user wrote `kept`. */
  readonly place?: Place;
  readonly probes: boolean;
}

export interface Outline {
  readonly summary: string;
  /** What probing adds to `kept`. */
  readonly held: readonly string[];
  readonly parameters: readonly SampleParameter[];
  readonly sampleParameter: string;
  readonly lines: readonly Line[];
  readonly points: readonly SamplePoint[];
}

let varier: Varier;
let history = new Set<string>();

/** Everything that the worker of a generator from samples does. Each job takes plain data and returns plain data. */
export const jobs = {
  read({
    problem,
    files,
    keepsFormulas,
  }: {
    problem: Problem;
    files: readonly SampleFile[];
    keepsFormulas: boolean;
  }): Promise<Corpus> {
    return readCorpus(problem, files, keepsFormulas);
  },

  async open({ problem, corpus, kept, place, probes }: Opening): Promise<Outline> {
    const analysis = analyse(corpus);
    requireKnown(kept, analysis, place);
    const held = probes ? await probe(analysis, writerOf(analysis, problem), kept) : [];
    varier = new Varier(analysis, problem, [...kept, ...held]);
    const { parameters } = varier;
    return {
      summary: summaryOf(analysis),
      held,
      parameters: parameters.all,
      sampleParameter: parameters.sampleName,
      lines: parameters.lines(),
      points: analysis.samples.map((sample, at) => ({
        name: corpus.samples[at].name,
        features: varier.featuresOf(sample),
      })),
    };
  },

  draw({ seed, daring, sample }: { seed: number; daring: number; sample?: unknown }): Configuration {
    return varier.parameters.draw(seededRandom(seed, 'draw'), daring, sample);
  },

  /** With `continues`, the fingerprints follow those that the worker has. */
  produce({
    continues,
    fingerprints,
    ...request
  }: VariationRequest & { continues: boolean; fingerprints: readonly string[] }) {
    if (!continues) history = new Set();
    for (const fingerprint of fingerprints) history.add(fingerprint);
    return varier.produce(request, history);
  },
};

export type JobName = keyof typeof jobs;
export type JobInput<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>;

function requireKnown(kept: readonly string[], analysis: Analysis, place?: Place): void {
  const known = [
    ...analysis.corpus.items.map(({ name }) => name),
    ...analysis.entities.map(({ size }) => labelOf(analysis, size)),
  ];
  const unknown = kept.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `cannot keep "${unknown}": the samples have no such name.${didYouMean(unknown, known)}`,
      place,
    );
}
