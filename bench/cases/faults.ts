import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { startRuns } from '../../src/experiment/each-problem.js';
import { membersText } from '../../src/experiment/findings/shrinking.js';
import { repeatFault } from '../../src/experiment/repeat.js';
import { startRun } from '../../src/experiment/run/start.js';
import { checkLayer } from '../../src/settings/layer.js';
import type { ExperimentInput } from '../../src/settings/schema.js';
import { parseDuration } from '../../src/settings/units.js';
import { type Finding, readFindings, triedBy } from '../../src/store/findings.js';
import { problemName, type Run } from '../../src/store/index.js';
import { messageOf } from '../../src/support/errors.js';
import { createRunner } from '../../src/targets/index.js';
import { challengeModels } from '../challenge/problems.js';

const flags = new Command('faults')
  .description('Fuzzes solvers with known faults, and solvers that should have none.')
  .requiredOption('--out <directory>', 'keeps the runs')
  .option(
    '--cases <list>',
    'of open-shop, old-release, planted, right and challenge',
    'open-shop,old-release,planted,right',
  )
  .option('--chuffed <msc>', 'a native Chuffed 0.13.2')
  .option('--old-chuffed <msc>', 'a native Chuffed 0.11.0')
  .option('--right <list>', 'the solvers that should have no finding', 'builtin,builtin-lns,sat,embedded:ortools')
  .option('--right-time <time>', 'for all of them together', '30m')
  .option('--wall-time <time>', 'of each other run', '2m')
  .option('--challenge <folder>', 'a checkout of MiniZinc/mzn-challenge')
  .option('--models <pattern>', 'of the Challenge, by names such as 2020/is', '')
  .option('--budget <n>', 'evaluations on each model of the Challenge', '10')
  .option('--seeds <list>', 'each case runs once with each', '1')
  .parse()
  .opts<
    Record<'out' | 'cases' | 'right' | 'rightTime' | 'wallTime' | 'seeds' | 'models' | 'budget', string> &
      Record<'chuffed' | 'oldChuffed' | 'challenge', string | undefined>
  >();

const inFaults = (path: string) => fileURLToPath(new URL(`../faults/${path}`, import.meta.url));
const onModel = (name: string) => ({ problem: inFaults(`${name}/model.mzn`), from: inFaults(`${name}/data`) });

function required(path: string | undefined, flag: string): string {
  if (path === undefined) throw new Error(`this case needs ${flag}`);
  return path;
}

type Remark = (finding: Finding) => Promise<string>;

/** Prints a row for a run, and one below it for each of its findings. */
async function show(name: string, run: Run, remark?: Remark) {
  const findings = readFindings(run.directory);
  console.log(`| ${name} | ${triedBy(run).instances} | ${findings.length} | | | |`);
  for (const finding of findings) {
    const { symptom, traits, members, evaluations, isMinimal } = finding;
    const met = run.evaluations.find(({ id }) => id === evaluations[0])?.elapsedSeconds ?? 0;
    const size = `${membersText(members)}${isMinimal ? '' : ' (not fully shrunk)'}`;
    const words = [symptom, ...traits, await remark?.(finding)].filter(Boolean).join('; ');
    console.log(`| | | | ${Math.round(met)} s | ${size} | ${words} |`);
  }
}

async function measure(name: string, keys: ExperimentInput, remark?: Remark) {
  for (const seed of flags.seeds.split(',').map(Number)) {
    const out = join(flags.out, `${name}-${seed}`.replaceAll(/[^\w-]/g, '-'));
    const layer = checkLayer(
      { goal: 'faulty', wallTime: flags.wallTime, jobs: 1, ...keys, seed, out },
      { directory: process.cwd() },
    );
    for (const { run } of (await startRuns(layer)).results) {
      const problem = keys.problem ? '' : ` on ${problemName(run.header.experiment)}`;
      await show(`${name}${problem}, seed ${seed}`, run, remark);
    }
  }
}

const CASES: Readonly<Record<string, () => Promise<void>>> = {
  'open-shop': () => measure('open-shop', { solver: required(flags.chuffed, '--chuffed'), ...onModel('open-shop') }),

  async 'old-release'() {
    const [solver, later] = [required(flags.oldChuffed, '--old-chuffed'), required(flags.chuffed, '--chuffed')];
    const remark = async ({ folder }: Finding) =>
      `in the later release: ${(await repeatFault(folder, { solver: later })).outcome}`;
    for (const model of ['open-shop', 'trades', 'shifts', 'colouring'])
      await measure(`old-release ${model}`, { solver, ...onModel(model) }, remark);
  },

  planted: () => measure('planted', { solver: inFaults('knapsack/solver.yaml'), ...onModel('knapsack') }),

  async right() {
    const solvers = flags.right.split(',');
    const wallTime = (parseDuration(flags.rightTime) ?? Number.NaN) / solvers.length;
    for (const solver of solvers) await measure(solver, { solver, wallTime });
  },

  /** The solvers take turns, and each model has its two smallest data files as samples. */
  async challenge() {
    const solvers = flags.right.split(',');
    const models = challengeModels(required(flags.challenge, '--challenge'), 2012, 2021).filter(
      ({ name, instances }) => instances.length > 0 && new RegExp(flags.models).test(name),
    );
    const runner = createRunner();
    for (const [at, { name, model, instances }] of models.entries()) {
      const solver = solvers[at % solvers.length];
      const [out, budget] = [join(flags.out, name.replace('/', '-')), Number(flags.budget)];
      const keys = {
        solver,
        problem: model,
        from: instances.slice(0, 2),
        budget,
        wallTime: flags.wallTime,
        jobs: 1,
        out,
      };
      const layer = checkLayer({ goal: 'faulty', ...keys }, { directory: process.cwd() });
      await startRun(layer, {}, runner).then(
        ({ run }) => show(`${solver} on ${name}`, run),
        (error: unknown) => console.log(`| ${solver} on ${name} | | | | | ${messageOf(error).split('\n')[0]} |`),
      );
    }
    await runner.close();
  },
};

mkdirSync(flags.out, { recursive: true });
console.log('| case | instances | findings | first met after | members | what |\n|---|--:|--:|--:|---|---|');
for (const name of flags.cases.split(',')) {
  if (!Object.hasOwn(CASES, name)) throw new Error(`there is no case ${name}`);
  await CASES[name]();
}
