// A study as its report and its users see it.
import { join } from 'node:path';
import { writeCsv } from '../store/index.js';
import { isStudyDirectory, STUDY_JOURNAL } from '../store/run.js';
import { rounded } from '../store/summary.js';
import { InputError } from '../support/errors.js';
import type { Part, StudyPlan } from './parts.js';
import { secondsOf } from './records.js';
import { StudySchedule, workingSecondsLeft } from './schedule.js';
import { type Progress, type Standing, StudyState } from './state.js';

export interface PartSummary extends Part, Standing, Pick<Progress, 'exists' | 'instances' | 'evaluations'> {
  readonly directory: string;
  /** The wall time that the study has spent on it. */
  readonly seconds: number;
}

export interface Study {
  readonly directory: string;
  readonly settings: StudyPlan;
  /** Graded runs come first, then rankings, then discriminating runs. */
  readonly parts: readonly PartSummary[];
  /** The wall time used so far, without the gaps between a stop and a resume. */
  readonly seconds: number;
  /** The most that it may use. */
  readonly limitSeconds?: number;
  /** Some part is open, and too little time is left to give it a turn. */
  readonly isOutOfTime: boolean;
}

export function assertStudyDirectory(directory: string): void {
  if (isStudyDirectory(directory)) return;
  throw new InputError(`this is not a study: it has no ${STUDY_JOURNAL}`, { file: directory });
}

/** Reads a study, finished or not, without writing to it. */
export function readStudy(directory: string): Study {
  assertStudyDirectory(directory);
  return summaryOf(new StudyState(directory));
}

export function summaryOf(state: StudyState): Study {
  const { start, turns } = state.journal;
  const parts = state.parts.map((part) => partSummary(state, part));
  const seconds = secondsOf(turns);
  const isOpen = parts.some(({ status }) => status === 'open');
  return {
    directory: state.directory,
    settings: state.plan,
    parts,
    seconds: rounded(seconds),
    limitSeconds: start.limitSeconds,
    isOutOfTime: isOpen && !new StudySchedule(state).next(workingSecondsLeft(state.journal)),
  };
}

export function partSummary(state: StudyState, part: Part): PartSummary {
  const { exists, instances, evaluations } = state.progressOf(part);
  const [directory, seconds] = [state.directoryOf(part), rounded(state.secondsOf(part))];
  return { ...part, directory, ...state.standingOf(part), exists, instances, evaluations, seconds };
}

const COLUMNS = ['folder', 'problem', 'stage', 'status', 'instances', 'evaluations', 'seconds', 'reason'] as const;

export function writePartsTable({ directory, parts }: Study): void {
  const rows = parts.map((part) => COLUMNS.map((column) => part[column]));
  writeCsv(join(directory, 'study.csv'), COLUMNS, rows);
}
