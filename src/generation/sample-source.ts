// The source that makes candidates by varying samples, as the main process sees it. The work is done in workers, by the
// code in `samples/`.

import { sampleConfiguration } from '../racing/sampler.js';
import { type Configuration, nearestConfiguration, type ParameterSpace, type ParameterValue } from '../racing/space.js';
import { InputError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';
import { listed } from '../support/words.js';
import { SourceWorker } from './client.js';
import type { Given } from './language.js';
import { WorkerPool } from './pool.js';
import type { SampleFindings, SampleSetup } from './samples/opening.js';
import { givenNamed, type ParameterSource, parameterSpace } from './space.js';
import type { GeneratorOptions, ParameterSetting, Source } from './types.js';

const LOOSE_NOTE =
  'Instances go beyond what the samples have in common, as far as the model allows. State what must hold with --rules.';
/** A note lists at most this many of the names that probing has kept. */
const MAX_NAMES_LISTED = 12;

export interface SampleSource extends Source {
  /** Draws a configuration near a sample, within the parameter space. A larger `rangeFactor` goes further from it. */
  configurationNear(
    sample: string | undefined,
    seed: number,
    rangeFactor: number,
    signal?: AbortSignal,
  ): Promise<Configuration>;
}

/** Reads and analyses the samples. Throws an InputError for one that does not fit the problem. */
export async function openSampleSource(options: GeneratorOptions, signal?: AbortSignal): Promise<SampleSource> {
  const { problem, samples, format, places, limits } = options;
  if (!problem || !samples) throw new InputError('samples (--from) need their problem (--problem)', places?.from);
  if ((format === 'param') !== (problem.language === 'essence')) {
    throw new InputError(`the instances of this problem cannot be .${format} files`, { file: problem.path });
  }
  if (problem.parameters.length === 0 && problem.language === 'essence') {
    throw new InputError('the problem has no given, so there is nothing to vary', { file: problem.path });
  }
  const worker = new SourceWorker(limits.memoryBytes);
  try {
    const corpus = await worker.read(problem, samples.from, signal);
    if (corpus.items.length === 0)
      throw new InputError('the samples set nothing that could be varied', { file: corpus.samples[0].file });
    const [kept, firm] = [samples.keep ?? [], Object.keys(options.parameters ?? {})];
    const opening = {
      problem,
      corpus,
      kept,
      place: places?.keep,
      rules: samples.rules,
      probes: samples.probes,
      isLoose: samples.isLoose,
      format,
      firm,
      parameters: options.parameters,
      places,
      seconds: limits.seconds,
    };
    return sourceOf(worker, opening, await worker.require('openSamples', opening, signal), options);
  } catch (error) {
    await worker.close();
    throw error;
  }
}

function sourceOf(
  worker: SourceWorker,
  opening: SampleSetup,
  findings: SampleFindings,
  options: GeneratorOptions,
): SampleSource {
  const { summary, held, lines, points, sampleParameter } = findings;
  const kept = [...opening.kept, ...held];
  // The result of probing is now part of `kept`, so a worker that starts later need not probe again.
  const input = { ...opening, kept, probes: false };
  const pool = new WorkerPool({ name: 'openSamples', input }, options.limits, worker);
  const space = spaceOf(findings, opening, options);
  const allowed = lines.filter(
    ({ origin }) =>
      (nearestConfiguration(origin, space)[sampleParameter] ?? origin[sampleParameter]) === origin[sampleParameter],
  );
  const keptNote = `Kept as in the samples, because the model refused or contradicted the changes tried: ${listed(held, MAX_NAMES_LISTED)}.`;
  return {
    ...pool.moves,
    space,
    includes: [],
    notes: [options.samples?.isLoose ? LOOSE_NOTE : summary, ...findings.notes, ...(held.length > 0 ? [keptNote] : [])],
    warnings: findings.warnings,
    samples: {
      files: opening.corpus.samples.map(({ file }) => file),
      kept,
      lines: allowed,
      points,
      useCopy: (problem, rules) => Object.assign(input, { problem, rules }),
    },

    async configurationNear(sample, seed, rangeFactor, signal) {
      const drawn = await pool.require('configuration', { seed, rangeFactor, sample }, signal);
      const narrowed = space.parameters.filter(({ name }) => opening.firm.includes(name) && name !== sampleParameter);
      return {
        ...nearestConfiguration(drawn, space),
        ...sampleConfiguration({ parameters: narrowed }, seededRandom(seed, 'narrowed')),
      };
    },
  };
}

/** Builds the space of the parameters that are tuned by default, and of those that the user has set. */
function spaceOf(
  { parameters, ranged, held }: SampleFindings,
  { problem: { path }, kept }: SampleSetup,
  { parameters: written = {}, places }: GeneratorOptions,
): ParameterSpace {
  const asked = Object.fromEntries(Object.entries(written).filter(([name]) => !ranged.includes(name)));
  const givensOf = (own: SampleFindings['parameters']): ParameterSource => ({
    path,
    givens: own.map(({ name, domain }) => ({ name, domain, place: { file: path } })),
    read: readValue,
    violation: () => undefined,
  });
  for (const name of Object.keys(asked)) {
    const place = places?.[`parameters.${name}`];
    if ([...held, ...kept].includes(name) && !parameters.some((one) => one.name === name)) {
      const cause = held.includes(name)
        ? 'the model refused or contradicted the changes to it that were tried. State the rule that they broke (--rules)'
        : 'it is kept (--keep)';
      throw new InputError(`cannot set "${name}", which stays as in the samples, because ${cause}.`, place);
    }
    givenNamed(givensOf(parameters), name, place);
  }
  const active = parameters.filter(({ name, usual }) => usual !== undefined || Object.hasOwn(asked, name));
  const settings = active.map(({ name, usual, range }): [string, ParameterSetting] => {
    const own = Object.hasOwn(asked, name) ? asked[name] : (usual ?? {});
    return [name, typeof own === 'object' && !own.range && !own.values && range ? { ...own, range } : own];
  });
  return parameterSpace(givensOf(active), { parameters: Object.fromEntries(settings), places });
}

/** Reads the user's value for a parameter. A sample can be given by its name, or by a path that ends in its name. */
function readValue({ domain }: Given, text: string): ParameterValue {
  if (domain.kind !== 'choice') return text.trim() === '' ? text : Number(text);
  const path = `/${text.replaceAll('\\', '/')}`;
  return (
    domain.values.find((value) => String(value) === text) ??
    domain.values.find((value) => path.endsWith(`/${value}`)) ??
    text
  );
}
