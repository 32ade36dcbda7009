// The CPU time and the memory that candidates cost, over those of another build of autoig.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { geometricMean, sum } from 'simple-statistics';
import * as ownBuild from '../../src/generation/index.js';
import { withScratch } from '../../src/processes/scratch.js';
import { pointOn } from '../../src/racing/lines.js';
import { sampleConfiguration } from '../../src/racing/sampler.js';
import type { Configuration } from '../../src/racing/space.js';
import { seededRandom } from '../../src/support/random.js';
import { loadProblem } from '../../src/targets/index.js';
import { modelsOf, PROBLEMS } from '../experiment/problems.js';
import { NO_HISTORY, peakMiB, printHeader, printRow, readArguments } from '../generation/harness.js';
import { LARGE_GENERATORS } from '../generation/large.js';
import { LARGE_SAMPLES } from '../generation/large-samples.js';

const { positionals, numbers } = readArguments('generation-beside OTHER_BUILT_CHECKOUT', 1, {
  candidates: 12,
  large: 3,
});
const otherBuild: typeof ownBuild = await import(
  pathToFileURL(resolve(positionals[0], 'dist/generation/index.js')).href
);
const limits = { seconds: 120, memoryBytes: 8 * 2 ** 30 };
const ratios: { time: number; memory: number }[] = [];

type Options = Omit<ownBuild.GeneratorOptions, 'limits'>;
type Chooser = (source: ownBuild.Generator, seed: number) => Configuration;

async function measure(build: typeof ownBuild, options: Options, count: number, choose: Chooser) {
  const source = await build.openGenerator({ ...options, limits });
  try {
    const made: ownBuild.Generation[] = [];
    for (let seed = 1; seed <= count; seed++)
      made.push(await source.generate({ configuration: choose(source, seed), seed, history: NO_HISTORY }));
    const texts = made.map((one) => (one.status === 'generated' ? one.text : one.status));
    return { seconds: sum(made.map(({ cpuSeconds }) => cpuSeconds)) / count, mebibytes: await peakMiB(), texts };
  } finally {
    await source.close();
  }
}

/** The builds take turns, and each keeps its faster turn, because a host's speed drifts. */
async function compare(name: string, ...work: [Options, number, Chooser]): Promise<void> {
  const turns = [];
  for (const build of [ownBuild, otherBuild, otherBuild, ownBuild]) turns.push(await measure(build, ...work));
  const [own, other] = [
    [turns[0], turns[3]],
    [turns[1], turns[2]],
  ].map(([a, b]) => (a.seconds < b.seconds ? a : b));
  const ratio = { time: own.seconds / other.seconds, memory: own.mebibytes / other.mebibytes };
  ratios.push(ratio);
  const same = own.texts.filter((text, at) => text === other.texts[at]).length;
  printRow(
    name,
    own.seconds.toFixed(2),
    ratio.time.toFixed(2),
    own.mebibytes.toFixed(0),
    ratio.memory.toFixed(2),
    `${same} of ${work[1]}`,
  );
}

printHeader('source', 'CPU seconds each', 'over the other', 'peak MiB', 'over the other', 'same text');
for (const name of PROBLEMS) {
  const { problem, generator: path } = modelsOf(name);
  const choose: Chooser = ({ space }, seed) => sampleConfiguration(space, seededRandom(seed));
  await compare(name, { path, problem: await loadProblem(problem), format: 'dzn' }, numbers.candidates, choose);
}
await withScratch(async (folder) => {
  const written = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const table = 'given n : int(1..2000)\nfind table : matrix indexed by [int(1..n), int(1..n)] of int(0..99)';
  const generators = [
    ['a generated matrix of a million values', table, 1000, 'dzn'],
    ['a generated graph of 500,000 edges', LARGE_GENERATORS['relation of 10 n arcs'].text, 50_000, 'param'],
  ] as const;
  for (const [name, text, n, format] of generators)
    await compare(name, { path: written('generator.essence', text), format }, 1, () => ({ n }));
  for (const [name, { model, data }] of Object.entries(LARGE_SAMPLES)) {
    const path = written('model.mzn', `${model}\nsolve satisfy;\n`);
    const samples = { from: [written('sample.dzn', data(4))], probes: false };
    const choose: Chooser = ({ samples: origin, space }) => pointOn((origin?.lines ?? [])[0], space, 0);
    await compare(
      `4 MB of ${name}`,
      { path, problem: await loadProblem(path), samples, format: 'dzn' },
      numbers.large,
      choose,
    );
  }
});
for (const key of ['time', 'memory'] as const) {
  const all = ratios.map((ratio) => ratio[key]);
  console.log(`${key}: ${geometricMean(all).toFixed(2)} of the other's, and at worst ${Math.max(...all).toFixed(2)}`);
}
