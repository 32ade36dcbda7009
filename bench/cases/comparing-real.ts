// The verdicts of `compare` with real solvers: a solver against itself, two builds, or two models.
import { join } from 'node:path';
import { Command } from 'commander';
import { compare } from '../../src/index.js';
import { printHeader, printRow } from '../generation/harness.js';

const command = new Command('comparing-real')
  .argument('<first>', 'a solver')
  .argument('[second]', 'another solver (default: the same)')
  .requiredOption('--problem <name|file>', 'the model')
  .option('--against <file>', 'another model')
  .option('--from <data>', 'its samples')
  .option('--generator <file>', 'or its generator')
  .requiredOption('--out <directory>', 'keeps the runs')
  .option('--seeds <list>', 'one run for each', '1,2,3')
  .option('--wall-time <time>', 'of each run', '90s')
  .option('--jobs <n>', 'of each run', Number, 2)
  .parse();
const { seeds, out, ...keys } = command.opts<
  Record<'problem' | 'out' | 'seeds' | 'wallTime', string> & {
    against?: string;
    from?: string;
    generator?: string;
    jobs: number;
  }
>();
const [first, second = first] = command.args;

printHeader('seed', 'verdict', 'seconds', 'ratio', 'interval', 'instances timed', 'extreme instances', 'regions');
for (const seed of seeds.split(',').map(Number)) {
  const { comparison, runs } = await compare({ ...keys, first, second, seed, out: join(out, String(seed)) });
  const [{ overall, tried, regions }] = comparison.problems;
  printRow(
    seed,
    comparison.verdict,
    Math.round(runs[0].summary.wallSeconds),
    overall?.ratio ?? '',
    overall?.interval?.join(' to ') ?? '',
    overall?.instances ?? 0,
    tried.extreme,
    regions.map(({ slower, rule }) => `${slower}: ${rule}`).join('; '),
  );
}
