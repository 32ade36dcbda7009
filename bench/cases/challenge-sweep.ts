import { appendFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Command } from 'commander';
import { type RunRecord, refutation } from '../../src/evaluation/index.js';
import { createExecutor, type Executor } from '../../src/execution/index.js';
import { withScratch } from '../../src/processes/scratch.js';
import { messageOf } from '../../src/support/errors.js';
import { runJobs } from '../../src/support/jobs.js';
import { loadProblem, resolveSolver, validateInstance } from '../../src/targets/index.js';
import { type ChallengeModel, challengeModels } from '../challenge/problems.js';

const command = new Command('challenge-sweep')
  .description(
    'Runs the smallest instance of every distinct Challenge model of 2012 to 2021 briefly, and lists the faults.',
  )
  .argument('<checkout>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--solvers <names>', 'separated by commas', 'embedded:chuffed,embedded:gecode,embedded:ortools,builtin')
  .option('--seconds <limit>', 'for each run', '2.5')
  .option('--longest <limit>', 'for a second run, when flattening took most of the first', '12')
  .option('--only <pattern>', 'the models whose year/name matches', '')
  .option('--jobs <n>', 'models at a time', '2')
  .option('--log <file>', 'gets a line of JSON for each run')
  .parse();
const flags = command.opts<Record<'solvers' | 'seconds' | 'longest' | 'only' | 'jobs', string> & { log?: string }>();
const [FIRST_YEAR, LAST_YEAR] = [2012, 2021];

const models = challengeModels(resolve(command.args[0]), FIRST_YEAR, LAST_YEAR).filter(({ name }) =>
  new RegExp(flags.only).test(name),
);
const solvers = await Promise.all(flags.solvers.split(',').map((name) => resolveSolver({ name })));
const counts = solvers.map(() => ({
  checked: 0,
  unsatisfiable: 0,
  searching: 0,
  flattening: 0,
  refused: 0,
  faults: 0,
}));
const findings: string[] = [];
const illFormed: string[] = [];

async function sweep({ name, model, instances }: ChallengeModel, executor: Executor, noData: string) {
  const problem = await loadProblem(model);
  const request = { problem, instancePath: instances[0] ?? noData, seed: 1, memoryBytes: 2 ** 32 };
  const label = `${name} ${basename(instances[0] ?? model)}`;
  const results = [];
  let seconds = Number(flags.seconds);
  for (const solver of solvers) {
    let result = await executor.solve(label, { ...request, solver, seconds });
    const { stop, flatteningSeconds = seconds } = result.run;
    if (results.length === 0 && stop === 'time-limit' && flatteningSeconds > seconds / 2) {
      seconds = Math.min(Number(flags.longest), result.run.flatteningSeconds ? 2 * seconds : Infinity);
      result = await executor.solve(label, { ...request, solver, seconds });
    }
    results.push(result);
  }
  const refusal =
    results.every(({ run }) => run.stop === 'error') && (await validateInstance(problem, request.instancePath));
  if (refusal) return void illFormed.push(`${label}: ${refusal}`);
  const witnesses: RunRecord[] = results.map(({ run }) => run).filter(({ check }) => check === 'valid');
  for (const [index, { run, faults }] of results.entries()) {
    const reason =
      faults[0]?.reason ?? witnesses.map((witness) => refutation(problem.sense, run, witness)).find(Boolean);
    const answer = run.check ? 'checked' : run.claim === 'unsatisfiable' ? run.claim : undefined;
    const fault = reason && (/ cannot take /.test(reason) ? 'refused' : 'faults');
    counts[index][fault || answer || (run.flatteningSeconds === undefined ? 'flattening' : 'searching')]++;
    if (reason) findings.push(`${label}, ${run.solver}: ${reason.split('\n').slice(0, 4).join(' | ')}`);
    if (flags.log) appendFileSync(flags.log, `${JSON.stringify({ label, reason, ...run, trace: undefined })}\n`);
  }
}

await withScratch(async (scratch) => {
  const noData = join(scratch, 'none.dzn');
  writeFileSync(noData, '');
  const queue = models.values();
  const executor = createExecutor({ kind: 'local', directory: scratch });
  await runJobs({
    jobs: Number(flags.jobs),
    next: () => queue.next().value,
    async work(model) {
      console.error(model.name);
      await sweep(model, executor, noData).catch((error) => findings.push(`${model.name}: ${messageOf(error)}`));
    },
  });
  await executor.close();
});

console.log(`${models.length} models, of which MiniZinc itself refuses ${illFormed.length}\n${illFormed.join('\n')}\n`);
console.log(
  '| solver | solution checked | unsatisfiable | no answer in time | still flattening | refused by name | faults |',
);
console.log(`|${'---|'.repeat(7)}`);
for (const [index, { label }] of solvers.entries())
  console.log(`| ${[label, ...Object.values(counts[index])].join(' | ')} |`);
console.log(`\n${findings.sort().join('\n')}`);
