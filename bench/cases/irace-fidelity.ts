// Our irace beside the R package: the share of evaluations that succeed, and the true cost of the best configuration.
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { execa } from 'execa';
import { mean, sampleVariance } from 'simple-statistics';
import { type Configuration, race, type Strategy } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';
import { TESTBEDS } from '../racing/fidelity.js';
import { printTable, seedsUpTo } from '../racing/table.js';

const flags = new Command('irace-fidelity')
  .option('--rscript <path>', 'an Rscript that has the irace package', 'Rscript')
  .option('--budget <n>', 'evaluations', '500')
  .option('--seeds <n>', 'runs on each landscape', '20')
  .parse()
  .opts<Record<'rscript' | 'budget' | 'seeds', string>>();

interface Result {
  readonly successRate: number;
  readonly bestCost: number;
}

async function theirs(name: string): Promise<Result[]> {
  const script = fileURLToPath(new URL('../racing/fidelity.R', import.meta.url));
  const { stdout } = await execa(flags.rscript, [script, name, flags.budget, flags.seeds], { lines: true });
  return stdout.map((line) => {
    const [successes, count, ...best] = line.trim().split(' ').map(Number);
    return { successRate: successes / count, bestCost: TESTBEDS[name].expectedCost(best) };
  });
}

function ours(name: string, strategy: Strategy): Promise<Result[]> {
  const { parameters, cost, expectedCost } = TESTBEDS[name];
  const valuesOf = (configuration: Configuration) => parameters.map(({ name }) => Number(configuration[name]));
  const run = async (seed: number): Promise<Result> => {
    const random = seededRandom(seed, name);
    const { elites, evaluations } = await race({
      space: { parameters },
      budget: Number(flags.budget),
      seed,
      strategy,
      evaluate: ({ configuration }) => cost(valuesOf(configuration), random),
    });
    const successes = evaluations.filter(({ outcome }) => outcome.penalty < 0).length;
    return { successRate: successes / evaluations.length, bestCost: expectedCost(valuesOf(elites[0])) };
  };
  return Promise.all(seedsUpTo(flags.seeds).map(run));
}

const squaredError = (values: number[]) => sampleVariance(values) / values.length;
const rows: string[][] = [];
for (const name of Object.keys(TESTBEDS)) {
  const results = [await theirs(name), await ours(name, 'irace'), await ours(name, 'random')];
  for (const [measure, label] of [
    ['successRate', 'share of successes'],
    ['bestCost', 'cost of the best'],
  ] as const) {
    const samples = results.map((some) => some.map((result) => result[measure]));
    const [r, own] = samples;
    rows.push([
      `${name}, ${label}`,
      ...samples.map((values) => `${mean(values).toFixed(3)} ± ${Math.sqrt(squaredError(values)).toFixed(3)}`),
      ((mean(own) - mean(r)) / Math.sqrt(squaredError(own) + squaredError(r))).toFixed(1),
    ]);
  }
}
printTable(['landscape', 'R irace', '`irace`', '`random`', '`irace` − R, in standard errors'], rows);
