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
  readonly notes: readonly string[];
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
  const held = probes ? await cached(probedIn(opening), () => probe(analysis, writeVariation, kept, book)) : [];
  const freedom = freedomOf(analysis, [...kept, ...held]);
  const stated = book && new Enforcer(book, freedom, settingsOf(analysis, opening.parameters));
  const varier = new Varier(freedom, problem, format, firm, stated);
  const { parameters } = varier;
  const slow = stated && probes ? await tryRules(stated, requestsOf(parameters, stated.settings, opening)) : [];
  const findings = {
    summary: summaryOf(analysis),
    notes: stated ? [noteOn(stated)] : [],
    warnings: [...recordedResultWarnings(analysis, [...kept, ...firm]), ...slow],
    ranged,
    held,
    parameters: parameters.all,
    sampleParameter: parameters.sampleName,
    lines: parameters.lines(),
    points: corpus.samples.map(({ name, values }) => ({ name, features: featuresOf({ schema: corpus, values }) })),
  };
  return { varier, findings };
}

/** All that the result of probing depends on. */
function probedIn({ problem, corpus, kept, rules, parameters }: Opening): unknown {
  const files = [
    ...filesOfModel(problem.path),
    ...corpus.samples.map(({ file }) => file),
    ...(rules === undefined ? [] : filesOfModel(rules)),
  ];
  return ['probed', files.map((file) => readText(file)), kept, parameters];
}

/** Variations near the samples, within what the user has set. */
function requestsOf(
  parameters: SampleParameters,
  settings: readonly Setting[],
  { firm, parameters: set }: Opening,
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
