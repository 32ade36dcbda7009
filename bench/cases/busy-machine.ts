import { join } from 'node:path';
import { Command } from 'commander';
import { geometricMean, quantile } from 'simple-statistics';
import { createExecutor } from '../../src/execution/index.js';
import { setUpGoal } from '../../src/experiment/goal.js';
import { runExperiment } from '../../src/experiment/index.js';
import type { Clock } from '../../src/processes/clock.js';
import { GuardedProcess } from '../../src/processes/guarded-process.js';
import { usableCores } from '../../src/processes/machine.js';
import { withScratch } from '../../src/processes/scratch.js';
import { readExperimentFile } from '../../src/settings/file.js';
import { DEFAULTS, resolveExperiment } from '../../src/settings/resolve.js';
import { readRun } from '../../src/store/index.js';
import { runJobs } from '../../src/support/jobs.js';

const command = new Command('busy-machine')
  .description('Compares verdicts on an idle machine with those beside busy processes, each in a session of its own.')
  .argument('<run>', 'a graded run, whose first candidates are the fixed set')
  .option('--busy <n>', 'processes', '6')
  .option('--instances <n>', 'in the fixed set', '24')
  .option('--clocks <list>', 'to try beside them', 'net,wall')
  .option('--solver <solver>', "in place of the run's")
  .parse();
const flags = command.opts<Record<'busy' | 'instances' | 'clocks', string> & { solver?: string }>();
const TRIVIAL = {
  problem: 'mario',
  parameters: { nHouses: { range: [5, 7] as [number, number] } },
  budget: 16,
  strategy: 'random',
} as const;

const run = readRun(command.args[0]);
const stored = resolveExperiment(readExperimentFile(join(run.directory, 'experiment.yaml')));
const solver = flags.solver ? { name: flags.solver } : stored.solver;
const { goal, problem } = await setUpGoal({ ...stored, solver }, stored.problem, {});
const fixedSet = run.evaluations.filter(({ instance }) => instance).slice(0, Number(flags.instances));

async function judge(clock: Clock) {
  const executor = createExecutor({ kind: 'local', directory: run.directory });
  const verdicts: { status: string; seconds?: number; censored?: boolean }[] = [];
  const queue = fixedSet.entries();
  await runJobs({
    jobs: usableCores(),
    next: () => queue.next().value,
    async work([index, { instance = '', seed }]) {
      const request = {
        goal,
        problem,
        instancePath: join(run.directory, instance),
        seed,
        memoryBytes: DEFAULTS.memory,
        clock,
      };
      verdicts[index] = await executor.evaluate(instance, request);
    },
  });
  await executor.close();
  return verdicts;
}

function trivialRun(minTime: number, clock: Clock) {
  return withScratch(async (folder) => {
    let warned = false;
    const { run: made, summary } = await runExperiment(
      { ...TRIVIAL, solver, minTime, maxTime: 10, clock, out: join(folder, 'run') },
      {
        onEvent(event) {
          if (event.type === 'warning' && event.message.includes('busy')) warned = true;
        },
      },
    );
    return { ...summary, warned, times: made.evaluations.flatMap(({ seconds }) => seconds ?? []) };
  });
}

const idle = await judge('net');

/** Two cells of the table. */
function beside(verdicts: typeof idle): string {
  const same = verdicts.filter(({ status }, index) => status === idle[index].status).length;
  const ratios = verdicts.flatMap(({ seconds, censored }, index) =>
    seconds && !censored && !idle[index].censored ? [seconds / Number(idle[index].seconds)] : [],
  );
  return `${same} of ${idle.length} | ${ratios.length > 0 ? geometricMean(ratios).toFixed(2) : ''}`;
}

const minTime = 2 * quantile((await trivialRun(5, 'wall')).times, 0.5);
console.log(
  `The trivial instances get a minTime of ${minTime.toFixed(2)} s, twice their median on the idle machine.\n`,
);
console.log(
  '| clock | trivial instances accepted | warned | verdicts as when idle | time over idle time |\n|---|--:|---|--:|--:|',
);
console.log(`| net, idle again | | | ${beside(await judge('net'))} |`);

const busy = Array.from(
  { length: Number(flags.busy) },
  () => new GuardedProcess({ file: process.execPath, args: ['-e', 'for (;;);'] }, ['ignore', 'ignore', 'ignore']),
);
try {
  for (const clock of flags.clocks.split(',') as Clock[]) {
    const { accepted, evaluations, warned } = await trivialRun(minTime, clock);
    console.log(
      `| ${clock} | ${accepted} of ${evaluations} | ${warned ? 'yes' : 'no'} | ${beside(await judge(clock))} |`,
    );
  }
} finally {
  for (const each of busy) each.kill();
}
