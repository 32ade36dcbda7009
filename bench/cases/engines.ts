import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';

const command = new Command('engines')
  .description("Runs solvers on MiniZinc Challenge instances of the paper's five problems and checks their solutions.")
  .argument('<checkout>', 'a checkout of MiniZinc/mzn-challenge')
  .argument('[solvers...]', 'each a name, perhaps with flags', ['ortools', 'builtin', 'builtin-lns', 'chuffed'])
  .option('--seconds <limit>', 'for each run', '10')
  .option('--only <pattern>', 'the instances whose path matches', '')
  .option('--fixed', "follow the models' search annotations")
  .parse();
const [checkout, names] = command.processedArgs as [string, string[]];
const flags = command.opts<{ seconds: string; only: string; fixed?: boolean }>();

const INSTANCES = [
  '2014/mario/mario_easy_5.dzn',
  '2017/mario/mario_medium_1.dzn',
  '2020/racp/j30_26_2_1.0.dzn',
  '2021/carpet-cutting/mzn_rnd_test.01.dzn',
  '2019/lot-sizing/pigment15a.psp.dzn',
  '2020/collaborative-construction/46.dzn',
];
const limits = { seconds: Number(flags.seconds), memoryBytes: 4 * 2 ** 30 };

const runner = createRunner();
console.log(`| instance | ${names.join(' | ')} |\n|---|${'---|'.repeat(names.length)}`);
for (const instance of INSTANCES.filter((path) => new RegExp(flags.only).test(path))) {
  const instancePath = resolve(checkout, instance);
  const directory = join(instancePath, '..');
  const problem = await loadProblem(
    join(directory, readdirSync(directory).find((file) => file.endsWith('.mzn')) ?? ''),
  );
  const cells: string[] = [];
  for (const words of names) {
    const [name, ...solverFlags] = words.split(' ');
    const solver = await resolveSolver({ name, flags: solverFlags, freeSearch: !flags.fixed });
    const run = await runner.solve({ solver, problem, instancePath, seed: 1, limits });
    const { solution, objective, claim } = run;
    const check = solution && (await runner.check({ problem, instancePath, solution, objective, limits }));
    const found = check ? `${objective} at ${run.trace.at(-1)?.seconds.toFixed(1)} s` : 'no solution';
    const proof = claim === 'optimal' || claim === 'unsatisfiable' ? `, proved at ${run.seconds.toFixed(1)} s` : '';
    const doubt = check && check.verdict !== 'valid' ? ` (${check.verdict}: ${check.reason})` : '';
    cells.push(run.stop === 'error' ? `error: ${run.message}` : found + proof + doubt);
  }
  console.log(`| ${instance} | ${cells.join(' | ')} |`);
}
await runner.close();
