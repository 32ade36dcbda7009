// Section 6.2 of the AutoIG paper: every solver on a combined set of instances.

import { join, resolve } from 'node:path';
import { assertSlurmInstalled, createExecutor, type Executor, type ExecutorOptions } from '../execution/index.js';
import { changedBuilds, changedSpeed, LoadWatch, timingCaveats } from '../experiment/caveats.js';
import { thisMachine } from '../processes/machine.js';
import { defaultJobs } from '../settings/resolve.js';
import { slurmSettings } from '../settings/slurm.js';
import {
  assertModelsUnchanged,
  assertVacant,
  createDirectory,
  freshDirectory,
  JournalWriter,
  type Lock,
  lockDirectory,
} from '../store/index.js';
import { InputError } from '../support/errors.js';
import { runJobs } from '../support/jobs.js';
import { judge, saveFault } from './judge.js';
import { draftPlan, isSamePlan, loadProblems, type RankSettings, savePlan } from './plan.js';
import { type Ranking, writeRanking } from './ranking.js';
import { hasJournal, keyOf, type Plan, RANKING_JOURNAL, type Result, readRankingJournal } from './records.js';
import { resolveSolvers } from './solvers.js';

/** The settings that decide which runs a ranking holds, with their flags. */
const FIXED = {
  solvers: '--solvers',
  problem: '--problem',
  sample: '--sample',
  maxTime: '--max-time',
  memory: '--memory',
  clock: '--clock',
  seed: '--seed',
  out: '--out',
} as const;

export interface RankProgress {
  readonly directory: string;
  readonly finished: number;
  readonly total: number;
}

export interface RankOptions {
  readonly signal?: AbortSignal;
  /** Called before the first solver run and after each one. */
  readonly onProgress?: (progress: RankProgress) => void;
  readonly onWarning?: (message: string) => void;
}

/**
 * Ranks solvers on runs and data files. An earlier ranking's directory, as the only input or as `out` with the same
 * settings, is continued and scored again. An abort rejects, and keeps every finished solver run.
 */
export async function rankSolvers(
  inputs: readonly string[],
  settings: RankSettings,
  options: RankOptions = {},
): Promise<{ directory: string; ranking: Ranking }> {
  const directory = await prepareDirectory(inputs, settings, options);
  const lock = lockDirectory(directory);
  try {
    const { plan, results, bytes } = readRankingJournal(directory);
    const { preferences } = plan;
    const kind = settings.executor ?? preferences.executor ?? 'local';
    const unfinished = results.length < plan.instances.length * plan.solvers.length;
    if (kind === 'slurm' && unfinished) assertSlurmInstalled();
    const sameExecutor = kind === (preferences.executor ?? 'local');
    const jobs = settings.jobs ?? (sameExecutor ? preferences.jobs : undefined) ?? defaultJobs(kind);
    const executor = createExecutor({
      kind,
      directory,
      slurm: slurmSettings(preferences.slurm, settings.slurm),
      onWarning: options.onWarning,
    });
    const journal = new JournalWriter<Result>(join(directory, RANKING_JOURNAL), bytes);
    try {
      await runMissing({ directory, plan, results, journal, lock, executor, kind, jobs }, options);
    } finally {
      journal.close();
      await executor.close();
    }
    const rule = {
      scoring: settings.scoring ?? preferences.scoring,
      wholeSeconds: settings.wholeSeconds ?? preferences.wholeSeconds,
      seed: plan.seed,
    };
    const ranking = judge(plan, results, rule, (place, fault) => saveFault(directory, plan, place, fault));
    writeRanking(directory, ranking);
    return { directory, ranking };
  } finally {
    lock.release();
  }
}

async function prepareDirectory(
  inputs: readonly string[],
  settings: RankSettings,
  options: RankOptions,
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
  const draft = await draftPlan(inputs, settings, options);
  const directory = resolve(out ?? freshDirectory('ranking'));
  if (!started) createDirectory(directory, (folder) => savePlan(folder, draft));
  else if (!isSamePlan(draft, readRankingJournal(directory).plan, settings.clock)) {
    const reason = 'a ranking with other solvers, instances or limits is already here. Choose another --out.';
    throw new InputError(reason, { file: directory });
  }
  return directory;
}

interface Work {
  readonly directory: string;
  readonly plan: Plan;
  /** Grows as runs finish. */
  readonly results: Result[];
  readonly journal: JournalWriter<Result>;
  readonly lock: Lock;
  readonly executor: Executor;
  readonly kind: ExecutorOptions['kind'];
  readonly jobs: number;
}

/** Solvers take turns on each instance, so that a change in the machine's load falls on all alike. */
async function runMissing(work: Work, options: RankOptions): Promise<void> {
  const { directory, plan, results, journal, lock, executor } = work;
  const all = plan.instances.flatMap((_, instance) => plan.solvers.map((_, solver) => ({ instance, solver })));
  const done = new Set(results.map(keyOf));
  const missing = all.filter((place) => !done.has(keyOf(place)));
  if (missing.length === 0) return;

  assertModelsUnchanged(directory, plan.files);
  const solvers = await resolveSolvers(plan.solvers.map(({ choice }) => choice));
  const caveats = timingCaveats(solvers, { executor: work.kind, jobs: work.jobs });
  if (work.kind === 'local') caveats.push(...changedSpeed(plan.machine, thisMachine(plan.clock)));
  const load = new LoadWatch(plan.clock, options.onWarning);
  for (const caveat of new Set([...caveats, ...changedBuilds(plan.solvers, solvers)])) options.onWarning?.(caveat);
  const problems = await loadProblems(directory, plan);

  const report = () => options.onProgress?.({ directory, finished: results.length, total: all.length });
  const queue = missing.values();
  report();
  await runJobs({
    jobs: work.jobs,
    signal: options.signal,
    next: () => queue.next().value,
    async work(place, signal) {
      const { path, problem, seed } = plan.instances[place.instance];
      const request = {
        solver: solvers[place.solver],
        problem: problems[problem],
        instancePath: join(directory, path),
        seed,
        seconds: plan.limitSeconds,
        memoryBytes: plan.memoryBytes,
        clock: plan.clock,
      };
      const { faults, ...checked } = await executor.solve(keyOf(place), request, signal);
      signal.throwIfAborted();
      lock.assertHeld();
      const fault = faults.at(0);
      if (fault) saveFault(directory, plan, place, fault);
      const brief = fault && { kind: fault.kind, reason: fault.reason };
      const result: Result = { type: 'run', ...place, ...checked, fault: brief };
      journal.append(result);
      results.push(result);
      executor.forget(keyOf(place));
      load.observe({ runs: [result.run] });
      report();
    },
  });
}
