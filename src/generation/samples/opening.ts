// Sets up a source of samples inside a worker: it infers the rules, reads the stated ones and probes the model.

import { filesOfModel } from '../../inputs/copies.js';
import type { Corpus } from '../../instance/data.js';
import { featuresOf } from '../../instance/features.js';
import { clamp } from '../../instance/numbers.js';
import type { Tables } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import type { Line } from '../../racing/lines.js';
import type { Analysis } from '../../samples/analysis.js';
import { analyseWithOverrules } from '../../samples/overrules/index.js';
import { recordedResultWarnings } from '../../samples/recorded-results.js';
import { summaryOf } from '../../samples/summary.js';
import { freedomOf } from '../../samples/variation/freedom.js';
import { cached } from '../../support/cache.js';
import { InputError, type Place } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { readText } from '../../support/text.js';
import type { Problem } from '../../targets/types.js';
import { RuleBook } from '../stated/book.js';
import { Enforcer } from '../stated/enforcer.js';
import { type Setting, settingsOf } from '../stated/settings.js';
import { noteOn, type Requests, tryRules } from '../stated/trial.js';
import type { GeneratorOptions, InstanceFormat, SamplePoint } from '../types.js';
import type { SampleParameter, SampleParameters } from './parameters.js';
import { probe } from './probe.js';
import { Varier } from './varier.js';
import { instanceOf, writerOf } from './writer.js';

/** What a worker is told about a source that varies samples. */
export interface SampleSetup {
  readonly problem: Problem;
  readonly corpus: Corpus;
  /** The sizes and data that must stay as in the samples. */
  readonly kept: readonly string[];
  /** Where the user wrote `kept`. */
  readonly place?: Place;
  /** The file of stated rules. */
  readonly rules?: string;
  /** Whether to try changes on the model, and the stated rules on some variations, before the first candidate. */
  readonly probes: boolean;
  readonly format: InstanceFormat;
  /** The parameters that the user has set. */
  readonly firm: readonly string[];
  readonly parameters: GeneratorOptions['parameters'];
  readonly places: GeneratorOptions['places'];
  /** The time limit for one candidate. */
  readonly seconds: number;
}

/** What the worker has learnt about the samples, which it reports to the main process. */
export interface SampleFindings {
  readonly summary: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** The arrays whose range of values the user has set. Those settings are not parameters to tune. */
  readonly ranged: readonly string[];
  /** The names that must be kept besides `kept`, because probing did not show that the model accepts their changes. */
  readonly held: readonly string[];
  readonly parameters: readonly SampleParameter[];
  readonly sampleParameter: string;
  readonly lines: readonly Line[];
  readonly points: readonly SamplePoint[];
}

/** Analyses the samples, and finds the changes that the model does not accept. */
export async function openSamples(opening: SampleSetup): Promise<{ varier: Varier; findings: SampleFindings }> {
  const { problem, corpus, kept, place, probes, format, firm } = opening;
  const { analysis, ranged, recognised } = analyseWithOverrules(corpus, {
    file: opening.rules,
    parameters: opening.parameters,
    places: opening.places,
  });
  requireKnown(kept, analysis, place);
  const write = writerOf(problem);
  const writeVariation = (tables: Tables, sample: Tables) =>
    write(instanceOf(analysis, problem, tables, analysis.samples.indexOf(sample)));
  const book =
    opening.rules === undefined
      ? undefined
      : await RuleBook.open(
          opening.rules,
          freedomOf(analysis),
          (tables) => instanceOf(analysis, problem, tables, 0),
          recognised,
        );
  const held = probes ? await cached(probeCacheKey(opening), () => probe(analysis, writeVariation, kept, book)) : [];
  const freedom = freedomOf(analysis, [...kept, ...held]);
  const stated = book && new Enforcer(book, freedom, settingsOf(analysis, opening.parameters));
  const varier = new Varier(freedom, problem, format, firm, stated);
  const { parameters } = varier;
  const ruleWarnings = stated && probes ? await tryRules(stated, requestsOf(parameters, stated.settings, opening)) : [];
  const findings = {
    summary: summaryOf(analysis),
    notes: stated ? [noteOn(stated)] : [],
    warnings: [...recordedResultWarnings(analysis, [...kept, ...firm]), ...ruleWarnings],
    ranged,
    held,
    parameters: parameters.all,
    sampleParameter: parameters.sampleName,
    lines: parameters.lines(),
    points: corpus.samples.map(({ name, values }) => ({ name, features: featuresOf({ schema: corpus, values }) })),
  };
  return { varier, findings };
}

/** Lists everything that the result of probing depends on. */
function probeCacheKey({ problem, corpus, kept, rules, parameters }: SampleSetup): unknown {
  const files = [
    ...filesOfModel(problem.path),
    ...corpus.samples.map(({ file }) => file),
    ...(rules === undefined ? [] : filesOfModel(rules)),
  ];
  return ['probed', files.map((file) => readText(file)), kept, parameters];
}

/** Makes the requests on which stated rules are tried: variations near the samples, within the user's settings. */
function requestsOf(
  parameters: SampleParameters,
  settings: readonly Setting[],
  { firm, parameters: set }: SampleSetup,
): Requests {
  return (random, position) => {
    const drawn = parameters.draw(random, 1, set?.[parameters.sampleName]);
    const values = parameters.all.flatMap(({ name, domain, usual }) => {
      const allowed = settings.find((setting) => setting.name === name)?.values;
      if (!allowed && !usual) return [];
      const ranges = allowed ?? ('ranges' in domain ? domain.ranges : undefined);
      if (!ranges) return [[name, drawn[name]]];
      const [min, max] = ranges[Math.round(position * (ranges.length - 1))];
      const value = allowed ? min + position * (max - min) : clamp(Number(drawn[name]), min, max);
      return [[name, domain.kind === 'real' ? value : Math.round(value)]];
    });
    return parameters.variationOf(Object.fromEntries(values), firm);
  };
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
