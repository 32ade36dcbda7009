import { existsSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isAccepted } from '../../evaluation/index.js';
import type {
  Candidate,
  Generation,
  GenerationFailure,
  Generator,
  InstanceFormat,
  Parent,
} from '../../generation/types.js';
import { configurationKey } from '../../racing/space.js';
import type { Trial } from '../../racing/tuner.js';
import type { Evaluation } from '../../store/records.js';
import { problemName, type Run } from '../../store/run.js';
import { codeOf, InputError, messageOf } from '../../support/errors.js';
import { sha256, writeDurably } from '../../support/files.js';
import { isSameTrial } from './schedule.js';
import { type Spaced, Spacing } from './spacing.js';

type Cost = Pick<Generation, 'seconds' | 'cpuSeconds' | 'repaired'>;

/** A candidate whose data file is on disk, at a path relative to the run. */
export type StoredCandidate = Omit<Candidate, 'text'> &
  Cost &
  Pick<Spaced, 'parent' | 'copyOf'> & { readonly hash: string; readonly path: string; readonly wasAbandoned?: boolean };

type Failure = Cost & { readonly status: GenerationFailure['status'] | 'generator-error'; readonly reason?: string };

type HistoryEntry = StoredCandidate & Pick<Trial, 'configuration' | 'seed'>;

type Finished = Pick<Evaluation, 'id' | 'configuration' | 'status' | 'instanceHash'>;

class HistoryError extends InputError {}

/**
 * Generates each trial's candidate and keeps it before anything is solved: the data in `candidates/`, and the entry of
 * its configuration's solution history in `history/`. A trial that a stop cut short gets the same candidate again.
 */
export class Candidates {
  /** For each configuration, the ids of the trials that gave a candidate. */
  private readonly histories = new Map<string, number[]>();
  /** By hash, the candidates that were abandoned and have not been handed out again. */
  private readonly abandoned = new Map<string, Finished>();
  private readonly turns = new Map<string, Promise<unknown>>();
  /** Only `guided` has one: the other strategies take candidates as they come, as the AutoIG paper does. */
  private readonly spacing?: Spacing;

  constructor(
    private readonly run: Run,
    private readonly generator: Generator,
    private readonly format: InstanceFormat,
    unfinished: readonly Trial[],
  ) {
    const finished = run.evaluations.filter(({ instanceHash }) => instanceHash !== undefined);
    const lost = finished.find(({ id }) => !existsSync(this.historyFile(id)));
    if (lost) throw new HistoryError('this part of a solution history is missing', { file: this.historyFile(lost.id) });
    const waiting = unfinished.filter((trial) => this.stored(trial));
    for (const trial of [...finished, ...waiting].sort((a, b) => a.id - b.id)) this.historyOf(trial).push(trial.id);
    if (run.header.experiment.strategy !== 'guided') return;
    this.spacing = new Spacing((id) => (existsSync(this.historyFile(id)) ? this.read(id) : undefined));
    for (const evaluation of finished) {
      if (isAccepted(evaluation.status)) this.spacing.add(evaluation.id);
      this.judged(evaluation);
    }
    for (const { id } of waiting) {
      this.spacing.add(id);
      this.abandoned.delete(this.read(id).hash);
    }
  }

  judged(finished: Finished): void {
    const { id, status, instanceHash } = finished;
    if (!isAccepted(status)) this.spacing?.remove(id);
    if (instanceHash === undefined) return;
    if (status === 'abandoned') this.abandoned.set(instanceHash, finished);
    else if (status !== 'duplicate') this.abandoned.delete(instanceHash);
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
      this.spacing?.add(trial.id, stored.profile);
      return stored;
    }
    const { configuration, seed } = trial;
    const history = { length: ids.length, fingerprint: (index: number) => this.read(ids[index]).fingerprint };
    const generate = async (seed: number, parent?: Parent): Promise<Generation> => {
      const fresh = await this.generator.generate({ configuration, seed, history, parent }, signal);
      return fresh.status === 'generator-exhausted' ? (this.abandonedOf(trial, fresh) ?? fresh) : fresh;
    };
    const generation = await (this.spacing?.candidateFor(trial, generate) ?? generate(seed)).catch((error: unknown) =>
      this.failure(error, signal),
    );
    if (generation.status !== 'generated') return generation;

    const { text, choices, profile, ...rest } = generation;
    const hash = sha256(text);
    const path = `candidates/${problemName(this.run.header.experiment)}-${hash.slice(0, 16)}.${this.format}`;
    const wasAbandoned = this.abandoned.delete(hash);
    const entry: HistoryEntry = {
      ...(wasAbandoned && { wasAbandoned }),
      ...rest,
      ...(this.spacing && { choices, profile }),
      hash,
      path,
      configuration,
      seed,
    };
    const file = join(this.run.directory, path);
    if (!existsSync(file)) writeDurably(file, text);
    writeDurably(this.historyFile(trial.id), JSON.stringify(entry));
    ids.push(trial.id);
    return entry;
  }

  /** A configuration is not exhausted while one of its candidates has no verdict. */
  private abandonedOf({ configuration }: Trial, { seconds, cpuSeconds }: Cost): Generation | undefined {
    const key = configurationKey(configuration);
    const earlier = [...this.abandoned.values()].find((one) => configurationKey(one.configuration) === key);
    if (!earlier) return undefined;
    const { status, path, fingerprint, choices, profile, features, repaired } = this.read(earlier.id);
    const text = readFileSync(join(this.run.directory, path), 'utf8');
    return { status, text, fingerprint, choices, profile, features, repaired, seconds, cpuSeconds };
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
