// The instances that short runs find, over those of another build of autoig.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { geometricMean, mean, median, sum } from 'simple-statistics';
import type { ExperimentInput } from '../../src/experiment/index.js';
import { readRun } from '../../src/store/index.js';
import { packagePath } from '../../src/support/package.js';
import { modelsWithData } from '../challenge/with-data.js';
import { modelsOf, PHASE_TRANSITIONS, PROBLEMS } from '../experiment/problems.js';
import { type Inputs, WarmBuild } from '../experiment/warm-build.js';
import { commonSpace, yieldOf } from '../experiment/yields.js';
import { printHeader, printRow } from '../generation/harness.js';

/** By the SHA-256 of their names, the first problems of 2018 to 2021 with arrays on which 0fcc4ff's first seed found anything. */
const SAMPLED = [
  '2020/gbac',
  '2019/accap',
  '2018/concert-hall-cap',
  '2021/perfect_square',
  '2021/wmsmc-int',
  '2021/mapping',
  '2021/vrp-submission',
  '2020/sdn-chain',
  '2020/cable_tree_wiring',
  '2018/seat-moving',
];
const PAIRS = ['mario:sat:chuffed', 'lot-sizing:ortools:chuffed', 'racp:chuffed:gecode'];
const SETTINGS = { minTime: 0.5, maxTime: 2, generatorTime: 2, confirm: false, jobs: 1, budget: 2000 };
const CPU_SECONDS: Readonly<Record<string, number>> = { phase: 30, samples: 20, pairs: 30, bundled: 20 };

const command = new Command('yield-beside')
  .argument('<other>', 'another built checkout of autoig')
  .requiredOption('--out <directory>', 'keeps the runs; those that are finished are not repeated')
  .option('--groups <list>', 'the kinds of case', Object.keys(CPU_SECONDS).join())
  .option('--challenge <checkout>', 'of MiniZinc/mzn-challenge, for the group "samples"')
  .option('--only <list>', 'these cases of the groups')
  .option('--seeds <list>', 'one run of each build for each', '1,2,3,4,5,6')
  .option('--cpu-time <seconds>', "of each run, in place of its group's", Number)
  .option('--builds <list>', 'run only "own" or only "other", and print no table', 'own,other')
  .parse();
const flags = command.opts<
  Record<'out' | 'groups' | 'seeds' | 'builds', string> & { challenge?: string; only?: string; cpuTime?: number }
>();
const seeds = flags.seeds.split(',').map(Number);
const builds = Object.entries({ own: packagePath(), other: command.args[0] })
  .filter(([side]) => flags.builds.split(',').includes(side))
  .map(([side, checkout]) => ({ side, build: new WarmBuild(checkout) }));

interface Case {
  /** A problem, or PROBLEM:FAVOURED:BASE. */
  readonly name: string;
  readonly inputs: Inputs;
}

function casesOf(group: string): Case[] {
  if (group === 'samples') return sampledCases();
  const bundled = PROBLEMS.filter((name) => !PHASE_TRANSITIONS.includes(name));
  const names = { phase: PHASE_TRANSITIONS, pairs: PAIRS, bundled }[group] ?? command.error(`no group ${group}`);
  return names.map((name) => ({ name, inputs: modelsOf(name.split(':')[0]) }));
}

function sampledCases(): Case[] {
  const challenge = flags.challenge ?? command.error('the group "samples" needs --challenge');
  return modelsWithData(challenge, SAMPLED.join()).map(({ name, model, instances }) => ({
    name,
    inputs: { problem: model, from: [...instances] },
  }));
}

const folderOf = (name: string, side: string, seed: number): string =>
  join(flags.out, side, `${name.replaceAll(/[:/]/g, '-')}-${seed}`);

/** A host's speed drifts, so the runs that are compared follow each other. */
async function runCase({ name, inputs }: Case, cpuTime: number): Promise<void> {
  const [, favoured, base] = name.split(':');
  const solvers = base ? { favoured, base } : { solver: 'chuffed' };
  const rehearsed = new Set<string>();
  for (const seed of seeds) {
    for (const { side, build } of builds) {
      const out = folderOf(name, side, seed);
      if (existsSync(join(out, 'finished'))) continue;
      const run = (more: ExperimentInput): Promise<void> => {
        rmSync(out, { recursive: true, force: true });
        return build.run(inputs, { ...SETTINGS, ...solvers, cpuTime, seed, out, ...more });
      };
      // Otherwise the first seed would pay for warming the solvers up.
      if (!rehearsed.has(side)) await run({ budget: 3, strategy: 'random', seed: 0 });
      rehearsed.add(side);
      await run({});
      writeFileSync(join(out, 'finished'), '');
      const { accepted, evaluations } = yieldOf([readRun(out)], new Map(), []);
      console.error(`${name} ${side} seed ${seed}: ${accepted} of ${evaluations}`);
    }
  }
  await Promise.all(builds.map(({ build }) => build.closeSource()));
}

function printGroup(group: string, cases: readonly Case[]): void {
  const [yieldRatios, spreadRatios]: number[][] = [[], []];
  const stalls = [0, 0];
  printHeader(group, 'accepted, by seed', "the other's", 'yield', 'CPU time on accepted', 'feature spread');
  for (const { name } of cases) {
    const runs = builds.map(({ side }) => seeds.map((seed) => readRun(folderOf(name, side, seed))));
    const space = commonSpace(runs.flat());
    const both = runs.map((some) => yieldOf(some, space, []));
    const [own, other] = both;
    // One instance is added to each side, so that a build that found nothing has a ratio.
    const [ownRate, otherRate] = both.map(({ accepted, cpuSeconds }) => (sum([...accepted]) + 1) / cpuSeconds);
    yieldRatios.push(ownRate / otherRate);
    const spread = (own.featureSpread ?? Number.NaN) / (other.featureSpread ?? Number.NaN);
    if (spread > 0 && spread < Infinity) spreadRatios.push(spread);
    for (const [side, { accepted }] of both.entries())
      stalls[side] += accepted.filter((count) => count < median([...accepted]) / 2).length;
    printRow(
      name,
      ...both.map(({ accepted }) => accepted.join(', ')),
      (ownRate / otherRate).toFixed(2),
      both.map(({ usefulShare }) => `${Math.round(100 * usefulShare)}%`).join(' and '),
      Number.isFinite(spread) ? spread.toFixed(2) : '–',
    );
  }
  console.log(
    `\nThe geometric mean of the yields is ${geometricMean(yieldRatios).toFixed(2)}, and the least is ${Math.min(...yieldRatios).toFixed(2)}.`,
    spreadRatios.length > 0 ? `The mean of the spreads is ${mean(spreadRatios).toFixed(2)}.` : '',
    `Of ${cases.length * seeds.length} runs, ${stalls[0]} gave less than half their case's median; for the other build, ${stalls[1]}.\n`,
  );
}

try {
  for (const group of flags.groups.split(',')) {
    const cases = casesOf(group).filter(({ name }) => flags.only?.split(',').includes(name) ?? true);
    for (const one of cases) await runCase(one, flags.cpuTime ?? CPU_SECONDS[group]);
    if (builds.length === 2 && cases.length > 0) printGroup(group, cases);
  }
} finally {
  await Promise.all(builds.map(({ build }) => build.close()));
}
