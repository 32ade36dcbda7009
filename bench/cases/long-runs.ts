// Time and peak memory of run, resume and report as a run grows, with a simulated generator and solver.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { packagePath } from '../../src/support/package.js';

const { sizes, strategy } = new Command('long-runs')
  .option('--sizes <list>', 'numbers of evaluations', '5000,10000,20000')
  .option('--strategy <name>', 'the tuner', 'guided')
  .parse()
  .opts<{ sizes: string; strategy: string }>();

console.log('| evaluations | run | resume | report |\n|--:|--:|--:|--:|');
for (const budget of sizes.split(',').map(Number)) {
  const folder = mkdtempSync(join(tmpdir(), 'autoig-bench-'));
  const [problem, generator, out] = ['problem.essence', 'generator.essence', 'run'].map((name) => join(folder, name));
  writeFileSync(problem, 'given n, serial : int\nfind x : bool\n');
  writeFileSync(generator, '');
  const settings = JSON.stringify({ problem, generator, out, budget, strategy, solver: 'chuffed', jobs: 4 });
  const cells = [String(budget)];
  for (const step of ['run', 'resume', 'report']) {
    cells.push((await execa('node', [packagePath('bench/experiment/long-run-step.js'), step, settings])).stdout);
  }
  console.log(`| ${cells.join(' | ')} |`);
  rmSync(folder, { recursive: true });
}
