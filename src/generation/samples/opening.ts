import type { Corpus } from '../../instance/data.js';
import { featuresOf } from '../../instance/features.js';
import type { Tables } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import type { Line } from '../../racing/lines.js';
import type { Analysis } from '../../samples/analysis.js';
import { analyseWithOverrules } from '../../samples/overrules/index.js';
import { recordedResultWarnings } from '../../samples/recorded-results.js';
import { summaryOf } from '../../samples/summary.js';
import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Problem } from '../../targets/types.js';
import type { GeneratorOptions, InstanceFormat, SamplePoint } from '../types.js';
import type { SampleParameter } from './parameters.js';
import { probe } from './probe.js';
import { Varier } from './varier.js';
import { instanceOf, writerOf } from './writer.js';

/** What a worker is told of a source that varies samples. */
export interface Opening {
  readonly problem: Problem;
  readonly corpus: Corpus;
  readonly kept: readonly string[];
  /** Where the user wrote `kept`. */
  readonly place?: Place;
  /** The file of stated rules. */
  readonly rules?: string;
  readonly probes: boolean;
  readonly format: InstanceFormat;
  /** The parameters that the user has set. */
  readonly firm: readonly string[];
  readonly parameters: GeneratorOptions['parameters'];
  readonly places: GeneratorOptions['places'];
  /** The time limit for one candidate. */
  readonly seconds: number;
}

/** What the worker has learnt of the samples. */
export interface Findings {
  readonly summary: string;
  readonly warnings: readonly string[];
  /** The arrays whose range the user has set. They are no parameters. */
  readonly ranged: readonly string[];
  /** What probing adds to `kept`. */
  readonly held: readonly string[];
  readonly parameters: readonly SampleParameter[];
  readonly sampleParameter: string;
  readonly lines: readonly Line[];
  readonly points: readonly SamplePoint[];
}

/** Analyses the samples, and finds the changes that the model does not take. */
export async function openSamples(opening: Opening): Promise<{ varier: Varier; findings: Findings }> {
  const { problem, corpus, kept, place, probes, format, firm } = opening;
  const { analysis, ranged } = analyseWithOverrules(corpus, {
    file: opening.rules,
    parameters: opening.parameters,
    places: opening.places,
  });
  requireKnown(kept, analysis, place);
  const write = writerOf(problem);
  const writeVariation = (tables: Tables, sample: Tables) =>
    write(instanceOf(analysis, problem, tables, analysis.samples.indexOf(sample)));
  const held = probes ? await probe(analysis, writeVariation, kept) : [];
  const varier = new Varier(analysis, problem, format, [...kept, ...held], firm);
  const { parameters } = varier;
  const findings = {
    summary: summaryOf(analysis),
    warnings: recordedResultWarnings(analysis),
    ranged,
    held,
    parameters: parameters.all,
    sampleParameter: parameters.sampleName,
    lines: parameters.lines(),
    points: corpus.samples.map(({ name, values }) => ({ name, features: featuresOf({ schema: corpus, values }) })),
  };
  return { varier, findings };
}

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
