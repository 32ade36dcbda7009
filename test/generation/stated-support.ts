import { join } from 'node:path';
import { openSamples } from '../../src/generation/samples/opening.js';
import { listDataFiles, namedFiles } from '../../src/inputs/data-files.js';
import { readCorpus } from '../../src/instance/read.js';
import { analyseWithOverrules } from '../../src/samples/overrules/index.js';
import { listingOf } from '../../src/samples/overrules/listing.js';
import { jobs } from '../../src/targets/worker/jobs.js';
import { range, toJson } from '../samples/support.js';
import { scratch } from '../support/scratch.js';

/**
 * Reads a model and its samples, which are objects or parameter files. `under` then opens them with a file of rules.
 * The files are removed when the test ends, or when `whenDone` says.
 */
export async function problemWith(model, samples, whenDone) {
  const language = /^given /m.test(model) ? 'essence' : 'minizinc';
  const [extension, format] = language === 'essence' ? ['essence', 'param'] : ['mzn', 'json'];
  const files = samples.map((data, at) =>
    typeof data === 'string'
      ? [`data/s${at}.${language === 'essence' ? 'param' : 'dzn'}`, data]
      : [`data/s${at}.json`, toJson(data)],
  );
  const folder = scratch({ [`m.${extension}`]: model, ...Object.fromEntries(files) }, undefined, whenDone);
  const found = namedFiles(listDataFiles([join(folder, 'data')], language).files);
  const problem = await jobs.describe({ path: join(folder, `m.${extension}`), dataPath: found[0].file });
  const corpus = await readCorpus(problem, found);

  const under = async (text, { set = {}, kept = [], beside = {}, probes = Object.keys(set).length > 0 } = {}) => {
    const rules =
      text === undefined ? undefined : join(scratch({ [`rules.${extension}`]: text, ...beside }), `rules.${extension}`);
    const opening = {
      problem,
      corpus,
      kept,
      rules,
      probes,
      format,
      firm: Object.keys(set),
      parameters: set,
      seconds: 60,
    };
    const { varier, findings } = await openSamples(opening);
    const maker = varier.maker();
    const make = async (order) => {
      const made = await maker.make({ seed: 1, ...order, configuration: { change: 0.5, ...order.configuration } });
      const isJson = made.status === 'generated' && format === 'json';
      return {
        ...made,
        data: isJson ? JSON.parse(made.text, (_, value) => value?.set ?? value?.e ?? value) : undefined,
      };
    };
    const several = async (count, configuration) => {
      const all = [];
      for (const seed of range(count)) all.push(await make({ seed, configuration }));
      return all;
    };
    return { findings, make, several };
  };
  return { under, printedRules: () => listingOf(analyseWithOverrules(corpus, {})) };
}
