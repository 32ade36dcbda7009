// The yield and coverage of each strategy, with real solvers on the generators' full ranges.

import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { geometricMean } from 'simple-statistics';
import type { ExperimentInput } from '../../src/experiment/index.js';
import * as ownBuild from '../../src/experiment/index.js';
import { isRunDirectory, type Run, readRun, summarise } from '../../src/store/index.js';
import { runJobs } from '../../src/support/jobs.js';
import { type Sites, sitesOf } from '../experiment/grid.js';
import { modelsOf, PROBLEMS } from '../experiment/problems.js';
import { commonSpace, type Yield, yieldOf } from '../experiment/yields.js';
import { printHeader, printRow } from '../generation/harness.js';

const flags = new Command('strategies')
  .requiredOption('--out <directory>', 'keeps the runs; those that are finished are not repeated')
  .option('--cases <list>', 'problems, or PROBLEM:FAVOURED:BASE', PROBLEMS.join())
  .option('--strategies <list>', 'random before irace; guided:COVERAGE sets that key', 'random,guided,irace')
  .option('--seeds <list>', 'one run for each', '1,2,3')
  .option('--cpu-time <seconds>', 'of each run', '80')
  .option('--min-time <seconds>', 'the band starts here', '0.5')
  .option('--max-time <seconds>', 'the band ends here', '2')
  .option('--irace-budget <n>', 'what irace plans for, in place of a run of random')
  .option('--beside <checkout>', 'another built autoig, whose guided runs too, as "other"')
  .parse()
  .opts<
    Record<'out' | 'cases' | 'strategies' | 'seeds' | 'cpuTime' | 'minTime' | 'maxTime', string> & {
      iraceBudget?: string;
      beside?: string;
    }
  >();

const cases = flags.cases.split(',');
const strategies = [...flags.strategies.split(','), ...(flags.beside ? ['other'] : [])];
const seeds = flags.seeds.split(',').map(Number);
const cpuTime = Number(flags.cpuTime);
const folder = (...parts: readonly (string | number)[]): string =>
  join(flags.out, parts.join('-').replaceAll(':', '-'));

const spending = new Map<string, Promise<void>>();

/** One run on each core, each with one job, so that no run waits for a core and none counts idle time. */
async function onAllCores<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
  const queue = items.values();
  await runJobs({ jobs: availableParallelism(), next: () => queue.next().value, work });
}

async function spend(name: string, label: string, seed: number): Promise<void> {
  const out = folder(name, label, seed);
  const { runExperiment, resumeExperiment }: typeof ownBuild =
    label === 'other'
      ? await import(pathToFileURL(resolve(`${flags.beside}`, 'dist/experiment/index.js')).href)
      : ownBuild;
  const [strategy, coverage] = label === 'other' ? ['guided'] : label.split(':');
  const tuning = { strategy, ...(coverage && { coverage }) } as ExperimentInput;
  if (strategy === 'irace') await spending.get(folder(name, 'random', seed));
  const [problem, favoured, base] = name.split(':');
  // irace plans its races from its budget, so it gets about what the CPU time buys, which random sampling has shown.
  const budget =
    strategy === 'irace'
      ? Number(flags.iraceBudget ?? Math.ceil(1.25 * readRun(folder(name, 'random', seed)).evaluations.length))
      : 2000;
  const solvers: ExperimentInput = base ? { favoured, base } : { solver: 'chuffed' };
  const band = {
    minTime: flags.minTime,
    maxTime: flags.maxTime,
    generatorTime: flags.maxTime,
    confirm: false,
  };
  if (!isRunDirectory(out))
    await runExperiment({ ...modelsOf(problem), ...solvers, ...band, ...tuning, seed, budget, cpuTime, jobs: 1, out });
  for (let run = readRun(out); summarise(run).cpuSeconds < cpuTime; run = readRun(out)) {
    const needed = Math.ceil((1.25 * run.evaluations.length * cpuTime) / Math.max(1, summarise(run).cpuSeconds));
    const { ending } = await resumeExperiment(out, { budget: Math.max(run.budget, needed), cpuTime });
    if (ending === 'exhausted') break;
  }
  const { accepted, evaluations } = summarise(readRun(out));
  console.error(`${name} ${label} seed ${seed}: ${accepted} of ${evaluations}`);
}

// A host's speed drifts, so the runs that are compared follow each other.
await onAllCores(
  cases.flatMap((name) => seeds.flatMap((seed) => strategies.map((label) => ({ name, label, seed })))),
  ({ name, label, seed }) => {
    const spent = spend(name, label, seed);
    spending.set(folder(name, label, seed), spent);
    return spent;
  },
);

const sites = new Map<string, Sites>();
await onAllCores([...new Set(cases.map((name) => name.split(':')[0]))], async (problem) => {
  sites.set(problem, await sitesOf(problem, join(flags.out, `${problem}-sites.json`)));
});

const percent = (share: number): string => `${Math.round(100 * share)}%`;
printHeader(
  'case',
  'strategy',
  'accepted, by seed',
  'per CPU hour',
  'CPU time on accepted',
  'cells per CPU hour',
  'feature spread',
  'quarters of the band, %',
);
const comparisons: Readonly<Record<string, Yield>>[] = [];
for (const name of cases) {
  const runs = new Map<string, Run[]>(
    strategies.map((strategy) => [strategy, seeds.map((seed) => readRun(folder(name, strategy, seed)))]),
  );
  const space = commonSpace([...runs.values()].flat());
  const yields = [...runs].map(
    ([label, some]) => [label, yieldOf(some, space, sites.get(name.split(':')[0]) ?? [])] as const,
  );
  if (!name.includes(':')) comparisons.push(Object.fromEntries(yields));
  for (const [label, result] of yields) {
    printRow(
      name,
      label,
      result.accepted.join(', '),
      result.perCpuHour.toFixed(0),
      percent(result.usefulShare),
      result.cellsPerCpuHour.toFixed(0),
      result.featureSpread?.toFixed(2) ?? '–',
      result.quarters.map((share) => Math.round(100 * share)).join(' '),
    );
  }
}

console.log('\nGeometric means over the graded cases, and in brackets the least.');
const MEASURES = ['perCpuHour', 'usefulShare', 'cellsPerCpuHour', 'featureSpread'] as const;
printHeader('strategy', 'over', 'per CPU hour', 'CPU time on accepted', 'cells per CPU hour', 'feature spread');
for (const own of strategies.filter((label) => label.startsWith('guided'))) {
  for (const other of strategies.filter((label) => !label.startsWith('guided'))) {
    const cells = MEASURES.map((measure) => {
      const ratios = comparisons
        .map((yields) => (yields[own][measure] ?? Number.NaN) / (yields[other][measure] ?? Number.NaN))
        .filter(Number.isFinite);
      const counted = ratios.length < comparisons.length ? `, of ${ratios.length}` : '';
      return ratios.length === 0
        ? '–'
        : `${geometricMean(ratios).toFixed(2)} (${Math.min(...ratios).toFixed(2)}${counted})`;
    });
    printRow(own, other, ...cells);
  }
}
