import { join } from 'node:path';
import { listDataFiles, namedFiles } from '../../src/inputs/data-files.js';
import { writeMiniZinc } from '../../src/instance/minizinc/write.js';
import { readCorpus } from '../../src/instance/read.js';
import { labelOf } from '../../src/instance/structure/structure.js';
import { analyse } from '../../src/samples/analysis.js';
import { summaryOf } from '../../src/samples/summary.js';
import { freedomOf } from '../../src/samples/variation/freedom.js';
import { vary } from '../../src/samples/variation/vary.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';
import { jobs } from '../../src/targets/worker/jobs.js';
import { scratch } from '../support/scratch.js';

export const range = (count, first = 1) => Array.from({ length: count }, (_, at) => first + at);
export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const sorted = (values) => values.toSorted((a, b) => a - b);

/** Whole numbers between two bounds. */
export function dice(seed) {
  const random = seededRandom(seed, 'test');
  return (min, max) => randomInteger(random, min, max);
}

/** JSON data, with a `Set` for each set. Vega-Lite gives sets a `toJSON`, so each value is read from its holder. */
export const toJson = (data) =>
  JSON.stringify(data, function (key, value) {
    return this[key] instanceof Set ? { set: [...this[key]] } : value;
  });

/** The same data with a sorted list for each set. */
export const plain = (data) => JSON.parse(toJson(data), (_, value) => (value?.set ? sorted(value.set) : value));

/** Reads a model and its samples, which are objects, or files by name. */
export async function studied(model, samples) {
  const files = Array.isArray(samples)
    ? Object.fromEntries(samples.map((data, at) => [`${at}.json`, toJson(data)]))
    : samples;
  const name = /^given /m.test(model) ? 'm.essence' : 'm.mzn';
  const folder = scratch({ [name]: model, ...files });
  const found = namedFiles(listDataFiles([folder], name === 'm.mzn' ? 'minizinc' : 'essence').files);
  const problem = await jobs.describe({ path: join(folder, name), dataPath: found[0].file });
  const corpus = await readCorpus(problem, found);
  const analysis = analyse(corpus);
  const freedom = freedomOf(analysis);
  const varied = (
    sizes = {},
    { seed = 1, change = 0.4, tightness = 1, sample = seed % corpus.samples.length } = {},
  ) => {
    const asked = new Map(
      Object.entries(sizes).map(([label, size]) => [
        [...freedom.resizable]
          .map((entity) => entity.size)
          .concat([...freedom.settable])
          .find((field) => labelOf(analysis, field) === label),
        size,
      ]),
    );
    if (asked.has(undefined)) throw new Error(`not all of ${Object.keys(sizes)} can be set:\n${summaryOf(analysis)}`);
    const instance = vary(
      freedom,
      { sample: analysis.samples[sample], asked, firm: new Set(asked.keys()), change, tightness },
      seededRandom(seed),
    );
    if (typeof instance === 'string') throw new Error(instance);
    return instance;
  };
  const text = (instance, format = 'dzn') =>
    writeMiniZinc(
      { schema: corpus, values: analysis.valuesOf(instance), expressions: corpus.samples[0].expressions },
      format,
    );
  /** Plain values, with sets as arrays. */
  const data = (...options) => JSON.parse(text(varied(...options), 'json'), (_, value) => value?.set ?? value);
  return { folder, problem, corpus, analysis, summary: summaryOf(analysis), varied, text, data };
}

/** Kahn's algorithm on nodes from 1. */
export function isAcyclic(count, arcs) {
  let left = arcs;
  for (const _ of range(count)) left = left.filter(([from]) => left.some(([, to]) => to === from));
  return left.length === 0;
}

export function isConnected(count, edges) {
  const reached = new Set([1]);
  for (const node of reached)
    for (const edge of edges) if (edge.includes(node)) for (const end of edge) reached.add(end);
  return reached.size === count;
}
