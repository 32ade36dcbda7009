import { existsSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Candidate, Generation, GenerationFailure, Generator, InstanceFormat } from '../../generation/types.js';
import { configurationKey } from '../../racing/space.js';
import type { Trial } from '../../racing/tuner.js';
import { problemName, type Run } from '../../store/run.js';
import { codeOf, InputError, messageOf } from '../../support/errors.js';
import { sha256, writeDurably } from '../../support/files.js';
import { isSameTrial } from './schedule.js';

type Cost = Pick<Generation, 'seconds' | 'cpuSeconds' | 'repaired'>;

/** A candidate whose data file is on disk, at a path relative to the run. */
export type StoredCandidate = Omit<Candidate, 'text'> & Cost & { readonly hash: string; readonly path: string };

type Failure = Cost & { readonly status: GenerationFailure['status'] | 'generator-error'; readonly reason?: string };

type HistoryEntry = StoredCandidate & Omit<Trial, 'id'>;

class HistoryError extends InputError {}

/**
 * Generates each trial's candidate and keeps it before anything is solved: the data in `candidates/`, and the entry of
 * its configuration's solution history in `history/`. A trial that a stop cut short gets the same candidate again.
 */
export class Candidates {
  /** For each configuration, the ids of the trials that gave a candidate. */
  private readonly histories = new Map<string, number[]>();
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(
    private readonly run: Run,
    private readonly generator: Generator,
    private readonly format: InstanceFormat,
    unfinished: readonly Trial[],
  ) {
    const finished = run.evaluations.filter(({ instanceHash }) => instanceHash !== undefined);
    const lost = finished.find(({ id }) => !existsSync(this.historyFile(id)));
    if (lost) throw new HistoryError('this part of a solution history is missing', { file: this.historyFile(lost.id) });
    const generated = [...finished, ...unfinished.filter((trial) => this.stored(trial))];
    for (const trial of generated.sort((a, b) => a.id - b.id)) this.historyOf(trial).push(trial.id);
  }

  /** Trials of one configuration take turns, so that each sees the candidates of those before it. */
  produce(trial: Trial, signal: AbortSignal): Promise<StoredCandidate | Failure> {
    const key = this.keyOf(trial);
    const turn = (this.turns.get(key) ?? Promise.resolve()).then(() => this.generate(trial, signal));
    this.turns.set(key, turn);
    const leave = (): void => {
      if (this.turns.get(key) === turn) this.turns.delete(key);
    };
    turn.then(leave, leave);
    return turn;
  }

  private async generate(trial: Trial, signal: AbortSignal): Promise<StoredCandidate | Failure> {
    const ids = this.historyOf(trial);
    const stored = this.stored(trial);
    if (stored) {
      if (!ids.includes(trial.id)) ids.push(trial.id);
      return stored;
    }
    const { configuration, seed } = trial;
    const history = { length: ids.length, fingerprint: (index: number) => this.read(ids[index]).fingerprint };
    const generation = await this.generator
      .generate({ configuration, seed, history }, signal)
      .catch((error: unknown) => this.failure(error, signal));
    if (generation.status !== 'generated') return generation;

    const { text, ...rest } = generation;
    const hash = sha256(text);
    const path = `candidates/${problemName(this.run.header.experiment)}-${hash.slice(0, 16)}.${this.format}`;
    const entry: HistoryEntry = { ...rest, hash, path, configuration, seed };
    const file = join(this.run.directory, path);
    if (!existsSync(file)) writeDurably(file, text);
    writeDurably(this.historyFile(trial.id), JSON.stringify(entry));
    ids.push(trial.id);
    return entry;
  }

  /** Once a generator has worked, an error belongs to one configuration, and every resume would meet it again. */
  private failure(error: unknown, signal: AbortSignal): Failure {
    const worked = [...this.histories.values()].some((ids) => ids.length > 0);
    if (!worked || signal.aborted || error instanceof HistoryError || codeOf(error) !== undefined) throw error;
    const reason = messageOf(error).replaceAll(this.run.directory + sep, '');
    return { status: 'generator-error', reason, seconds: 0, cpuSeconds: 0 };
  }

  /** An id that the journal never saw may have gone to another trial before the stop. */
  private stored(trial: Trial): HistoryEntry | undefined {
    if (!existsSync(this.historyFile(trial.id))) return undefined;
    const entry = this.read(trial.id);
    return isSameTrial(entry, trial) && existsSync(join(this.run.directory, entry.path)) ? entry : undefined;
  }

  private read(id: number): HistoryEntry {
    const file = this.historyFile(id);
    const text = readFileSync(file, 'utf8');
    try {
      return JSON.parse(text) as HistoryEntry;
    } catch {
      throw new HistoryError('this part of a solution history is damaged', { file });
    }
  }

  /** Two configurations can vary samples into the same instance, so they share a history. */
  private keyOf({ configuration }: Pick<Trial, 'configuration'>): string {
    return this.generator.samples ? '' : configurationKey(configuration);
  }

  private historyOf(trial: Pick<Trial, 'configuration'>): number[] {
    const key = this.keyOf(trial);
    const ids = this.histories.get(key) ?? [];
    this.histories.set(key, ids);
    return ids;
  }

  private historyFile(id: number): string {
    return join(this.run.directory, 'history', `${id}.json`);
  }
}
