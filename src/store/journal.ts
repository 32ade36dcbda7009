import { closeSync, fdatasyncSync, openSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import type { z } from 'zod';
import { codeOf, InputError, messageOf } from '../support/errors.js';

const NEWLINE = 0x0a;

export interface JournalContent<Entry> {
  /** `entries[i]` stands on line `i + 1`. */
  readonly entries: Entry[];
  /** The size of the whole lines. Whatever follows was torn by a crash. */
  readonly bytes: number;
}

/** JSON has no infinity, so it is written as the string that `Number` and Python's `float` read back. */
export function journalLine(entry: object): string {
  const finite = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  return `${JSON.stringify(entry, finite)}\n`;
}

/** Reads JSON lines. A torn last line is dropped; damage anywhere else is an error that names the line. */
export function readJournal<Entry>(file: string, schema: z.ZodType<Entry>): JournalContent<Entry> {
  const content = readBytes(file);
  const entries: Entry[] = [];
  let bytes = 0;
  for (let end = content.indexOf(NEWLINE); end >= 0; end = content.indexOf(NEWLINE, bytes)) {
    const place = { file, line: entries.length + 1 };
    let json: unknown;
    try {
      json = JSON.parse(content.toString('utf8', bytes, end));
    } catch {
      // After a power cut, a file system may have kept the end of the last write and lost its start.
      if (end === content.length - 1) break;
      throw new InputError('this line of the journal is damaged: it is not JSON', place);
    }
    const parsed = schema.safeParse(json);
    if (!parsed.success) {
      const [{ path, message }] = parsed.error.issues;
      throw new InputError(`this line of the journal cannot be read: ${[...path, ''].join(': ')}${message}`, place);
    }
    entries.push(parsed.data);
    bytes = end + 1;
  }
  return { entries, bytes };
}

type PlanOf<Entry> = Extract<Entry, { type: 'plan' }>;
type ResultOf<Entry> = Exclude<Entry, { type: 'plan' }>;

/** Reads a journal of one plan and then its results. An error calls a result `noun`. */
export function readPlannedJournal<Entry extends { type: string }>(
  file: string,
  schema: z.ZodType<Entry>,
  noun: string,
  isPlanned: (result: ResultOf<Entry>, plan: PlanOf<Entry>) => boolean,
): { file: string; plan: PlanOf<Entry>; results: ResultOf<Entry>[]; bytes: number } {
  const isPlan = (entry: Entry | undefined): entry is PlanOf<Entry> => entry?.type === 'plan';
  const isResult = (entry: Entry): entry is ResultOf<Entry> => entry.type !== 'plan';
  const { entries, bytes } = readJournal(file, schema);
  const [plan, ...rest] = entries;
  if (!isPlan(plan)) throw new InputError('the journal does not start with a plan', { file, line: 1 });
  const results = rest.map((entry, index) => {
    if (isResult(entry) && isPlanned(entry, plan)) return entry;
    throw new InputError(`this line is not a ${noun} of the plan`, { file, line: index + 2 });
  });
  return { file, plan, results, bytes };
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new InputError(codeOf(error) === 'ENOENT' ? 'no such file' : messageOf(error), { file });
  }
}

/** Appends to a journal. The caller holds the directory's lock. */
export class JournalWriter<Entry extends object> {
  private readonly descriptor: number;
  private failure?: unknown;

  /** Keeps the first `bytes` of the file, as `readJournal` counted them. */
  constructor(file: string, bytes: number) {
    this.descriptor = openSync(file, 'a');
    truncateSync(file, bytes);
  }

  /** Returns once the disk holds the line. A failure may tear its line, so every later call fails in the same way. */
  append(entry: Entry): void {
    if (this.failure) throw this.failure;
    try {
      writeFileSync(this.descriptor, journalLine(entry));
      fdatasyncSync(this.descriptor);
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
