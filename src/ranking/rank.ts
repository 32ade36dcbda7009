// Section 6.2 of the AutoIG paper: every solver on a combined set of instances.

import { join, resolve } from 'node:path';
import { assertSlurmInstalled } from '../execution/index.js';
import { type BatchOptions, type Perform, runBatch } from '../experiment/batch.js';
import { assertSameBuilds, changedBuilds, type MixBuilds } from '../experiment/builds.js';
import { changedSpeed, timingCaveats } from '../experiment/caveats.js';
import { groupBy } from '../instance/numbers.js';
import { thisMachine } from '../processes/machine.js';
import { defaultJobs } from '../settings/resolve.js';
import { assertModelsUnchanged, assertVacant, createDirectory, freshDirectory, writeFault } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { withParameterFile } from '../targets/index.js';
import { faultContext, faultFolder, judge } from './judge.js';
import { draftPlan, isSamePlan, loadProblems, type RankSettings as PlanSettings, savePlan } from './plan.js';
import { type Ranking, writeRanking } from './ranking.js';
import { buildsOf, hasJournal, keyOf, type Place, type Plan, type Result, readRankingJournal } from './records.js';
import { recordedBuild, resolveSolvers } from './solvers.js';

export type RankSettings = PlanSettings & MixBuilds;

/** The settings that decide which runs a ranking holds, with their flags. */
const FIXED = {
  solvers: '--solvers',
  problem: '--problem',
  data: '--data',
  sample: '--sample',
  maxTime: '--max-time',
  memory: '--memory',
  clock: '--clock',
  seed: '--seed',
  out: '--out',
} as const;

/**
 * Ranks solvers on runs and data files. An earlier ranking's directory, as the only input or as `out` with the same
 * settings, is continued and scored again. An abort rejects, and keeps every finished solver run.
 */
export async function rankSolvers(
  inputs: readonly string[],
  settings: RankSettings,
  options: BatchOptions = {},
): Promise<{ directory: string; ranking: Ranking }> {
  const directory = await prepareDirectory(inputs, settings, options);
  return runBatch(directory, options, () => {
    const journal = readRankingJournal(directory);
    const { plan, results } = journal;
    const { preferences, seed } = plan;
    const executor = settings.executor ?? preferences.executor ?? 'local';
    const sameExecutor = executor === (preferences.executor ?? 'local');
    const jobs = settings.jobs ?? (sameExecutor ? preferences.jobs : undefined) ?? defaultJobs(executor);
    return {
      executor,
      jobs,
      slurm: { ...preferences.slurm, ...settings.slurm },
      clock: plan.clock,
      journal,
      // Solvers take turns on each instance, so that a change in the machine's load falls on all alike.
      tasks: inTurns(plan.instances).flatMap((instance) => plan.solvers.map((_, solver) => ({ instance, solver }))),
      keyOf,
      prepare: () => prepareRuns(directory, journal, { ...settings, executor, jobs }, options),
      finish() {
        const { scoring = preferences.scoring, wholeSeconds = preferences.wholeSeconds } = settings;
        const ranking = judge(plan, results, { scoring, wholeSeconds, seed }, (place, fault) =>
          writeFault(join(directory, faultFolder(place)), fault, faultContext(directory, plan, place)),
        );
        writeRanking(directory, ranking);
        return { directory, ranking };
      },
    };
  });
}

/** The places of the instances, with their sources taking turns, so that a ranking that is cut short favours none. */
function inTurns(instances: Plan['instances']): number[] {
  const bySource = groupBy([...instances.keys()], (place) => instances[place].source);
  return [...bySource.values()]
    .flatMap((places) => [...places.entries()])
    .sort(([turn], [otherTurn]) => turn - otherTurn)
    .map(([, place]) => place);
}

async function prepareDirectory(
  inputs: readonly string[],
  settings: RankSettings,
  options: BatchOptions,
): Promise<string> {
  if (inputs.length === 1 && hasJournal(inputs[0])) {
    const fixed = Object.entries(FIXED).find(([key]) => settings[key as keyof typeof FIXED] !== undefined);
    if (!fixed) return resolve(inputs[0]);
    throw new InputError(`this ranking has started, so ${fixed[1]} cannot change`, { file: inputs[0] });
  }
  const { out } = settings;
  const started = out !== undefined && hasJournal(out);
  if (out !== undefined && !started) assertVacant(out);
  if (!started && settings.executor === 'slurm') assertSlurmInstalled();
  const named = settings.solvers?.map(withParameterFile);
  for (const note of named?.flatMap(({ notes }) => notes) ?? []) options.onWarning?.(note);
  const draft = await draftPlan(inputs, { ...settings, solvers: named?.map(({ choice }) => choice) }, options);
  const directory = resolve(out ?? freshDirectory('ranking'));
  if (!started) createDirectory(directory, (folder) => savePlan(folder, draft));
  else if (!isSamePlan(draft, readRankingJournal(directory).plan, settings.clock)) {
    const reason = 'a ranking with other solvers, instances or limits is already here. Choose another --out.';
    throw new InputError(reason, { file: directory });
  }
  return directory;
}

async function prepareRuns(
  directory: string,
  { plan, results }: { readonly plan: Plan; readonly results: readonly Result[] },
  settings: RankSettings,
  { signal, onWarning }: BatchOptions,
): Promise<Perform<Place, Result>> {
  assertModelsUnchanged(directory, plan.files);
  const solvers = await resolveSolvers(plan.solvers.map(({ choice, label }) => ({ ...choice, label })));
  const latest = buildsOf(plan, results).map((builds) => builds.at(-1));
  if (!settings.mixBuilds) assertSameBuilds(latest, solvers, directory);
  const caveats = timingCaveats(solvers, settings);
  if (settings.executor === 'local') caveats.push(...changedSpeed(plan.machine, thisMachine(plan.clock)));
  for (const caveat of new Set([...caveats, ...changedBuilds(latest, solvers)])) onWarning?.(caveat);
  const problems = await loadProblems(directory, plan, signal);

  return async (place, executor, halt) => {
    const { problem, seed } = plan.instances[place.instance];
    const context = faultContext(directory, plan, place);
    const { instancePath, memoryBytes } = context;
    const limits = { seconds: plan.limitSeconds, memoryBytes, clock: plan.clock };
    const request = { solver: solvers[place.solver], problem: problems[problem], instancePath, seed, ...limits };
    const { faults, ...checked } = await executor.solve(keyOf(place), request, halt);
    const fault = faults.at(0);
    const isPlanned = request.solver.fingerprint === plan.solvers[place.solver].fingerprint;
    const build = isPlanned ? undefined : recordedBuild(request.solver);
    return {
      result: { type: 'run', ...place, ...checked, build, fault: fault && { kind: fault.kind, reason: fault.reason } },
      faults: fault && [{ folder: faultFolder(place), fault, context }],
      runs: [checked.run],
    };
  };
}
