import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { mean, median } from 'simple-statistics';
import { ProcessTree } from '../../src/processes/process-tree.js';
import { packagePath } from '../../src/support/package.js';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';

// Solves one instance again and again with one seed, and shows what a solve costs outside its timed part, whether the
// first timed solve is as fast as later ones, whether a second core is used, and whether memory grows.
// Memory is that of this script and all its children.
const { values } = parseArgs({
  options: {
    solvers: { type: 'string', default: 'embedded:chuffed,embedded:ortools,builtin' },
    problem: { type: 'string', default: packagePath('bench', 'targets', 'queens.mzn') },
    data: { type: 'string', default: packagePath('bench', 'targets', 'queens.dzn') },
    solves: { type: 'string', default: '12' },
    seconds: { type: 'string', default: '1' },
  },
});

const limits = { seconds: Number(values.seconds), memoryBytes: 2 ** 31 };
const instance = { problem: await loadProblem(values.problem), instancePath: resolve(values.data) };
const columns = [
  'solver',
  'warm-up CPU s',
  'first timed s',
  'later timed s',
  'timed CPU/wall',
  'CPU s around a solve',
  'CPU s of a check',
  'MiB at 1/4',
  'MiB at end',
];
console.log(`| ${columns.join(' | ')} |\n|${'---|'.repeat(columns.length)}`);

for (const name of values.solvers.split(',')) {
  const solver = await resolveSolver({ name });
  const runner = createRunner();
  const rounds = [];
  for (let round = 0; round < Number(values.solves); round++) {
    const run = await runner.solve({ ...instance, solver, seed: 1, limits });
    if (run.stop === 'error') throw new Error(run.message);
    const { solution, objective } = run;
    const checkLimits = { ...limits, seconds: 60 };
    const check = solution && (await runner.check({ ...instance, solution, objective, limits: checkLimits }));
    const mebibytes = new ProcessTree('no process has this mark', process.pid).measure() / 2 ** 20;
    rounds.push({ ...run, output: '', checkCpuSeconds: check ? check.cpuSeconds : 0, mebibytes });
  }
  await runner.close();
  const later = rounds.slice(Math.floor(rounds.length / 4));
  const figures = [
    rounds[0].overheadCpuSeconds,
    rounds[0].seconds,
    median(later.map((run) => run.seconds)),
    mean(later.map((run) => run.cpuSeconds / run.seconds)),
    median(later.map((run) => run.overheadCpuSeconds)),
    median(later.map((run) => run.checkCpuSeconds)),
  ].map((figure) => figure.toFixed(3));
  const memory = [later[0], later[later.length - 1]].map(({ mebibytes }) => mebibytes.toFixed(0));
  console.log(`| ${[name, ...figures, ...memory].join(' | ')} |`);
}
