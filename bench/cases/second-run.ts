import { join } from 'node:path';
import { Command } from 'commander';
import { sum } from 'simple-statistics';
import { Noise } from '../../src/evaluation/index.js';
import { startRun } from '../../src/experiment/run/start.js';
import { thisMachine } from '../../src/processes/machine.js';
import { bundledNames } from '../../src/settings/bundled.js';
import { checkLayer } from '../../src/settings/layer.js';
import { withPreset } from '../../src/settings/presets.js';
import { verify } from '../../src/verification/index.js';

const flags = new Command('second-run')
  .description('Runs presets with confirmation, then judges what they accepted once more.')
  .requiredOption('--out <directory>', 'keeps the runs')
  .option('--cases <list>', 'problems, or PROBLEM:FAVOURED:BASE', bundledNames().join())
  .option('--count <n>', 'accepted instances of each', '30')
  .option('--runs-per-instance <n>', 'of each run', '1')
  .option('--seed <n>', 'of each run', '1')
  .option('--other-seeds', 'gives the solvers other seeds the second time')
  .parse()
  .opts<Record<'out' | 'cases' | 'count' | 'runsPerInstance' | 'seed', string> & { otherSeeds?: boolean }>();

console.log('| case | noise | timed twice | inconclusive | yield lost | accepted again |\n|---|--:|--:|--:|--:|--:|');
for (const name of flags.cases.split(',')) {
  const [problem, favoured, base] = name.split(':');
  const out = join(flags.out, name.replaceAll(':', '-'));
  const solvers = base ? { goal: 'discriminating', favoured, base } : { goal: 'graded', solver: 'chuffed' };
  const numbers = {
    count: Number(flags.count),
    runsPerInstance: Number(flags.runsPerInstance),
    seed: Number(flags.seed),
  };
  const layer = checkLayer({ problem, ...solvers, ...numbers, out }, { directory: process.cwd() });
  const { run, summary } = await startRun(withPreset(layer, thisMachine().speed));
  const { kept, instances } = (await verify(out, flags.otherSeeds ? { seed: 2 } : {})).verification;

  // Without confirmation the same candidates would have cost no repeats, and the inconclusive ones would have counted.
  const repeats = run.evaluations.map(({ runs }) => runs.filter(({ repeat }) => repeat));
  const repeatSeconds = sum(
    repeats.flat().map(({ cpuSeconds, overheadCpuSeconds }) => cpuSeconds + overheadCpuSeconds),
  );
  const { inconclusive = 0 } = summary.statuses;
  const unconfirmed = (summary.accepted + inconclusive) / (summary.cpuSeconds - repeatSeconds);
  const lost = 1 - summary.accepted / summary.cpuSeconds / unconfirmed;
  const noise = new Noise();
  for (const { runs } of run.evaluations) noise.observe(runs);
  const percent = (share: number) => `${Math.round(100 * share)}%`;
  const twice = repeats.filter((runs) => runs.length > 0).length;
  console.log(
    `| ${[name, percent(noise.level), twice, inconclusive, percent(lost), `${kept} of ${instances.length}`].join(' | ')} |`,
  );
}
