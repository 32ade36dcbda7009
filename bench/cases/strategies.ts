// Distinct accepted instances per CPU hour of each strategy, with real solvers on the generators' full ranges.

import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { geometricMean } from 'simple-statistics';
import { type ExperimentInput, resumeExperiment, runExperiment } from '../../src/experiment/index.js';
import type { Strategy } from '../../src/racing/tuner.js';
import { bundledNames } from '../../src/settings/bundled.js';
import { isRunDirectory, type Run, readRun, summarise } from '../../src/store/index.js';
import { runJobs } from '../../src/support/jobs.js';
import { commonSpace, type Yield, yieldOf } from '../experiment/yields.js';

const flags = new Command('strategies')
  .requiredOption('--out <directory>', 'keeps the runs; those that are finished are not repeated')
  .option('--cases <list>', 'problems, or PROBLEM:FAVOURED:BASE', [...bundledNames(), 'racp:chuffed:ortools'].join())
  .option('--strategies <list>', 'irace needs random before it', 'random,irace,guided')
  .option('--seeds <list>', 'one run for each', '1,2,3')
  .option('--cpu-time <seconds>', 'of each run', '90')
  .option('--min-time <seconds>', 'the band starts here', '0.5')
  .option('--max-time <seconds>', 'the band ends here', '2')
  .parse()
  .opts<Record<'out' | 'cases' | 'strategies' | 'seeds' | 'cpuTime' | 'minTime' | 'maxTime', string>>();

const cases = flags.cases.split(',');
const strategies = flags.strategies.split(',') as Strategy[];
const seeds = flags.seeds.split(',').map(Number);
const cpuTime = Number(flags.cpuTime);
const folder = (...parts: readonly (string | number)[]): string =>
  join(flags.out, parts.join('-').replaceAll(':', '-'));

/** One run on each core, each with one job, so that no run waits for a core and none counts idle time. */
async function onAllCores<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
  const queue = items.values();
  await runJobs({ jobs: availableParallelism(), next: () => queue.next().value, work });
}

async function spend(name: string, strategy: Strategy, seed: number): Promise<void> {
  const out = folder(name, strategy, seed);
  const [problem, favoured, base] = name.split(':');
  // irace plans its races from its budget, so it gets about what the CPU time buys, which random sampling has shown.
  const budget =
    strategy === 'irace' ? Math.ceil(1.25 * readRun(folder(name, 'random', seed)).evaluations.length) : 2000;
  const solvers: ExperimentInput = base ? { favoured, base } : { solver: 'chuffed' };
  const band = {
    minTime: flags.minTime,
    maxTime: flags.maxTime,
    generatorTime: flags.maxTime,
    confirm: false,
    clock: 'wall' as const,
  };
  if (!isRunDirectory(out))
    await runExperiment({ problem, ...solvers, ...band, strategy, seed, budget, cpuTime, jobs: 1, out });
  for (let run = readRun(out); summarise(run).cpuSeconds < cpuTime; run = readRun(out)) {
    const needed = Math.ceil((1.25 * run.evaluations.length * cpuTime) / Math.max(1, summarise(run).cpuSeconds));
    const { ending } = await resumeExperiment(out, { budget: Math.max(run.budget, needed), cpuTime });
    if (ending === 'exhausted') break;
  }
  const { accepted, evaluations } = summarise(readRun(out));
  console.error(`${name} ${strategy} seed ${seed}: ${accepted} of ${evaluations}`);
}

const groups = strategies.flatMap((strategy) => cases.map((name) => ({ name, strategy })));
await onAllCores(
  groups.flatMap((group) => seeds.map((seed) => ({ ...group, seed }))),
  ({ name, strategy, seed }) => spend(name, strategy, seed),
);

const runs = new Map(
  groups.map((group): [typeof group, Run[]] => [
    group,
    seeds.map((seed) => readRun(folder(group.name, group.strategy, seed))),
  ]),
);

console.log(
  '| case | strategy | accepted, by seed | per CPU hour | CPU time on accepted | band spread | feature spread |',
);
console.log('|---|---|--:|--:|--:|--:|--:|');
const comparisons: Partial<Record<Strategy, Yield>>[] = [];
for (const name of cases) {
  const own = [...runs].filter(([group]) => group.name === name);
  const space = commonSpace(own.flatMap(([, some]) => some));
  const yields = own.map(([{ strategy }, some]) => [strategy, yieldOf(some, space)] as const);
  if (!name.includes(':')) comparisons.push(Object.fromEntries(yields));
  for (const [strategy, result] of yields) {
    const cells = [
      name,
      strategy,
      result.accepted.join(', '),
      result.perCpuHour.toFixed(0),
      `${Math.round(100 * result.usefulShare)}%`,
      result.bandSpread?.toFixed(2),
      result.featureSpread?.toFixed(2),
    ];
    console.log(`| ${cells.map((cell) => cell ?? '–').join(' | ')} |`);
  }
}

console.log();
for (const measure of ['perCpuHour', 'bandSpread', 'featureSpread'] as const) {
  const ratios = comparisons.flatMap(({ guided, irace }) =>
    guided?.[measure] !== undefined && irace?.[measure] ? [guided[measure] / irace[measure]] : [],
  );
  if (ratios.length === 0) continue;
  const summary = `geometric mean ${geometricMean(ratios).toFixed(2)}, least ${Math.min(...ratios).toFixed(2)}`;
  console.log(`guided / irace, ${measure}: ${summary} (${ratios.length} graded cases where irace has a value)`);
}
