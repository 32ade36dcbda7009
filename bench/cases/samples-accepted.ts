// How many MiniZinc Challenge problems give new instances with `generate --from`, and satisfiable ones.
import { join } from 'node:path';
import { Command } from 'commander';
import { betterThan } from '../../src/evaluation/index.js';
import { generate } from '../../src/experiment/generate.js';
import { withScratch } from '../../src/processes/scratch.js';
import { messageOf } from '../../src/support/errors.js';
import { runJobs } from '../../src/support/jobs.js';
import { createRunner, loadProblem, resolveSolver } from '../../src/targets/index.js';
import type { ChallengeModel } from '../challenge/problems.js';
import { EARLIER, modelsWithData } from '../challenge/with-data.js';

const COUNT = 20;
/** So many of the instances, smallest first, are solved until one has a solution. */
const TRIED = 6;
const LIMITS = { seconds: 5, memoryBytes: 4 * 2 ** 30 };

const command = new Command('samples-accepted')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--only <list>', 'just these problems')
  .option(...EARLIER)
  .option('--jobs <n>', 'problems at once', Number, 2)
  .parse();
const { only, earlier, jobs } = command.opts<{ only?: string; earlier?: boolean; jobs: number }>();
const models = modelsWithData(command.args[0], only, earlier);
const solver = await resolveSolver({ name: 'chuffed' });
const totals = { problems: models.length, accepted: 0, satisfiable: 0 };

async function measure({ model, instances: from }: ChallengeModel, folder: string): Promise<string[]> {
  const notes: string[] = [];
  const { instances, failure } = await generate({
    problem: model,
    from: [...from],
    count: COUNT,
    out: join(folder, 'new'),
    onNote: (note) => notes.push(note),
  });
  const [problem, runner] = [await loadProblem(model), createRunner()];
  const answers: string[] = [];
  try {
    for (const { file } of instances
      .toSorted((a, b) => a.text.length - b.text.length || a.text.localeCompare(b.text))
      .slice(0, TRIED)) {
      const run = await runner.solve({
        solver,
        problem,
        instancePath: file as string,
        seed: 1,
        limits: LIMITS,
        stopAtObjective: betterThan(problem.sense),
      });
      answers.push(run.trace.length > 0 ? 'satisfiable' : run.stop === 'error' ? 'error' : run.claim);
      if (run.trace.length > 0) break;
    }
  } finally {
    await runner.close();
  }
  if (new Set(instances.map(({ text }) => text)).size === COUNT) totals.accepted++;
  if (answers.includes('satisfiable')) totals.satisfiable++;
  return [
    String(instances.length),
    answers.join(', '),
    [...notes.slice(1), failure?.status, failure?.reason].filter(Boolean).join(' '),
  ];
}

console.log('| problem | seconds | instances | Chuffed | notes |\n|---|---|---|---|---|');
await runJobs({
  jobs,
  next: () => models.shift(),
  async work(model) {
    const started = performance.now();
    const cells = await withScratch((folder) => measure(model, folder)).catch((error: unknown) => [
      '0',
      '',
      messageOf(error),
    ]);
    const seconds = ((performance.now() - started) / 1000).toFixed(0);
    console.log(
      `| ${[model.name, seconds, ...cells].map((cell) => cell.replaceAll(/\s+/g, ' ').slice(0, 400)).join(' | ')} |`,
    );
  },
});
console.log(
  `\nOf ${totals.problems} problems, ${totals.accepted} give ${COUNT} accepted instances and ${totals.satisfiable} a satisfiable one.`,
);
