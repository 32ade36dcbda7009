// What autoig infers from samples, as a file of rules.

import { SourceWorker } from '../generation/index.js';
import { openSampleSource } from '../generation/sample-source.js';
import { withCopies } from '../inputs/copies.js';
import { withProject } from '../inputs/project.js';
import { analyseWithOverrules } from '../samples/overrules/index.js';
import { listingOf } from '../samples/overrules/listing.js';
import type { Layer } from '../settings/layer.js';
import { DEFAULTS, problemPath } from '../settings/resolve.js';
import { InputError } from '../support/errors.js';
import { loadProblem } from '../targets/index.js';
import { instanceFormat } from './run/setup.js';

export interface RulesOptions {
  readonly signal?: AbortSignal;
  readonly onNote?: (note: string) => void;
}

/** The text of the file. Of an experiment's keys it reads `problem`, `data`, `from`, `rules`, `parameters` and `memory`. */
export async function rulesText({ settings, places }: Layer, { signal, onNote }: RulesOptions = {}): Promise<string> {
  const { problem: model, data, from, rules, parameters, memory = DEFAULTS.memory } = withProject(settings);
  if (model === undefined || !from) throw new InputError('this needs a problem and its samples (--problem and --from)');
  return withCopies({ problem: problemPath(model, places.problem), data, from, rules }, onNote, async (copies) => {
    const problem = await loadProblem(copies.problem, signal, copies.from.toSorted()[0]);
    // Opening the source checks the user's own rules on the samples, and the names that are set, as a run would.
    if (rules !== undefined || parameters) {
      const samples = { from: copies.from, rules: copies.rules, probes: false };
      const limits = { seconds: DEFAULTS.generatorTime, memoryBytes: memory };
      const options = {
        path: copies.problem,
        problem,
        samples,
        format: instanceFormat(problem),
        parameters,
        places,
        limits,
      };
      await (await openSampleSource(options, signal)).close();
    }
    const worker = new SourceWorker(memory);
    const corpus = await worker.read(problem, copies.from, signal).finally(() => worker.close());
    return listingOf(analyseWithOverrules(corpus, { file: copies.rules, parameters, places }));
  });
}
