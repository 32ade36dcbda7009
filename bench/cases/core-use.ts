// How busy the cores were in finished runs, and how much of their CPU time was not the solvers' own.
import { basename } from 'node:path';
import { Command } from 'commander';
import { sum } from 'simple-statistics';
import { type Evaluation, readRun, summarise } from '../../src/store/index.js';

const directories = new Command('core-use').argument('<run...>', 'local runs that were never resumed').parse().args;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function overhead(evaluations: readonly Evaluation[]): number {
  const solving = sum(evaluations.flatMap(({ runs }) => runs.map(({ cpuSeconds }) => cpuSeconds)));
  return 1 - solving / sum(evaluations.map(({ cpuSeconds }) => cpuSeconds));
}

console.log(
  '| run | wall time | evaluations | accepted | flattening, of their time | cores in use | overhead | overhead, solves of 1 s or more |',
);
console.log('|---|--:|--:|--:|--:|--:|--:|--:|');
for (const run of directories.map(readRun)) {
  const { evaluations, accepted, cpuSeconds, wallSeconds } = summarise(run);
  const kept = run.evaluations.flatMap(({ instance, runs }) => (instance?.startsWith('instances/') ? runs : []));
  const cells = [
    basename(run.directory),
    `${wallSeconds.toFixed(0)} s`,
    evaluations,
    accepted,
    percent(sum(kept.map(({ flatteningSeconds = 0 }) => flatteningSeconds)) / sum(kept.map(({ seconds }) => seconds))),
    percent(cpuSeconds / wallSeconds / (run.header.experiment.jobs ?? 1)),
    percent(overhead(run.evaluations)),
    percent(overhead(run.evaluations.filter(({ runs }) => runs.some(({ seconds }) => seconds >= 1)))),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
