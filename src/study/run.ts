// Starts and resumes a study.
import { join, resolve } from 'node:path';
import { assertSlurmInstalled } from '../execution/index.js';
import { type StudyLayer, studyText } from '../settings/study.js';
import {
  assertVacant,
  createDirectory,
  freshDirectory,
  JournalWriter,
  journalLine,
  type Lock,
  lockDirectory,
} from '../store/index.js';
import { isStudyDirectory, STUDY_JOURNAL } from '../store/run.js';
import { writeDurably } from '../support/files.js';
import { assertStudyDirectory, readStudy, type Study, writePartsTable } from './read.js';
import { STUDY_FILE, type Start } from './records.js';
import { type Opening, openNew, openResumed, startOf } from './start.js';
import { StudyState } from './state.js';
import { type StudyOptions, Turns } from './turns.js';

export interface StudyOutcome {
  readonly study: Study;
  /** `finished`: no part can use more time. */
  readonly ending: 'finished' | 'wall-time' | 'interrupted';
}

/** Starts a study. If `out` holds one already, that one goes on, with any solvers and problems that it lacks. */
export async function startStudy(layer: StudyLayer, options: StudyOptions = {}): Promise<StudyOutcome> {
  const { out } = layer.settings;
  if (out !== undefined && isStudyDirectory(out)) return resumeStudy(out, asRepeated(layer, out), options);
  const startedMs = performance.now();
  if (out !== undefined) assertVacant(out);
  const opening = await openNew(layer);
  if (opening.plan.executor === 'slurm') assertSlurmInstalled();
  const directory = out ?? freshDirectory('study');
  const start = startOf(opening, directory);
  createDirectory(directory, (folder) => writeDurably(join(folder, STUDY_JOURNAL), journalLine(start)));
  return withLock(directory, (lock) => work(directory, opening, lock, startedMs, options));
}

/** The same command, given again after a kill, must not get its whole budget a second time. */
export function asRepeated(layer: StudyLayer, directory: string): StudyLayer {
  const { wallTime, ...settings } = layer.settings;
  return wallTime === new StudyState(directory).plan.wallTime ? { ...layer, settings } : layer;
}

export async function resumeStudy(
  path: string,
  changes: StudyLayer,
  options: StudyOptions = {},
): Promise<StudyOutcome> {
  const startedMs = performance.now();
  assertStudyDirectory(path);
  const directory = resolve(path);
  return withLock(directory, async (lock) => {
    const state = new StudyState(directory);
    const opening = await openResumed(state, changes, options);
    if (opening.plan.executor === 'slurm') assertSlurmInstalled();
    const writer = new JournalWriter<Start>(state.journal.file, state.journal.bytes);
    try {
      writer.append(startOf(opening, directory));
    } finally {
      writer.close();
    }
    return work(directory, opening, lock, startedMs, options);
  });
}

async function withLock<Result>(directory: string, use: (lock: Lock) => Promise<Result>): Promise<Result> {
  const lock = lockDirectory(directory);
  try {
    return await use(lock);
  } finally {
    lock.release();
  }
}

async function work(
  directory: string,
  { warnings, faults }: Opening,
  lock: Lock,
  startedMs: number,
  options: StudyOptions,
): Promise<StudyOutcome> {
  const state = new StudyState(directory, true);
  writeDurably(join(directory, STUDY_FILE), studyText(state.journal.start.settings));
  const problems = [...faults].map(([problem, { message }]) => `${problem} cannot be studied: ${message}`);
  for (const message of [...warnings, ...problems]) options.onEvent?.({ type: 'warning', message });
  const turns = new Turns(state, lock, startedMs, options, warnings);
  try {
    await turns.takeAll();
  } finally {
    await turns.close();
  }
  const study = readStudy(directory);
  writePartsTable(study);
  const isFinished = study.parts.every(({ status }) => status !== 'open');
  return { study, ending: options.signal?.aborted ? 'interrupted' : isFinished ? 'finished' : 'wall-time' };
}
