export type { Comparison } from './comparison/result.js';
export type { Contest, Performance, Scoring, Status } from './evaluation/index.js';
export type { Generated, GenerateOptions } from './experiment/generate.js';
export {
  type Ending,
  type ExperimentInput,
  experimentJsonSchema,
  type RunEvent,
  type RunOptions,
  SolverFailure,
} from './experiment/index.js';
export type { RepeatOptions, Repetition } from './experiment/repeat.js';
export type { RulesOptions } from './experiment/rules.js';
export type { ShrinkOptions, Shrunk } from './experiment/shrink/index.js';
export {
  compare,
  type FuzzResult,
  fuzz,
  generate,
  inferRules,
  race,
  rankSolvers,
  readRun,
  readStudy,
  repeatFault,
  resumeComparison,
  resumeExperiment,
  resumeStudy,
  runExperiment,
  runStudy,
  score,
  selectForSolvers,
  selectInstances,
  selectLadder,
  shrink,
  solve,
  verify,
  writeReport,
} from './library/functions.js';
export { Solver } from './library/solver.js';
export type { Configuration, Parameter, ParameterSpace } from './racing/space.js';
export type { Outcome, Strategy, Trial } from './racing/tuner.js';
export type { Ranking } from './ranking/index.js';
export type { ComparisonResult, ExperimentResult } from './report/closing.js';
export type { ReportOptions } from './report/index.js';
export type { StudyResult } from './report/study-closing.js';
export type { LadderSelection } from './selection/ladder.js';
export type { Selection } from './selection/select.js';
export type { StudyInput } from './settings/study.js';
export { type Constraint, Model, type SearchOptions, type SearchResult } from './solver/index.js';
export type { SolveOptions, SolveResult } from './solving/solve.js';
export type { Finding } from './store/findings.js';
export type { Evaluation, Run, Summary } from './store/index.js';
export type { PartSummary, Study } from './study/read.js';
export type { StudyEvent, StudyOptions } from './study/turns.js';
export { InputError, TooLargeError } from './support/errors.js';
export type { Verification } from './verification/index.js';
