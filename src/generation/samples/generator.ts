import { sampleConfiguration } from '../../racing/sampler.js';
import {
  type Configuration,
  configurationKey,
  nearestConfiguration,
  type ParameterSpace,
  type ParameterValue,
} from '../../racing/space.js';
import { listed } from '../../samples/summary.js';
import { InputError } from '../../support/errors.js';
import { seededRandom } from '../../support/random.js';
import type { Problem } from '../../targets/types.js';
import type { Given } from '../language.js';
import { failureOf, isPrefix } from '../pool.js';
import { givenNamed, type ParameterSource, parameterSpace } from '../space.js';
import type {
  Generation,
  GenerationRequest,
  Generator,
  GeneratorOptions,
  ParameterSetting,
  SampleOrigin,
} from '../types.js';
import { SampleWorker } from './client.js';
import type { Opening, Outline } from './jobs.js';
import type { Screening } from './screen.js';

const MOST_LINES = 8;

/** Reads and analyses the samples. Throws an InputError for one that does not fit the problem. */
export async function openSampleGenerator(options: GeneratorOptions, signal?: AbortSignal): Promise<SampleGenerator> {
  const { problem, samples, format, places, limits } = options;
  if (!problem || !samples) throw new InputError('samples (--from) need their problem (--problem)', places?.from);
  if ((format === 'param') !== (problem.language === 'essence')) {
    throw new InputError(`the instances of this problem cannot be .${format} files`, { file: problem.path });
  }
  if (problem.parameters.length === 0 && problem.language === 'essence') {
    throw new InputError('the problem has no given, so there is nothing to vary', { file: problem.path });
  }
  const worker = new SampleWorker(limits.memoryBytes);
  try {
    const corpus = await worker.read(problem, samples.from, signal);
    if (corpus.items.length === 0)
      throw new InputError('the samples set nothing that could be varied', { file: corpus.samples[0].file });
    const opening = { problem, corpus, kept: samples.keep ?? [], place: places?.keep, probes: samples.probes };
    return new SampleGenerator(worker, opening, await worker.require('open', opening, signal), options);
  } catch (error) {
    await worker.close();
    throw error;
  }
}

export class SampleGenerator implements Generator {
  readonly space: ParameterSpace;
  readonly includes = [];
  readonly notes: readonly string[];
  readonly samples: SampleOrigin;
  private readonly opening: Opening;
  private readonly firm: readonly string[];
  /** How much of the history the worker has. */
  private sent: { readonly length: number; readonly last?: string } = { length: 0 };

  constructor(
    private readonly worker: SampleWorker,
    opening: Opening,
    private readonly outline: Outline,
    private readonly options: GeneratorOptions,
  ) {
    const { summary, held, lines, points, sampleParameter } = outline;
    this.opening = { ...opening, kept: [...opening.kept, ...held], probes: false };
    this.firm = Object.keys(options.parameters ?? {});
    this.space = spaceOf(outline, opening.problem, options);
    const allowed = lines.filter(
      ({ origin }) =>
        (nearestConfiguration(origin, this.space)[sampleParameter] ?? origin[sampleParameter]) ===
        origin[sampleParameter],
    );
    this.samples = {
      files: opening.corpus.samples.map(({ file }) => file),
      kept: this.opening.kept,
      lines: allowed.slice(0, MOST_LINES),
      points,
    };
    const keeping = `Kept as in the samples, because the model refused or contradicted the changes tried: ${listed(held, 12)}.`;
    this.notes = [summary, ...(held.length > 0 ? [keeping] : [])];
  }

  /** With `screenSeconds`, the model is asked about the candidate too. */
  async generate(
    { configuration, seed, history }: GenerationRequest,
    signal?: AbortSignal,
    screenSeconds?: number,
  ): Promise<Generation & { readonly screening?: Screening }> {
    const { format, limits } = this.options;
    const continues = (await this.isStillOpen(signal)) && isPrefix(this.sent, history);
    const from = continues ? this.sent.length : 0;
    const fingerprints = Array.from({ length: history.length - from }, (_, index) => history.fingerprint(from + index));
    this.sent = { length: history.length, last: fingerprints.at(-1) ?? this.sent.last };
    const request = { configuration, seed, firm: this.firm, format, screenSeconds, continues, fingerprints };
    const call = await this.worker.call('produce', request, signal, limits.seconds + 2 * (screenSeconds ?? 0));
    const { seconds, cpuSeconds } = call;
    return {
      ...(call.kind === 'done' ? call.value : failureOf(call, configurationKey(configuration), limits)),
      seconds,
      cpuSeconds,
    };
  }

  /** A configuration near one of the samples, within the space. */
  async draw(seed: number, daring: number, signal?: AbortSignal): Promise<Configuration> {
    await this.isStillOpen(signal);
    const sample = this.options.parameters?.[this.outline.sampleParameter];
    const choice = this.space.parameters.find(({ name }) => name === this.outline.sampleParameter);
    const named =
      sample !== undefined && choice && 'values' in choice ? choice.values[seed % choice.values.length] : undefined;
    const drawn = await this.worker.require('draw', { seed, daring, sample: named }, signal);
    const narrowed = this.space.parameters.filter(
      ({ name }) => this.firm.includes(name) && name !== this.outline.sampleParameter,
    );
    return {
      ...nearestConfiguration(drawn, this.space),
      ...sampleConfiguration({ parameters: narrowed }, seededRandom(seed, 'narrowed')),
    };
  }

  close(): Promise<void> {
    return this.worker.close();
  }

  /** A worker that was killed analyses the samples again. */
  private async isStillOpen(signal?: AbortSignal): Promise<boolean> {
    if (this.worker.running) return true;
    this.sent = { length: 0 };
    await this.worker.require('open', this.opening, signal);
    return false;
  }
}

/** The usual parameters, and those that the user names. */
function spaceOf(
  { parameters }: Outline,
  { path }: Problem,
  { parameters: asked = {}, places }: GeneratorOptions,
): ParameterSpace {
  const sourceOf = (own: Outline['parameters']): ParameterSource => ({
    path,
    givens: own.map(({ name, domain }) => ({ name, domain, place: { file: path } })),
    read: readValue,
    violation: () => undefined,
  });
  for (const name of Object.keys(asked)) givenNamed(sourceOf(parameters), name, places?.[`parameters.${name}`]);
  const active = parameters.filter(({ name, usual }) => usual !== undefined || Object.hasOwn(asked, name));
  const settings = active.map(({ name, usual, range }): [string, ParameterSetting] => {
    const own = Object.hasOwn(asked, name) ? asked[name] : (usual ?? {});
    return [name, typeof own === 'object' && !own.range && !own.values && range ? { ...own, range } : own];
  });
  return parameterSpace(sourceOf(active), { parameters: Object.fromEntries(settings), places });
}

/** A sample goes by its name, or by a path that ends in it. */
function readValue({ domain }: Given, text: string): ParameterValue {
  if (domain.kind !== 'choice') return text.trim() === '' ? text : Number(text);
  const path = `/${text.replaceAll('\\', '/')}`;
  return (
    domain.values.find((value) => String(value) === text) ??
    domain.values.find((value) => path.endsWith(`/${value}`)) ??
    text
  );
}
