import { existsSync, readFileSync } from 'node:fs';
import { isAccepted } from '../../evaluation/index.js';
import { historyKey } from '../../generation/index.js';
import type { Candidate, Cost, Generator, History, InstanceFormat } from '../../generation/types.js';
import { type Nearest, NearestIndex } from '../../instance/distance.js';
import { type Configuration, configurationKey } from '../../racing/space.js';
import { CandidateFiles, type Descent, type StoredCandidate } from '../../store/candidates.js';
import type { Evaluation } from '../../store/records.js';
import type { Run } from '../../store/run.js';
import { isSameTrial, type Trial } from './schedule.js';

/** An extreme instance has left its configuration, and one that is timed again is in the history already. */
function isInHistory({ purpose }: Pick<Trial, 'purpose'>): boolean {
  return purpose !== 'extreme' && purpose !== 'retime';
}

/**
 * The one record of what a run has seen. It says whether a candidate is new, and what is near it. A resumed run
 * rebuilds it from the journal and the files of its candidates.
 */
export class Archive {
  /** Only `guided` keeps instances apart. The other strategies take candidates as they come, as the AutoIG paper does. */
  readonly keepsDistance: boolean;
  /** A search for the widest gap accepts nothing as it goes, so there is nothing to keep a distance from. */
  private readonly isSearching: boolean;
  private readonly files: CandidateFiles;
  /** The ids of the trials that gave a candidate, by the key of their history. */
  private readonly histories = new Map<string, number[]>();
  /** The penalty of each candidate, by hash. It is a promise while the candidate is being judged. */
  private readonly penalties: Map<string, number | Promise<number>>;
  /** By hash, the candidates that were abandoned and have not been handed out again. */
  private readonly abandoned = new Map<string, Evaluation>();
  /** The accepted instances, and the candidates that are still being judged. */
  private readonly index = new NearestIndex((id) => this.candidateOf(id)?.profile);

  /** `unfinished` are the trials that a stop cut short. Each gets the candidate that it had. */
  constructor(
    run: Run,
    private readonly source: Pick<Generator, 'samples'>,
    format: InstanceFormat,
    unfinished: readonly Trial[] = [],
  ) {
    this.keepsDistance = run.header.experiment.strategy === 'guided';
    this.isSearching = run.header.experiment.widest === true;
    this.files = new CandidateFiles(run, format);
    this.penalties = new Map(Object.entries(run.header.inherited?.penalties ?? {}));
    const finished = run.evaluations.filter(({ instanceHash, confirms }) => instanceHash !== undefined && !confirms);
    for (const evaluation of finished) {
      this.files.assertHas(evaluation.id);
      if (this.keepsDistance && isAccepted(evaluation.status)) this.index.add(evaluation.id);
      this.judged(evaluation);
    }
    const waiting = unfinished.filter((trial) => this.storedFor(trial));
    const drawn = [...finished, ...waiting].filter(isInHistory);
    for (const trial of drawn.sort((a, b) => a.id - b.id)) this.idsOf(trial).push(trial.id);
    for (const trial of waiting) this.enter(trial, this.files.read(trial.id));
  }

  /** Whether any trial has had a candidate. */
  get isEmpty(): boolean {
    return ![...this.histories.values()].some((ids) => ids.length > 0);
  }

  historyKey({ configuration }: Pick<Trial, 'configuration'>): string {
    return historyKey(configuration, this.source.samples !== undefined);
  }

  /** The candidates that the source may not give this trial. */
  historyOf(trial: Trial): History {
    const ids = this.idsOf(trial);
    return { length: ids.length, fingerprint: (index) => this.files.read(ids[index]).fingerprint };
  }

  candidateOf(id: number | undefined): StoredCandidate | undefined {
    return id !== undefined && this.files.has(id) ? this.files.read(id) : undefined;
  }

  /** The candidate that a trial had before a stop. An id that the journal never saw may have gone to another trial. */
  storedFor(trial: Trial): StoredCandidate | undefined {
    const stored = this.candidateOf(trial.id);
    return stored && isSameTrial(stored, trial) && existsSync(this.files.dataFile(stored)) ? stored : undefined;
  }

  /** Writes a trial's candidate to disk, before anything is solved. */
  store(trial: Trial, { profile, ...candidate }: Candidate & Cost & Descent): StoredCandidate {
    return this.enter(trial, this.files.write(trial, { ...candidate, ...(this.keepsDistance && { profile }) }));
  }

  /** Gives a trial the very candidate of its parent. */
  again(trial: Trial): StoredCandidate {
    const { status, path, fingerprint, choices, features, repaired } = this.files.read(trial.parent ?? 0);
    const text = readFileSync(this.files.dataFile({ path }), 'utf8');
    const same = { status, text, fingerprint, choices, features, repaired };
    return this.store(trial, { ...same, parent: trial.parent, seconds: 0, cpuSeconds: 0 });
  }

  /** From now on the candidate is in its history, and others keep their distance from it. */
  enter(trial: Trial, candidate: StoredCandidate): StoredCandidate {
    if (!isInHistory(trial)) return candidate;
    const ids = this.idsOf(trial);
    if (!ids.includes(trial.id)) ids.push(trial.id);
    if (candidate.copyOf === undefined && !this.isSearching) this.index.add(trial.id, candidate.profile);
    this.abandoned.delete(candidate.hash);
    return candidate;
  }

  /** The penalty of a candidate that the run has seen. Nothing for a new one. */
  penaltyOf(hash: string): number | Promise<number> | undefined {
    return this.penalties.get(hash);
  }

  /** A repeat of this candidate need not be solved, and waits for `penalty`. */
  judging(hash: string, penalty: Promise<number>): void {
    this.penalties.set(hash, penalty);
  }

  /** Takes in an evaluation that is in the journal. */
  judged(evaluation: Evaluation): void {
    const { id, status, instanceHash } = evaluation;
    if (!isAccepted(status)) this.index.remove(id);
    if (instanceHash === undefined || status === 'duplicate') return;
    if (status === 'abandoned') {
      this.abandoned.set(instanceHash, evaluation);
      this.penalties.delete(instanceHash);
    } else {
      this.abandoned.delete(instanceHash);
      this.penalties.set(instanceHash, evaluation.penalty);
    }
  }

  isAbandoned(hash: string): boolean {
    return this.abandoned.has(hash);
  }

  /** A candidate of this configuration that has no verdict yet. */
  abandonedOf(configuration: Configuration): (Candidate & Pick<Cost, 'repaired'>) | undefined {
    const key = configurationKey(configuration);
    const earlier = [...this.abandoned.values()].find((one) => configurationKey(one.configuration) === key);
    if (!earlier) return undefined;
    const { status, path, fingerprint, choices, profile, features, repaired } = this.files.read(earlier.id);
    const text = readFileSync(this.files.dataFile({ path }), 'utf8');
    return { status, text, fingerprint, choices, profile, features, repaired };
  }

  /** The instance that differs from a profile in the fewest values, if that is less than `share` of them. */
  nearest(profile: string, share: number): Nearest | undefined {
    return this.index.nearest(profile, share);
  }

  private idsOf(trial: Pick<Trial, 'configuration'>): number[] {
    const key = this.historyKey(trial);
    const ids = this.histories.get(key) ?? [];
    this.histories.set(key, ids);
    return ids;
  }
}
