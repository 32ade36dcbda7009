// How many MiniZinc Challenge problems give three graded satisfiable instances within a minute, from their data alone.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { statusCounts } from '../../src/cli/run-progress.js';
import { runExperiment } from '../../src/experiment/index.js';
import { messageOf } from '../../src/support/errors.js';
import { drawnModels, EARLIER } from '../challenge/with-data.js';

const [PROBLEMS, COUNT] = [30, 3];

const command = new Command('samples-graded')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--only <list>', 'these problems, in place of the 30 with arrays whose names have the least SHA-256')
  .option(...EARLIER)
  .option('--solver <name>', 'the solver', 'chuffed')
  .option('--seed <n>', 'the seed of each run', Number, 1)
  .parse();
const { only, earlier, solver, seed } = command.opts<{
  only?: string;
  earlier?: boolean;
  solver: string;
  seed: number;
}>();
const models = await drawnModels(command.args[0], PROBLEMS, only, earlier);

const runs = mkdtempSync(join(tmpdir(), 'autoig-samples-'));
let reached = 0;
console.log('| problem | start-up | seconds | graded | statuses |\n|---|---|---|---|---|');
for (const { name, model, instances } of models) {
  const marks = [performance.now()];
  const experiment = {
    problem: model,
    solver,
    seed,
    minTime: 1,
    maxTime: 5,
    types: 'sat',
    count: COUNT,
    wallTime: 60,
    out: join(runs, name),
  } as const;
  const cells = await runExperiment(
    { ...experiment, from: [...instances] },
    { onEvent: ({ type }) => type === 'started' && marks.push(performance.now()) },
  ).then(
    ({ summary }) => [summary.accepted, statusCounts(summary)],
    (error: unknown) => [0, messageOf(error).replaceAll(/\s+/g, ' ').slice(0, 200)],
  );
  if (Number(cells[0]) >= COUNT) reached++;
  const [begun, started = begun] = marks;
  console.log(
    `| ${[name, ...[started - begun, performance.now() - started].map((span) => (span / 1000).toFixed(0)), ...cells].join(' | ')} |`,
  );
}
console.log(
  `\n${reached} of ${models.length} problems give ${COUNT} graded satisfiable instances within a minute. The runs are in ${runs}.`,
);
