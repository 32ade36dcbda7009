import type { ExperimentInput, RunOptions } from './experiment/index.js';
import * as experiments from './experiment/index.js';
import type { ResumeKey } from './experiment/run/resume.js';
import { type ExperimentResult, withReport } from './report/closing.js';

export {
  type Contest,
  type Performance,
  type Scoring,
  type Status,
  scoreContest as score,
} from './evaluation/index.js';
export { type Generated, type GenerateOptions, generate } from './experiment/generate.js';
export {
  type Ending,
  type ExperimentInput,
  experimentJsonSchema,
  type RunEvent,
  type RunOptions,
  SolverFailure,
} from './experiment/index.js';
export { race } from './racing/index.js';
export type { Configuration, Parameter, ParameterSpace } from './racing/space.js';
export type { Outcome, Strategy, Trial } from './racing/tuner.js';
export { type Ranking, rankSolvers } from './ranking/index.js';
export type { ExperimentResult } from './report/closing.js';
export { type Selection, selectInstances } from './selection/select.js';
export { type Constraint, Model, type SearchOptions, type SearchResult, Solver } from './solver/index.js';
export { type SolveOptions, type SolveResult, solveFile as solve } from './solving/solve.js';
export { type Evaluation, type Run, readRun, type Summary } from './store/index.js';
export { InputError, TooLargeError } from './support/errors.js';

/** Runs an experiment, given as the path of its file or as the same keys, and writes its report. */
export async function runExperiment(
  experiment: string | ExperimentInput,
  options?: RunOptions,
): Promise<ExperimentResult> {
  return withReport(await experiments.runExperiment(experiment, options));
}

/** Continues a stopped run. */
export async function resumeExperiment(
  directory: string,
  changes?: Pick<ExperimentInput, ResumeKey>,
  options?: RunOptions,
): Promise<ExperimentResult> {
  return withReport(await experiments.resumeExperiment(directory, changes, options));
}
