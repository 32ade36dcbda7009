// The journal of a study. Results are in the journals of its parts, so this one holds only settings, times and failures.
import { join } from 'node:path';
import { sum } from 'simple-statistics';
import { z } from 'zod';
import { readJournal } from '../store/index.js';
import { STUDY_JOURNAL } from '../store/run.js';
import { InputError } from '../support/errors.js';

export const STUDY_FILE = 'study.yaml';
export const STUDY_FORMAT = 1;

/** Written each time that the study is started or resumed. */
const start = z.object({
  type: z.literal('start'),
  format: z.int().min(1).max(STUDY_FORMAT, 'a later version of autoig wrote this study'),
  autoig: z.string(),
  created: z.string(),
  /** As `study.yaml` holds them. */
  settings: z.looseObject({}),
  builds: z.array(
    z.object({ label: z.string(), version: z.string(), build: z.string(), fingerprint: z.string().optional() }),
  ),
  /** For each problem, the number of files that may be real instances. */
  real: z.record(z.string(), z.int()),
  /** The wall time that the study may have used when it ends, over all its starts. */
  limitSeconds: z.number().optional(),
});

/** A turn is one stretch of work on a part. A long turn takes several lines, so that a kill loses little of its time. */
const turn = z.object({
  type: z.literal('turn'),
  /** The part's folder. */
  part: z.string(),
  /** The wall time since the line before. */
  seconds: z.number(),
  /** How the turn ended: as a run ends, or with `ranked` or `failed`. It is absent while the turn goes on. */
  ending: z.string().optional(),
  error: z.string().optional(),
  /** The time before the first solver could start. */
  setUpSeconds: z.number().optional(),
  /** How many instances a ranking was offered. It holds fewer if some are the same. */
  offered: z.int().optional(),
});

export type Start = z.output<typeof start>;
export type Turn = z.output<typeof turn>;

export interface StudyJournal {
  readonly file: string;
  readonly bytes: number;
  /** The latest one. */
  readonly start: Start;
  /** The line on which it stands. */
  readonly line: number;
  readonly turns: Turn[];
  /** How many of the turns came before that start. */
  readonly earlierTurns: number;
}

export function readStudyJournal(directory: string): StudyJournal {
  const file = join(directory, STUDY_JOURNAL);
  const { entries, bytes } = readJournal(file, z.discriminatedUnion('type', [start, turn]));
  const latest = entries.findLast((entry) => entry.type === 'start');
  if (!latest) throw new InputError("the journal does not start with the study's settings", { file, line: 1 });
  const turns = entries.filter((entry) => entry.type === 'turn');
  const line = entries.indexOf(latest) + 1;
  return { file, bytes, start: latest, line, turns, earlierTurns: turns.length - (entries.length - line) };
}

export function secondsOf(turns: readonly Turn[]): number {
  return sum(turns.map(({ seconds }) => seconds));
}
