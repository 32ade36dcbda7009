// The functions that the package exports: each checks its arguments, and hands over.

import { type Contest, type Scoring, scoreContest } from '../evaluation/index.js';
import type { MixBuilds } from '../experiment/builds.js';
import { resumeRuns, startRuns } from '../experiment/each-problem.js';
import * as generation from '../experiment/generate.js';
import type { ExperimentInput, RunOptions } from '../experiment/index.js';
import * as experiments from '../experiment/index.js';
import * as repeating from '../experiment/repeat.js';
import { type RulesOptions, rulesText } from '../experiment/rules.js';
import type { ResumeKey } from '../experiment/run/resume.js';
import * as shrinking from '../experiment/shrink/index.js';
import * as racing from '../racing/run.js';
import * as ranking from '../ranking/index.js';
import { type ComparisonResult, type ExperimentResult, withComparison, withReport } from '../report/closing.js';
import type { ReportOptions } from '../report/index.js';
import { type StudyResult, withStudyReport } from '../report/study-closing.js';
import * as ladders from '../selection/ladder.js';
import * as selection from '../selection/select.js';
import { readExperimentFile } from '../settings/file.js';
import { checkLayer } from '../settings/layer.js';
import { checkStudy, readStudyFile, type StudyInput } from '../settings/study.js';
import { type SolveOptions, type SolveResult, solveFile } from '../solving/solve.js';
import { type Finding, readFindings } from '../store/findings.js';
import * as store from '../store/index.js';
import { runsIn } from '../store/run.js';
import { readStudy as readStudyDirectory, type Study } from '../study/read.js';
import * as studies from '../study/run.js';
import type { StudyChange } from '../study/settings.js';
import type { StudyOptions } from '../study/turns.js';
import { InputError } from '../support/errors.js';
import * as verification from '../verification/index.js';
import { checkArguments } from './arguments.js';

/** Runs an experiment, given as the path of its file or as the same keys, and writes its report. */
export async function runExperiment(
  experiment: string | ExperimentInput,
  options?: RunOptions,
): Promise<ExperimentResult> {
  checkArguments('runExperiment', { options });
  return withReport(await experiments.runExperiment(experiment, options));
}

/** Continues a stopped run. */
export async function resumeExperiment(
  directory: string,
  changes?: Pick<ExperimentInput, ResumeKey> & MixBuilds,
  options?: RunOptions,
): Promise<ExperimentResult> {
  checkArguments('resumeExperiment', { directory, changes, options });
  return withReport(await experiments.resumeExperiment(directory, changes, options));
}

/** Looks for faults of `solver`. It makes one run, or without a problem one for each bundled problem. */
export async function fuzz(experiment: ExperimentInput, options?: RunOptions): Promise<FuzzResult> {
  checkArguments('fuzz', { options });
  const { results } = await startRuns(
    checkLayer({ ...experiment, goal: 'faulty' }, { directory: process.cwd() }),
    options,
  );
  const findings = results.flatMap(({ run }) => readFindings(run.directory));
  return { runs: await Promise.all(results.map(withReport)), findings };
}

export interface FuzzResult {
  readonly runs: readonly ExperimentResult[];
  readonly findings: readonly Finding[];
}

/** Compares `first` with `second`, or two models. Without a problem it makes a run for each bundled problem. */
export async function compare(experiment: ExperimentInput, options?: RunOptions): Promise<ComparisonResult> {
  checkArguments('compare', { options });
  const layer = checkLayer({ ...experiment, goal: 'compared' }, { directory: process.cwd() });
  return withComparison(await startRuns(layer, options));
}

/** Continues a stopped comparison, on one problem or on the bundled ones. */
export async function resumeComparison(
  directory: string,
  changes: Pick<ExperimentInput, ResumeKey> & MixBuilds = {},
  options?: RunOptions,
): Promise<ComparisonResult> {
  checkArguments('resumeComparison', { directory, changes, options });
  const [first = directory] = runsIn(directory);
  if (store.readRun(first).header.experiment.goal !== 'compared')
    throw new InputError('this run is no comparison. resumeExperiment continues it.', { file: directory });
  const { mixBuilds, ...keys } = changes;
  const layer = checkLayer(keys, { directory: process.cwd() });
  return withComparison(await resumeRuns(directory, layer, { ...options, mixBuilds }));
}

/** Runs a study, given as the path of its file or as the same keys, and writes its report and figures. */
export async function runStudy(study: string | StudyInput, options?: StudyOptions): Promise<StudyResult> {
  checkArguments('runStudy', { options });
  const layer = typeof study === 'string' ? readStudyFile(study) : checkStudy(study, { directory: process.cwd() });
  return withStudyReport(await studies.startStudy(layer, options));
}

/** Continues a study. The solvers, problems and pairs among the changes are added to it. */
export async function resumeStudy(
  directory: string,
  changes: Pick<StudyInput, StudyChange> & MixBuilds = {},
  options?: StudyOptions,
): Promise<StudyResult> {
  checkArguments('resumeStudy', { directory, changes, options });
  const { mixBuilds = options?.mixBuilds, ...keys } = changes;
  const layer = checkStudy(keys, { directory: process.cwd() });
  return withStudyReport(await studies.resumeStudy(directory, layer, { ...options, mixBuilds }));
}

/** Reads a study, finished or not, without writing to it. */
export function readStudy(directory: string): Study {
  checkArguments('readStudy', { directory });
  return readStudyDirectory(directory);
}

