// The share of satisfiable instances from `generate --from`, without and with `--types sat`.

import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command } from 'commander';
import { generate } from '../../src/experiment/generate.js';
import { withScratch } from '../../src/processes/scratch.js';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';

const command = new Command('samples-satisfiable')
  .argument('<folder...>', 'each holds one model, and its samples beside it or in data/; a rules.mzn is ignored')
  .option('--count <n>', 'instances of each kind', Number, 10)
  .option('--seed <n>', 'for generate', Number, 1)
  .option('--solver <name>', 'the referee', 'chuffed')
  .option('--seconds <n>', "the referee's time for each instance", Number, 3)
  .parse();
const options = command.opts<{ count: number; seed: number; solver: string; seconds: number }>();
const { count, seed, seconds } = options;
const [runner, solver] = [createRunner(), await resolveSolver({ name: options.solver })];

/** The referee's verdicts, the instances that autoig has a solution for, and the seconds that generating took. */
async function measure(model: string, from: string[], types: 'all' | 'sat', out: string): Promise<string[]> {
  let known = '';
  const onNote = (note: string) => (known = /^A solution is known for (\d+)/.exec(note)?.[1] ?? known);
  const started = performance.now();
  const { instances } = await generate({ problem: model, from, types, count, seed, out, onNote });
  const elapsed = (performance.now() - started) / 1000;
  const problem = await loadProblem(model, undefined, instances[0]?.file);
  const tally = [0, 0, 0];
  for (const { file = '' } of instances) {
    const limits = { seconds, memoryBytes: 2 ** 32 };
    const { claim } = await runner.solve({ solver, problem, instancePath: file, seed: 1, limits });
    tally[claim === 'satisfiable' || claim === 'optimal' ? 0 : claim === 'unsatisfiable' ? 1 : 2]++;
  }
  return [tally.join(' / '), ...(types === 'sat' ? [known] : []), elapsed.toFixed(0)];
}

console.log('| problem | sat / unsat / undecided | seconds | with `--types sat` | solution known | seconds |');
console.log('|---|--:|--:|--:|--:|--:|');
try {
  for (const folder of command.args.map((one) => resolve(one))) {
    const names = readdirSync(folder);
    const model = names.find((name) => /\.(mzn|essence)$/.test(name) && !name.startsWith('rules.'));
    if (!model) throw new Error(`${folder} holds no model.`);
    const samples = names.includes('data') ? ['data'] : names.filter((name) => /\.(dzn|json|param)$/.test(name));
    const from = samples.map((name) => join(folder, name));
    const cells = [basename(folder)];
    for (const types of ['all', 'sat'] as const)
      cells.push(...(await withScratch((out) => measure(join(folder, model), from, types, out))));
    console.log(`| ${cells.join(' | ')} |`);
  }
} finally {
  await runner.close();
}
