import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { execaSync } from 'execa';
import { geometricMean } from 'simple-statistics';
import { minionExecutable, statistic } from '../solver/minion.js';
import { golombRuler, steelMill } from '../solver/models.js';

interface Case {
  readonly name: string;
  /** A file under Minion's `benchmarks`, or the text of one. */
  readonly source: string | (() => string);
  readonly allSolutions?: boolean;
  /** For searches too long to finish, where both solvers walk the same tree. */
  readonly nodeLimit?: number;
}

const CASES: readonly Case[] = [
  { name: 'BIBD, line 9', source: 'Bibd/bibdline9' },
  { name: 'BIBD, line 11', source: 'Bibd/bibdline11' },
  { name: 'BIBD, line 10, watched', source: 'Bibd/bibdline10watched' },
  { name: 'Golomb, 10 marks', source: () => golombRuler(10) },
  { name: 'Golomb, 11 marks', source: () => golombRuler(11), nodeLimit: 1_000_000 },
  { name: 'steel mill, 20 orders', source: () => steelMill(20, 8, 2), nodeLimit: 5_000_000 },
  { name: 'solitaire 5', source: 'solitaire/solitaire_benchmark_5' },
  { name: 'solitaire 6', source: 'solitaire/solitaire_benchmark_6' },
  { name: 'quasigroup 9, element', source: 'Quasigroup/qg-element-7-9', allSolutions: true },
  { name: 'quasigroup 9, watchelement', source: 'Quasigroup/qg-watchelement-7-9', allSolutions: true },
  { name: 'quasigroup 10, watchelement', source: 'Quasigroup/qg-watchelement-7-10', nodeLimit: 150_000 },
  { name: 'quasigroup 12, clauses', source: 'SAT/qg7-12watched', nodeLimit: 80_000 },
  { name: 'graceful K5, table', source: 'graceful/k5p2_table', allSolutions: true },
  { name: 'graceful K6, table', source: 'graceful/k6p2_table', nodeLimit: 80_000 },
  { name: 'graceful K6, simple', source: 'graceful/k6p2_simple', nodeLimit: 1_500_000 },
];

const command = new Command('search')
  .description('Runs the built-in solver and Minion on the same files. Times are CPU seconds of the whole process.')
  .argument('<checkout>', "Minion's source tree")
  .option('--minion <executable>', 'a release build; default: build/minion in the checkout')
  .option('--only <pattern>', 'the cases whose names match', '')
  .parse();
const [checkout] = command.args;
const flags = command.opts<{ minion?: string; only: string }>();
const minion = minionExecutable(checkout, flags.minion) ?? command.error('No Minion found; name one with --minion.');
const ours = fileURLToPath(new URL('../solver/solve-file.mjs', import.meta.url));

function measure(program: string, args: readonly string[]) {
  const { stdout } = execaSync(program, args);
  return {
    seconds: statistic(stdout, 'Total Time') + statistic(stdout, 'Total System Time'),
    mebibytes: statistic(stdout, 'Maximum RSS \\(kB\\)') / 1024,
    nodes: statistic(stdout, 'Total Nodes'),
    solutions: statistic(stdout, 'Solutions Found'),
  };
}

const scratch = mkdtempSync(join(tmpdir(), 'autoig-search-'));
const ratios: number[] = [];
try {
  console.log('| case | nodes | Minion nodes | seconds | Minion seconds | ratio | MiB | Minion MiB |');
  console.log('|---|--:|--:|--:|--:|--:|--:|--:|');
  for (const { name, source, allSolutions, nodeLimit } of CASES.filter(({ name }) =>
    new RegExp(flags.only).test(name),
  )) {
    const file =
      typeof source === 'string' ? join(checkout, 'benchmarks', `${source}.minion`) : join(scratch, 'case.minion');
    if (typeof source !== 'string') writeFileSync(file, source());
    const limits = [...(allSolutions ? ['-findallsols'] : []), ...(nodeLimit ? ['-nodelimit', String(nodeLimit)] : [])];
    const theirs = measure(minion, [file, '-noprintsols', ...limits]);
    const mine = measure(process.execPath, [ours, file, ...limits]);
    if (!nodeLimit && mine.solutions !== theirs.solutions) {
      throw new Error(`${name}: ${mine.solutions} solutions against Minion's ${theirs.solutions}`);
    }
    const ratio = mine.seconds / theirs.seconds;
    if (theirs.seconds >= 1) ratios.push(ratio);
    const times = [mine.seconds, theirs.seconds, ratio].map((value) => value.toFixed(2));
    const memory = [mine.mebibytes, theirs.mebibytes].map(Math.round);
    const label = name + (allSolutions ? ', all solutions' : nodeLimit ? ', node limit' : '');
    console.log(`| ${[label, mine.nodes, theirs.nodes, ...times, ...memory].join(' | ')} |`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
if (ratios.length > 0) {
  const summary = `geometric mean ${geometricMean(ratios).toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`;
  console.log(`\nRatio over the ${ratios.length} cases that take Minion a second or more: ${summary}.`);
}
