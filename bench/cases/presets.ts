// What the bare command `autoig graded --solver NAME` finds for each solver.
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { withScratch } from '../../src/processes/scratch.js';
import { acceptedOf, readRun } from '../../src/store/index.js';
import { packagePath } from '../../src/support/package.js';
import { printHeader, printRow } from '../generation/harness.js';

const flags = new Command('presets')
  .option('--solvers <list>', 'as `graded` takes them', 'chuffed,gecode,highs,ortools,sat,builtin,picat')
  .option('--seeds <list>', 'one run for each', '1')
  .option('--count <n>', "stop at this many instances, and not at the preset's own rules")
  .parse()
  .opts<{ solvers: string; seeds: string; count?: string }>();

printHeader('solver', 'seed', 'accepted', 'evaluations', 'the whole command', 'tasks in the instances');
for (const solver of flags.solvers.split(',')) {
  for (const seed of flags.seeds.split(',')) {
    await withScratch(async (folder) => {
      const out = join(folder, 'run');
      const stop = flags.count ? ['--count', flags.count, '--wall-time', '2m'] : [];
      const words = ['graded', '--solver', solver, '--seed', seed, '--out', out, ...stop];
      const { durationMs } = await execa(process.execPath, [packagePath('bin/autoig.js'), ...words]);
      const run = readRun(out);
      const sizes = acceptedOf(run).map(({ configuration }) => Number(configuration.nTasks));
      const range = sizes.length > 0 ? `${Math.min(...sizes)} to ${Math.max(...sizes)}` : '';
      printRow(solver, seed, sizes.length, run.evaluations.length, `${Math.round(durationMs / 1000)} s`, range);
    });
  }
}
