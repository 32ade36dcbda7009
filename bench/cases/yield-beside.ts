// The graded instances that a short run finds, over those of another build of autoig. The two run at the same time.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { geometricMean, sum } from 'simple-statistics';
import * as ownBuild from '../../src/experiment/index.js';
import { modelsWithData } from '../challenge/with-data.js';
import { modelsOf, PROBLEMS } from '../experiment/problems.js';
import { printHeader, printRow } from '../generation/harness.js';

const command = new Command('yield-beside')
  .argument('<other>', 'another built checkout of autoig')
  .option('--challenge <checkout>', 'of MiniZinc/mzn-challenge: run from its samples, and not from generators')
  .option('--only <list>', 'these problems')
  .option('--seeds <list>', 'one run for each', '1,2,3')
  .option('--cpu-time <seconds>', 'of each run', Number, 40)
  .parse();
const { challenge, only, seeds, cpuTime } = command.opts<{
  challenge?: string;
  only?: string;
  seeds: string;
  cpuTime: number;
}>();
const otherBuild: typeof ownBuild = await import(
  pathToFileURL(resolve(command.args[0], 'dist/experiment/index.js')).href
);
const cases = challenge
  ? modelsWithData(challenge, only).map(({ name, model, instances }) => ({
      name,
      problem: model,
      from: [...instances],
    }))
  : (only?.split(',') ?? PROBLEMS).map((name) => ({ name, ...modelsOf(name) }));

const runs = mkdtempSync(join(tmpdir(), 'autoig-beside-'));
const band = {
  solver: 'chuffed',
  minTime: 0.5,
  maxTime: 2,
  generatorTime: 2,
  confirm: false,
  jobs: 1,
  budget: 2000,
  cpuTime,
};
const ratios: number[] = [];
const bySeed: number[] = [];
printHeader('problem', 'accepted, by seed', "the other's", 'ratio', 'neighbours accepted');
for (const { name, ...source } of cases) {
  const results = [];
  for (const seed of seeds.split(',').map(Number)) {
    const run = (build: typeof ownBuild, side: number) =>
      build.runExperiment({ ...source, ...band, seed, out: join(runs, `${name}-${seed}-${side}`) });
    results.push(await Promise.all([ownBuild, otherBuild].map(run)));
  }
  const [own, other] = [0, 1].map((side) => results.map((pair) => pair[side].summary.accepted));
  const neighbours = results.flatMap(([{ run }]) => run.evaluations.filter(({ parent }) => parent !== undefined));
  // One is added to each count, so that a run that found nothing has a ratio.
  ratios.push((sum(own) + 1) / (sum(other) + 1));
  bySeed.push(...own.map((count, at) => (count + 1) / (other[at] + 1)));
  const accepted = neighbours.filter(({ status }) => status === 'graded').length;
  printRow(
    name,
    own.join(', '),
    other.join(', '),
    ratios[ratios.length - 1].toFixed(2),
    `${accepted} of ${neighbours.length}`,
  );
}
const [mean, problem, seed] = [geometricMean(ratios), Math.min(...ratios), Math.min(...bySeed)].map((one) =>
  one.toFixed(2),
);
console.log(
  `\nThe geometric mean is ${mean}. The worst problem has ${problem}, and the worst seed ${seed}. The runs are in ${runs}.`,
);
