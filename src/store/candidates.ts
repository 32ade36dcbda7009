// The candidates of a run on disk: each data file in `candidates/`, and what is known of it in `history/`.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Candidate, Cost, InstanceFormat, Origin } from '../generation/types.js';
import type { Move, Trial } from '../racing/tuner.js';
import { InputError } from '../support/errors.js';
import { sha256, writeDurably } from '../support/files.js';
import { problemName, type Run } from './run.js';

/** How a trial came by its candidate. */
export interface Descent {
  /** The trial whose candidate it is a neighbour of. */
  readonly parent?: number;
  /** The change that made it from its parent. */
  readonly move?: Move;
  /** Every attempt gave a near copy, and the last one is of this trial's candidate. */
  readonly copyOf?: number;
  /** An earlier trial gave up on it, so this one must not. */
  readonly wasAbandoned?: boolean;
}

/** A trial's candidate. Its data file is at `path`, which is relative to the run. */
export type StoredCandidate = Omit<Candidate, 'text'> &
  Cost &
  Descent &
  Pick<Trial, 'configuration' | 'seed'> & { readonly hash: string; readonly path: string };

/** What the source needs to edit a candidate. */
export function originOf({ movedTo, configuration, choices = '' }: StoredCandidate): Origin {
  return { configuration: movedTo ?? configuration, choices };
}

/** A file of `history/` is missing or damaged. */
export class HistoryError extends InputError {}

export class CandidateFiles {
  constructor(
    private readonly run: Run,
    private readonly format: InstanceFormat,
  ) {}

  has(id: number): boolean {
    return existsSync(this.entryFile(id));
  }

  assertHas(id: number): void {
    if (!this.has(id))
      throw new HistoryError('this part of a solution history is missing', { file: this.entryFile(id) });
  }

  read(id: number): StoredCandidate {
    const file = this.entryFile(id);
    const text = readFileSync(file, 'utf8');
    try {
      return JSON.parse(text) as StoredCandidate;
    } catch {
      throw new HistoryError('this part of a solution history is damaged', { file });
    }
  }

  dataFile({ path }: Pick<StoredCandidate, 'path'>): string {
    return join(this.run.directory, path);
  }

  /** The data file is written first, so an entry never names a file that a kill has lost. */
  write({ id, configuration, seed }: Trial, { text, ...candidate }: Candidate & Cost & Descent): StoredCandidate {
    const hash = sha256(text);
    const path = `candidates/${problemName(this.run.header.experiment)}-${hash.slice(0, 16)}.${this.format}`;
    const entry = { ...candidate, hash, path, configuration, seed };
    if (!existsSync(this.dataFile(entry))) writeDurably(this.dataFile(entry), text);
    writeDurably(this.entryFile(id), JSON.stringify(entry));
    return entry;
  }

  private entryFile(id: number): string {
    return join(this.run.directory, 'history', `${id}.json`);
  }
}
