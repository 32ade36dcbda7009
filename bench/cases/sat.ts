// The embedded SAT solver beside Picat, on the smallest instance of MiniZinc Challenge problems.
import { Command } from 'commander';
import { hasProof, solveAndCheck } from '../../src/evaluation/index.js';
import { sha256 } from '../../src/support/files.js';
import { runJobs } from '../../src/support/jobs.js';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';
import { modelsWithData } from '../challenge/with-data.js';

const command = new Command('sat')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .argument('[solvers...]', 'names or files', ['sat', 'picat'])
  .option('--count <n>', 'problems of 2018 to 2021, those whose names have the least SHA-256 first', Number, 20)
  .option('--skip <n>', 'pass over this many of them', Number, 0)
  .option('--only <list>', 'just these problems')
  .option('--seconds <n>', 'the limit of each run', Number, 30)
  .option('--jobs <n>', 'problems at once', Number, 2)
  .parse();
const [checkout, names] = command.processedArgs as [string, string[]];
const { count, skip, only, seconds, jobs } = command.opts<{
  count: number;
  skip: number;
  only?: string;
  seconds: number;
  jobs: number;
}>();
const models = modelsWithData(checkout, only)
  .sort((a, b) => (sha256(a.name) < sha256(b.name) ? -1 : 1))
  .slice(skip, skip + count);
const solvers = await Promise.all(names.map((name) => resolveSolver({ name })));
const proofs = solvers.map(() => 0);
let [compared, disagreements] = [0, 0];

console.log(`| problem | ${names.join(' | ')} |\n|---|${'---|'.repeat(names.length)}`);
const runners = Array.from({ length: jobs }, createRunner);
await runJobs({
  jobs,
  next: () => models.shift(),
  async work({ name, model, instances: [instancePath] }) {
    const runner = runners.pop() as (typeof runners)[number];
    const problem = await loadProblem(model, undefined, instancePath);
    const [cells, answers]: string[][] = [[], []];
    for (const [at, solver] of solvers.entries()) {
      const { run, faults } = await solveAndCheck(
        { solver, problem, instancePath, seed: 1, seconds, memoryBytes: 4 * 2 ** 30 },
        runner,
      );
      const isDone =
        faults.length === 0 &&
        (hasProof(problem.sense, run) || (problem.sense === 'satisfy' && run.claim === 'satisfiable'));
      const answer = String(run.objective ?? run.claim);
      if (isDone) [proofs[at], answers[answers.length]] = [proofs[at] + 1, answer];
      cells.push(
        faults[0]?.reason.replaceAll(/\s+/g, ' ').slice(0, 160) ??
          `${answer}, ${isDone ? `proved in ${run.seconds.toFixed(1)} s` : run.stop}`,
      );
    }
    if (answers.length > 1) compared++;
    if (new Set(answers).size > 1) disagreements++;
    console.log(`| ${name} | ${cells.join(' | ')} |`);
    runners.push(runner);
  },
});
await Promise.all(runners.map((runner) => runner.close()));
console.log(`\nProofs within ${seconds} s: ${names.map((name, at) => `${name} ${proofs[at]}`).join(', ')}.`);
console.log(`Of ${compared} instances that several proved, they disagree on ${disagreements}.`);
