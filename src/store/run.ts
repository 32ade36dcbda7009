import { existsSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { isAccepted } from '../evaluation/index.js';
import type { Machine } from '../processes/machine.js';
import type { Configuration } from '../racing/space.js';
import { bundledNames } from '../settings/bundled.js';
import { InputError } from '../support/errors.js';
import { readJournal } from './journal.js';
import { type Evaluation, entrySchema, type Header, type Resumption } from './records.js';

export const JOURNAL = 'journal.jsonl';
export const EXPERIMENT_FILE = 'experiment.yaml';
export const STUDY_JOURNAL = 'study.jsonl';

/** What a run's journal says. Paths in it are relative to `directory`. */
export interface Run {
  readonly directory: string;
  readonly header: Header;
  /** Everything after the header, in order. */
  readonly entries: readonly (Evaluation | Resumption)[];
  readonly evaluations: readonly Evaluation[];
  /** The budget, with any extension. */
  readonly budget: number;
  /** Accepted instances of which no sound file is left. They no longer count. */
  readonly lost?: ReadonlySet<string>;
}

export function isRunDirectory(directory: string): boolean {
  return existsSync(join(directory, JOURNAL)) && existsSync(join(directory, EXPERIMENT_FILE));
}

/** Whether a directory holds a run for each bundled problem, in subfolders. Its experiment file names no problem. */
export function isRunOfEachProblem(directory: string): boolean {
  return existsSync(join(directory, EXPERIMENT_FILE)) && runsIn(directory).length > 0 && !isRunDirectory(directory);
}

/** The directories of the runs that have been started in such a directory. */
export function runsIn(directory: string): string[] {
  return bundledNames()
    .map((name) => join(directory, name))
    .filter(isRunDirectory);
}

export function isStudyDirectory(directory: string): boolean {
  return existsSync(join(directory, STUDY_JOURNAL));
}

/** For the commands that work on one run or ranking. */
export function assertNoStudy(directory: string): void {
  if (!isStudyDirectory(directory)) return;
  const reason = 'this is a whole study. Name one of its runs or rankings, which are in the folders of its problems.';
  throw new InputError(reason, { file: directory });
}

export function assertRunDirectory(directory: string): void {
  if (existsSync(join(directory, JOURNAL))) return;
  assertNoStudy(directory);
  if (isRunOfEachProblem(directory))
    throw new InputError('this holds a run for each problem. Name one of its subfolders.', { file: directory });
  const reason = existsSync(directory) ? `this is not a run: it has no ${JOURNAL}` : 'no such run directory';
  throw new InputError(reason, { file: directory });
}

/** Reads a run, finished or not, without writing to it. */
export function readRun(directory: string): Run & { readonly journalBytes: number } {
  assertRunDirectory(directory);
  const file = join(directory, JOURNAL);
  const {
    entries: [header, ...rest],
    bytes,
  } = readJournal(file, entrySchema);
  if (header?.type !== 'header') throw new InputError('the journal does not start with a header', { file, line: 1 });

  const entries: (Evaluation | Resumption)[] = [];
  const evaluations: Evaluation[] = [];
  let budget = header.experiment.budget;
  for (const entry of rest) {
    const place = { file, line: entries.length + 2 };
    if (entry.type === 'header') throw new InputError('the journal has a second header', place);
    if (entry.type === 'resume') budget = entry.budget;
    else if (evaluations.push(entry) !== entry.number) {
      throw new InputError(
        `expected evaluation ${evaluations.length}, found ${entry.number}: a line is missing or repeated`,
        place,
      );
    } else if (isAccepted(entry.status) && !(entry.instance && entry.instanceHash)) {
      throw new InputError('this accepted evaluation lacks its "instance" or its "instanceHash"', place);
    }
    entries.push(entry);
  }
  return { directory: resolve(directory), header, entries, evaluations, budget, journalBytes: bytes };
}

export type AcceptedEvaluation = Evaluation & { readonly instance: string; readonly instanceHash: string };

/** One for each distinct accepted instance. */
export function acceptedOf(run: Pick<Run, 'evaluations' | 'lost'>): AcceptedEvaluation[] {
  const replaced = new Set(run.evaluations.flatMap(({ replaces = [] }) => replaces));
  return run.evaluations.filter(
    (evaluation): evaluation is AcceptedEvaluation =>
      isAccepted(evaluation.status) && !replaced.has(evaluation.id) && !run.lost?.has(evaluation.instance ?? ''),
  );
}

export function elitesOf(run: Pick<Run, 'evaluations'>): readonly Configuration[] {
  return run.evaluations.findLast(({ elites }) => elites)?.elites ?? [];
}

export function problemName({ problem }: { readonly problem: string }): string {
  return basename(problem, extname(problem));
}

/** As `autoig generate --set` takes it. */
export function formatConfiguration(configuration: Configuration): string {
  return Object.entries(configuration)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');
}

/** The hashes of the problem's model and its includes, by their paths in the run. */
export function problemFiles({ header }: Run): Record<string, string> {
  return Object.fromEntries(Object.entries(header.models).filter(([path]) => path.startsWith('models/problem/')));
}

/** Equal for runs on the same problem model. */
export function problemIdentity(run: Run): string {
  return Object.values(problemFiles(run)).sort().join();
}

/** The first run of the graded or the favoured solver. An oracle may have run before it. */
export function firstRun({ runs }: Evaluation): Evaluation['runs'][number] | undefined {
  return runs.find(({ role }) => role !== 'oracle');
}

/** The header or the resumption that was in force for an evaluation, or that is now. */
export function startOf({ header, entries }: Run, evaluation?: Evaluation): Header | Resumption {
  const earlier = evaluation ? entries.slice(0, entries.indexOf(evaluation)) : entries;
  return earlier.findLast((entry) => entry.type === 'resume') ?? header;
}

export function machineOf(run: Run, evaluation: Evaluation): Machine | undefined {
  return evaluation.machine ?? startOf(run, evaluation).machine;
}

/** Its verdict rests on a program whose solution nothing judged. */
export function isUnchecked({ runs }: Pick<Evaluation, 'runs'>): boolean {
  return runs.some(({ unchecked }) => unchecked);
}

/** Everything recorded about an instance, by names of the form `group.feature`. */
export function featuresOf({
  configuration,
  repaired,
  features,
}: Pick<Evaluation, 'configuration' | 'repaired' | 'features'>): Readonly<Record<string, number>> {
  const parameters = Object.entries(repaired ?? configuration).map(([name, value]) =>
    typeof value === 'string' ? [`parameter.${name}=${value}`, 1] : [`parameter.${name}`, Number(value)],
  );
  return { ...Object.fromEntries(parameters), ...features };
}
