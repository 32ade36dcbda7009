// How busy each strategy keeps the cores when times are heavy-tailed, in virtual time, and what the tuner itself costs.
import { Command } from 'commander';
import { mean } from 'simple-statistics';
import { createTuner, STRATEGIES, type Strategy } from '../../src/racing/index.js';
import { makeLandscape } from '../racing/landscapes.js';
import { simulate } from '../racing/simulate.js';
import { printTable, seedsUpTo } from '../racing/table.js';

const flags = new Command('racing-cores')
  .option('--jobs <list>', 'trials at once', '2,64')
  .option('--families <list>', 'of simulated problems', 'steep,phase,bimodal')
  .option('--seeds <n>', 'problems of each family', '1')
  .option('--budget <n>', 'evaluations', '2000')
  .parse()
  .opts<Record<'jobs' | 'families' | 'seeds' | 'budget', string>>();
const budget = Number(flags.budget);

function measure(strategy: Strategy, jobs: number): (string | number)[] {
  const before = process.cpuUsage();
  const runs = flags.families.split(',').flatMap((name) =>
    seedsUpTo(flags.seeds).map((seed) => {
      const landscape = makeLandscape(name, { min: 10, max: 1200 }, seed);
      return simulate(createTuner(strategy, { ...landscape.options, budget, seed }), landscape, jobs);
    }),
  );
  const milliseconds = process.cpuUsage(before).user / 1000 / runs.length / budget;
  const inUse = (share: (run: (typeof runs)[number]) => number) => `${(100 * mean(runs.map(share))).toFixed(1)}%`;
  const perHour = runs.map(
    ({ finished, wallSeconds }) => (3600 * finished.filter(({ outcome }) => outcome.accepted).length) / wallSeconds,
  );
  return [
    strategy,
    jobs,
    inUse(({ cpuSeconds, wallSeconds }) => cpuSeconds / wallSeconds / jobs),
    inUse(({ busyUntilLastStart }) => busyUntilLastStart),
    mean(perHour).toFixed(0),
    milliseconds.toFixed(2),
  ];
}

printTable(
  ['strategy', 'jobs', 'cores in use', 'until the last trial starts', 'accepted per wall hour', 'CPU ms per trial'],
  STRATEGIES.flatMap((strategy) => flags.jobs.split(',').map((jobs) => measure(strategy, Number(jobs)))),
);