/** Shrinks the instance of a fault's folder, or a data file, and writes the result as a finding. */
export async function shrink(target: string, options?: shrinking.ShrinkOptions): Promise<shrinking.Shrunk> {
  checkArguments('shrink', { target, options });
  return shrinking.shrink(target, options);
}

/** Runs a solver again on a fault or a finding, and says whether the fault is still there. */
export async function repeatFault(folder: string, options?: repeating.RepeatOptions): Promise<repeating.Repetition> {
  checkArguments('repeatFault', { folder, options });
  return repeating.repeatFault(folder, options);
}

/** Tunes over any evaluator. On a failure or an abort it waits for the running evaluations, then rejects. */
export async function race(options: racing.RaceOptions): Promise<racing.RaceResult> {
  checkArguments('race', { options });
  return racing.race(options);
}

/** Generates different instances: of one configuration of a generator, or from samples. */
export async function generate(options: generation.GenerateOptions): Promise<generation.Generated> {
  checkArguments('generate', { options });
  return generation.generate(options);
}

/** The file of rules that `autoig rules` prints, for an experiment that is given as the path of its file or as the same keys. */
export async function inferRules(experiment: string | ExperimentInput, options?: RulesOptions): Promise<string> {
  checkArguments('inferRules', { options });
  return rulesText(
    typeof experiment === 'string'
      ? readExperimentFile(experiment)
      : checkLayer(experiment, { directory: process.cwd() }),
    options,
  );
}

/** Runs the built-in solver on an `.essence`, `.fzn` or `.minion` file. */
export function solve(file: string, options?: SolveOptions): SolveResult {
  checkArguments('solve', { file, options });
  return solveFile(file, options);
}

/** Each solver's Challenge score on one instance. */
export function score(contest: Contest, scoring: Scoring, wholeSeconds?: boolean): number[] {
  checkArguments('score', { contest, scoring, wholeSeconds });
  if (scoring === 'area' && !(contest.limitSeconds >= 0 && contest.performances.every(({ trace }) => trace))) {
    throw new InputError('score: contest: the area needs limitSeconds and every trace');
  }
  return scoreContest(contest, scoring, wholeSeconds);
}

/**
 * Ranks solvers on runs, sets and data files, or continues the ranking that is the only input.
 * With `export`, it also writes the ranking in that format, to the folder `exported`.
 */
export async function rankSolvers(
  inputs: readonly string[],
  settings: ranking.RankSettings & { readonly export?: ranking.ExportFormat } = {},
  options?: ranking.RankOptions,
): Promise<{ directory: string; ranking: ranking.Ranking; exported?: string }> {
  checkArguments('rankSolvers', { inputs, settings, options });
  const solvers = settings.solvers?.map((solver) => (typeof solver === 'string' ? { name: solver } : solver));
  const ranked = await ranking.rankSolvers(inputs, { ...settings, solvers }, options);
  if (settings.export === undefined) return ranked;
  const { signal, onWarning } = options ?? {};
  return { ...ranked, exported: await ranking.exportRanking(ranked, settings.export, settings, { signal, onWarning }) };
}

/** Writes the HTML report of runs, comparisons, rankings and verifications, and returns its path. */
export async function writeReport(
  directories: readonly string[],
  out?: string,
  options?: ReportOptions,
): Promise<string> {
  checkArguments('writeReport', { directories, out, options });
  return (await import('../report/index.js')).writeReport(directories, out, options);
}

/** Reads a run, finished or not, without writing to it. */
export function readRun(directory: string): ReturnType<typeof store.readRun> {
  checkArguments('readRun', { directory });
  return store.readRun(directory);
}

/** Exports `count` accepted instances that are spread over features and difficulty, with the model and a manifest. */
export function selectInstances(
  directories: readonly string[],
  count: number,
  out: string,
  options?: selection.SelectOptions,
): selection.Selection {
  checkArguments('selectInstances', { directories, count, out, options });
  return selection.selectInstances(directories, count, out, options);
}

/** Like `selectInstances`, and writes each instance as DIMACS or FlatZinc too. */
export async function selectForSolvers(
  directories: readonly string[],
  count: number,
  out: string,
  options: Parameters<typeof selection.selectForSolvers>[3],
): Promise<selection.Selection> {
  checkArguments('selectForSolvers', { directories, count, out, options });
  return selection.selectForSolvers(directories, count, out, options);
}

/** Exports the accepted instances that come nearest to `steps` times which rise evenly on a log scale. */
export async function selectLadder(
  directories: readonly string[],
  steps: number,
  out: string,
  options?: ladders.LadderOptions,
): Promise<ladders.LadderSelection> {
  checkArguments('selectLadder', { directories, steps, out, options });
  return ladders.selectLadder(directories, steps, out, options);
}

/** Solves the accepted instances of a run or an exported set again. `changes` are written as in an experiment file. */
export async function verify(
  source: string,
  changes: Pick<ExperimentInput, keyof verification.VerifySettings & keyof ExperimentInput> & MixBuilds = {},
  options?: verification.VerifyOptions,
): Promise<{ directory: string; verification: verification.Verification }> {
  checkArguments('verify', { source, changes, options });
  const { mixBuilds, ...keys } = changes;
  const { settings, notes } = checkLayer(keys, { directory: process.cwd() });
  for (const note of notes) options?.onWarning?.(note);
  return verification.verify(source, { ...settings, mixBuilds }, options);
}
