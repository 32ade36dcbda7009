// Whether `compare` gives the right verdict: on stand-in solvers, in simulation or as real processes.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { median } from 'simple-statistics';
import { type Comparison, comparisonOf } from '../../src/comparison/result.js';
import { type ExperimentInput, type RunOptions, runExperiment } from '../../src/experiment/index.js';
import { runJobs } from '../../src/support/jobs.js';
import { packagePath } from '../../src/support/package.js';
import { CHANGES, standIns } from '../comparing/changes.js';
import { simulated } from '../comparing/simulation.js';
import { printHeader, printRow } from '../generation/harness.js';

const JOBS = 2;

/** Each is a change, the deviation of a log time between seeds, and whether a simulated machine is busy. */
const SCENARIOS = {
  itself: { change: 'none', seedNoise: 0 },
  'itself-seeds': { change: 'none', seedNoise: 0.7 },
  'itself-busy': { change: 'none', seedNoise: 0, isBusy: true },
  uniform: { change: 'uniform', seedNoise: 0.1 },
  'uniform-seeds': { change: 'uniform', seedNoise: 0.3 },
  capacity: { change: 'capacity', seedNoise: 0.1 },
  deadline: { change: 'deadline', seedNoise: 0.1 },
} as const;
type Name = keyof typeof SCENARIOS;

const flags = new Command('comparing')
  .option('--scenarios <list>', `of ${Object.keys(SCENARIOS).join(', ')}`, Object.keys(SCENARIOS).join())
  .option('--seeds <n>', 'runs of each', Number, 100)
  .option('--first-seed <n>', 'the seed of the first run', Number, 1)
  .option('--seconds <n>', `of each run, which has ${JOBS} jobs`, Number, 90)
  .option('--processes', 'run the stand-ins as real processes, which sleep')
  .option('--at-once <n>', 'runs at the same time', Number, 1)
  .option('--keep', 'keep the runs')
  .parse()
  .opts<
    { scenarios: string; processes?: boolean; keep?: boolean } & Record<
      'seeds' | 'firstSeed' | 'seconds' | 'atOnce',
      number
    >
  >();
// A simulated run would spend nearly all its time waiting for the disk.
const folder = mkdtempSync(
  join(!flags.processes && existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'autoig-comparing-'),
);

async function compare(name: Name, seed: number): Promise<{ comparison: Comparison; seconds: number }> {
  const scenario = SCENARIOS[name];
  const [first, second] = standIns(scenario.change, scenario.seedNoise).map((standIn: Record<string, string>) => {
    const file = join(folder, `${name}-${seed}-${standIn.name}.yaml`);
    writeFileSync(file, standIn.text);
    return file;
  });
  const limits: ExperimentInput = flags.processes ? { wallTime: flags.seconds } : { cpuTime: JOBS * flags.seconds };
  const generator = packagePath('bench/comparing/orders.essence');
  const out = join(folder, `${name}-${seed}`);
  const options: RunOptions = flags.processes ? {} : simulated(scenario);
  const { run, summary } = await runExperiment({ generator, first, second, jobs: JOBS, seed, out, ...limits }, options);
  const comparison = comparisonOf([run], out);
  if (!flags.keep) rmSync(out, { recursive: true });
  return { comparison, seconds: flags.processes ? summary.wallSeconds : summary.cpuSeconds / JOBS };
}

printHeader(
  'scenario',
  'right verdict',
  'right feature',
  'interval holds the true ratio',
  'median seconds',
  'seeds that miss',
);
for (const name of flags.scenarios.split(',') as Name[]) {
  const { verdict, factor, ...change } = CHANGES[SCENARIOS[name].change];
  const feature = 'feature' in change ? change.feature : undefined;
  const seeds = Array.from({ length: flags.seeds }, (_, at) => flags.firstSeed + at);
  const results: { seed: number; comparison: Comparison; seconds: number }[] = [];
  await runJobs({
    jobs: flags.atOnce,
    next: () => seeds.shift(),
    work: async (seed) => void results.push({ seed, ...(await compare(name, seed)) }),
  });
  const namesFeature = ({ problems: [{ regions }] }: Comparison) =>
    regions.length === 1 && regions[0].conditions[0].feature === feature;
  // Starting a stand-in takes as long on both sides, so the true ratio of a slowdown is a little less than its factor.
  const holdsRatio = ({ overall }: Comparison) =>
    !overall?.interval || (overall.interval[0] <= factor({}) && factor({}) ** 0.9 <= overall.interval[1]);
  const share = (holds: (comparison: Comparison) => boolean) =>
    `${results.filter(({ comparison }) => holds(comparison)).length} of ${results.length}`;
  const misses = results.filter(
    ({ comparison }) => comparison.verdict !== verdict || (feature && !namesFeature(comparison)),
  );
  printRow(
    name,
    share((comparison) => comparison.verdict === verdict),
    feature ? share(namesFeature) : '',
    feature ? '' : share(holdsRatio),
    Math.round(median(results.map(({ seconds }) => seconds))),
    misses.map(({ seed }) => seed).join(', '),
  );
}
if (flags.keep) console.log(`\nThe runs are in ${folder}.`);
else rmSync(folder, { recursive: true });
