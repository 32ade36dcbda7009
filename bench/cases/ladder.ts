// How many MiniZinc Challenge problems fill a ladder of 12 steps from 0.4 to 12 s within seven minutes, from their data alone.
import { existsSync, mkdtempSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { mean } from 'simple-statistics';
import { runExperiment } from '../../src/experiment/index.js';
import { LADDER_FOLDER, LADDER_TABLE } from '../../src/store/ladder-folder.js';
import { messageOf } from '../../src/support/errors.js';
import type { ChallengeModel } from '../challenge/problems.js';
import { drawnModels, EARLIER } from '../challenge/with-data.js';

const PROBLEMS = 10;
const LADDER = { ladder: 12, minTime: 0.4, maxTime: 12 };
/** The limit includes reading the samples and warming the solver. */
const LIMIT_SECONDS = 420;
const MOST_RATIO = 2;

const command = new Command('ladder')
  .argument('<challenge>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--only <list>', `these problems, in place of the ${PROBLEMS} with arrays whose names have the least SHA-256`)
  .option(...EARLIER)
  .option('--solver <name>', 'the solver', 'embedded:chuffed')
  .option('--jobs <n>', 'evaluations at once', Number, 2)
  .option('--seed <n>', 'the seed of each run', Number, 1)
  .parse();
const { only, earlier, ...settings } = command.opts<{
  only?: string;
  earlier?: boolean;
  solver: string;
  jobs: number;
  seed: number;
}>();
const runs = mkdtempSync(join(tmpdir(), 'autoig-ladder-'));

/** It judges the files that a user would get, and not the run's own summary. */
function inspect(folder: string): { steps: number; ratio: number; toyBytes?: number } {
  if (!existsSync(folder)) return { steps: 0, ratio: 1 };
  const [header, ...rows] = readFileSync(join(folder, LADDER_TABLE), 'utf8').trim().split('\n');
  const times = rows.map((row) => Number(row.split(',')[header.split(',').indexOf('seconds')]));
  const toy = readdirSync(folder).find((name) => name.includes('-toy.'));
  return {
    steps: times.length,
    ratio: Math.max(1, ...times.slice(1).map((seconds, before) => seconds / times[before])),
    toyBytes: toy === undefined ? undefined : statSync(join(folder, toy)).size,
  };
}

async function measure({ name, model, instances }: ChallengeModel): Promise<boolean> {
  const out = join(runs, name);
  const startedMs = performance.now();
  const loads: number[] = [];
  const { evaluations, ending } = await runExperiment(
    { ...LADDER, ...settings, problem: model, from: [...instances], out },
    { signal: AbortSignal.timeout(1000 * LIMIT_SECONDS), onEvent: () => loads.push(loadavg()[0]) },
  ).then(
    ({ summary, ending }) => ({ evaluations: summary.evaluations, ending }),
    (error: unknown) => ({ evaluations: 0, ending: messageOf(error).replaceAll(/\s+/g, ' ').slice(0, 200) }),
  );
  const seconds = (performance.now() - startedMs) / 1000;
  const { steps, ratio, toyBytes = 'none' } = inspect(join(out, LADDER_FOLDER));
  const load = mean([...loads, loadavg()[0]]).toFixed(1);
  console.log(
    `| ${[name, steps, seconds.toFixed(0), ratio.toFixed(2), evaluations, toyBytes, load, ending].join(' | ')} |`,
  );
  return steps === LADDER.ladder && ratio <= MOST_RATIO;
}

const models = await drawnModels(command.args[0], PROBLEMS, only, earlier);
console.log(`The runs are in ${runs}. The problems are ${models.map(({ name }) => name).join(', ')}.\n`);
console.log('| problem | steps | seconds | largest ratio | evaluations | bytes of the toy | mean load | ending |');
console.log(`|${'---|'.repeat(8)}`);
let filled = 0;
for (const model of models) filled += Number(await measure(model));
console.log(`\n${filled} of ${models.length} ladders are full, with no step over ${MOST_RATIO} times the one before.`);
