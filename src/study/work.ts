// What a part does in a turn: its run is started or resumed, or its ranking grows.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { MixBuilds } from '../experiment/builds.js';
import { resumeRun } from '../experiment/run/resume.js';
import { startRun } from '../experiment/run/start.js';
import type { RunOptions, RunResult } from '../experiment/run/types.js';
import { languageOf } from '../inputs/contents.js';
import { listDataFiles } from '../inputs/data-files.js';
import { growRanking } from '../ranking/grow.js';
import type { RankOptions } from '../ranking/index.js';
import { bundledProblem } from '../settings/bundled.js';
import { readExperimentFile } from '../settings/file.js';
import { definedKeys, type Layer } from '../settings/layer.js';
import { withPresetRanges } from '../settings/presets.js';
import { defaultJobs } from '../settings/resolve.js';
import type { Settings } from '../settings/schema.js';
import { keysIn, sharedSchema, sourceSchema } from '../settings/study.js';
import { readRun } from '../store/index.js';
import { EXPERIMENT_FILE } from '../store/run.js';
import { InputError } from '../support/errors.js';
import { claimName, renamePath } from '../support/files.js';
import { randomInteger, seededRandom } from '../support/random.js';
import type { Runner } from '../targets/types.js';
import { isRanking, type Part, type StudyPlan } from './parts.js';
import { type Source, sourceOf } from './problems.js';
import type { StudyState } from './state.js';

/** The seeds of the parts are printed, so they are kept short. */
const LARGEST_SEED = 99_999;

/** The experiment of a run that has yet to start. */
export function layerOf(plan: StudyPlan, part: Part, source: Source): Layer {
  const [first, second] = part.solvers.map((label) => plan.solvers.find((solver) => solver.label === label));
  const { maxRatio, oracle, oracleTime, ...shared } = keysIn(sharedSchema, plan);
  const contestants: Settings =
    part.stage === 'graded'
      ? { goal: 'graded', solver: first, oracle, oracleTime }
      : { goal: 'discriminating', favoured: first, base: second, maxRatio };
  // With one seed for all, the runs of a problem would begin with the same candidates.
  const seed = randomInteger(seededRandom(plan.seed, part.folder), 1, LARGEST_SEED);
  const layer = { settings: definedKeys({ ...shared, ...source, ...contestants, seed }), places: {}, notes: [] };
  // The other strategies would stay in a preset's ranges, and those suit only one solver and one band.
  return plan.strategy === 'guided' && bundledProblem(source.problem ?? '') ? withPresetRanges(layer) : layer;
}

export function givenSource({ problems, real }: StudyPlan, problem: string): ReturnType<typeof sourceOf> {
  const given = problems.find(({ name }) => name === problem);
  if (!given) throw new InputError(`the study has no problem called ${problem}`);
  return sourceOf(given, real);
}

/** The files that may be real instances of a problem. */
export function realFiles(plan: StudyPlan, problem: string): string[] {
  const { source, real } = givenSource(plan, problem);
  return listDataFiles(real, languageOf(source.problem ?? '')).files;
}

/**
 * Once a problem has a run that works, its later parts read that run's copies of the model and the data. So all parts
 * have the same problem, even if the user's files change in the days between them.
 */
export function sourceFor(state: StudyState, part: Part): Source {
  const earlier = state.gradedBesides(part).find((run) => state.progressOf(run).hasWorked);
  if (!earlier) return givenSource(state.plan, part.problem).source;
  return keysIn(sourceSchema, readExperimentFile(join(state.directoryOf(earlier), EXPERIMENT_FILE)).settings);
}

/**
 * A run that failed before any solver worked in it holds copies of files that the user may have mended since. It is
 * renamed, so that a new run can take its place.
 */
export function setAsideIfBroken(state: StudyState, part: Part): void {
  const { exists, hasWorked } = state.progressOf(part);
  if (isRanking(part) || !exists || hasWorked || !state.hasFailed(part)) return;
  const directory = state.directoryOf(part);
  const name = claimName(new Set(readdirSync(dirname(directory))), `${basename(directory)}-failed`.toLowerCase());
  renamePath(directory, join(dirname(directory), name));
  state.reread(part);
}

export function runTurn(
  state: StudyState,
  part: Part,
  options: RunOptions & MixBuilds,
  runner: Runner,
): Promise<RunResult> {
  const { plan, budget } = state;
  const out = state.directoryOf(part);
  if (state.progressOf(part).exists) {
    const { count, executor = 'local', jobs = defaultJobs(executor), slurm } = plan;
    const settings = definedKeys({ count, executor, jobs, slurm, budget: Math.max(budget, readRun(out).budget) });
    return resumeRun(out, { settings, places: {}, notes: [] }, options);
  }
  const layer = layerOf(plan, part, sourceFor(state, part));
  const settings = definedKeys({ ...layer.settings, budget, out, seedFrom: startingPoint(state, part) });
  return startRun({ ...layer, settings }, options, runner);
}

/** The base solver must need at least `minTime`, and its graded run has already found out where it does. */
function startingPoint(state: StudyState, part: Part): string | undefined {
  if (part.stage !== 'discriminating' || state.plan.strategy !== 'guided') return undefined;
  const graded = state.gradedBesides(part).find(({ solvers }) => solvers[0] === part.solvers[1]);
  return graded && state.progressOf(graded).instances > 0 ? state.directoryOf(graded) : undefined;
}

export async function rankingTurn(
  state: StudyState,
  part: Part,
  sample: number,
  { mixBuilds, ...options }: RankOptions & MixBuilds,
): Promise<void> {
  const { maxTime, memory, clock, seed, executor = 'local', slurm, scoring, wholeSeconds } = state.plan;
  const { jobs = defaultJobs(executor) } = state.plan;
  const working = state.workingSolvers(part);
  const solvers = state.plan.solvers.filter(({ label }) => working.includes(label));
  const limits = { maxTime, memory, clock, seed, jobs, executor, slurm, scoring, wholeSeconds, mixBuilds };
  const settings = { ...limits, solvers, sample, out: state.directoryOf(part) };
  if (part.stage === 'generated') {
    const runs = state.gradedBesides(part).filter((run) => state.progressOf(run).instances > 0);
    await growRanking(
      runs.map((run) => state.directoryOf(run)),
      settings,
      options,
    );
  } else {
    const { problem, data } = sourceFor(state, part);
    const files = realFiles(state.plan, part.problem);
    await growRanking(files, { ...settings, problem, data }, options);
  }
}
