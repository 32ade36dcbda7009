// The jobs that a source's worker process can run. Each job takes plain data and returns plain data. A worker serves
// either a generator model or samples, so each job imports its code only when it is called.

import type { SampleFile } from '../instance/data.js';
import type { Configuration } from '../racing/space.js';
import { seededRandom } from '../support/random.js';
import type { Problem } from '../targets/types.js';
import type { ModelSetup } from './language.js';
import { type HistoryUpdate, type MakeRequest, Makers } from './maker.js';
import type { SampleSetup } from './samples/opening.js';
import type { SampleParameters } from './samples/parameters.js';
import type { Origin } from './types.js';

let makers: Makers;
let sampleParameters: SampleParameters;

export const jobs = {
  async read({
    problem,
    files,
    keepsFormulas,
  }: {
    problem: Problem;
    files: readonly SampleFile[];
    keepsFormulas: boolean;
  }) {
    return (await import('../instance/read.js')).readCorpus(problem, files, keepsFormulas);
  },

  async openSamples({ isLoose, ...opening }: SampleSetup & { isLoose?: boolean }) {
    const untied = isLoose && (await import('./samples/untied.js')).untiedSizes(opening.corpus);
    const parameters = untied ? { ...untied, ...opening.parameters } : opening.parameters;
    const { varier, findings } = await (await import('./samples/opening.js')).openSamples({ ...opening, parameters });
    makers = new Makers(async () => varier.maker(), opening.seconds);
    sampleParameters = varier.parameters;
    return findings;
  },

  async openModel(setup: ModelSetup): Promise<void> {
    const compiler =
      setup.language === 'essence'
        ? (await import('./essence/compile.js')).essenceCompiler(setup)
        : await (await import('./minizinc/compile.js')).miniZincCompiler(setup);
    makers = new Makers((await import('./model-maker.js')).modelMakers(compiler, setup), setup.options.limits.seconds);
  },

  make: ({ order, update }: { order: MakeRequest; update: HistoryUpdate }) => makers.answer(order, update),

  outline: ({ key, configuration, choices }: Origin & { key: string }) => makers.outline(key, configuration, choices),

  /** Draws a configuration near one of the samples. */
  configuration({ seed, rangeFactor, sample }: { seed: number; rangeFactor: number; sample?: unknown }): Configuration {
    return sampleParameters.draw(seededRandom(seed, 'draw'), rangeFactor, sample);
  },
};

export type JobName = keyof typeof jobs;
export type JobInput<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>;
