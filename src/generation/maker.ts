// The part of a worker that both kinds of source share. It caches one maker for each history of candidates, and adds
// the features and the distance profile to each candidate that a maker returns.

import { DeadlineError } from '../essence/index.js';
import { profileOf } from '../instance/distance.js';
import { featuresOf } from '../instance/features.js';
import type { Instance } from '../instance/instance.js';
import { type Outline, outlineOf } from '../instance/moves.js';
import type { Configuration } from '../racing/space.js';
import { TooLargeError } from '../support/errors.js';
import { Deadline } from './deadline.js';
import type { Candidate, Cost, EditRequest, GenerationFailure, GenerationRequest } from './types.js';

/** A worker caches at most this many makers, however small they are. */
const MAX_CACHED_MAKERS = 64;
/**
 * The limit on the variables and constraints of all cached models, each of which takes about a kilobyte. It is kept low
 * because a run has one worker for each job.
 */
const MAX_CACHED_SIZE = 200_000;

/** A request as it is sent to a worker. The history travels separately, as a `HistoryUpdate`. */
export type MakeRequest = Omit<GenerationRequest, 'history'> | Omit<EditRequest, 'history'>;

export type Made = Omit<Candidate, 'features' | 'profile'> & { readonly instance: Instance };
export type Repaired<Result> = Result & Pick<Cost, 'repaired'>;

/**
 * Makes the candidates that share one history. A generator has one maker for each configuration, and a source of
 * samples has a single one.
 */
export interface Maker {
  /** An estimate of the memory that it holds, in units of one variable or constraint. */
  readonly size: number;
  /** Adds a candidate to the history. */
  exclude(fingerprint: string): void;
  make(order: MakeRequest, deadline: Deadline): Promise<Repaired<Made | GenerationFailure>>;
  /** Rebuilds the instance of an earlier candidate. */
  recall(choices: string, deadline: Deadline): Instance;
}

export type MakerFor = (configuration: Configuration, deadline: Deadline) => Promise<Maker | GenerationFailure>;

/** What a worker needs to bring one of its histories up to date. */
export interface HistoryUpdate {
  readonly key: string;
  /** Whether `fingerprints` follow those that the worker holds for this key. Otherwise they are the whole history. */
  readonly continues: boolean;
  readonly fingerprints: readonly string[];
}

export interface Answer {
  readonly result: Repaired<Candidate | GenerationFailure>;
  /** The keys of the histories that the worker no longer holds. */
  readonly dropped: readonly string[];
}

/** Caches the most recently used makers, because compiling a configuration of a generator is expensive. */
export class Makers {
  /** The makers by history key, with the least recently used first. */
  private readonly cache = new Map<string, Maker>();

  constructor(
    private readonly makerFor: MakerFor,
    private readonly seconds: number,
  ) {}

  async answer(order: MakeRequest, { key, continues, fingerprints }: HistoryUpdate): Promise<Answer> {
    const deadline = new Deadline(this.seconds);
    const known = continues ? this.cache.get(key) : undefined;
    this.cache.delete(key);
    try {
      const maker = known ?? (await this.makerFor(order.configuration, deadline));
      if ('status' in maker) return { result: maker, dropped: [key] };
      for (const fingerprint of fingerprints) maker.exclude(fingerprint);
      const made = await maker.make(order, deadline);
      this.cache.set(key, maker);
      if (made.status !== 'generated') return { result: made, dropped: this.evict() };
      const { instance, ...candidate } = made;
      return {
        result: { ...candidate, profile: profileOf(instance), features: featuresOf(instance) },
        dropped: this.evict(),
      };
    } catch (error) {
      if (!(error instanceof DeadlineError || error instanceof TooLargeError)) throw error;
      const status = error instanceof DeadlineError ? 'generator-timeout' : 'generator-too-large';
      return { result: { status, reason: error.message }, dropped: [key] };
    }
  }

  async outline(key: string, configuration: Configuration, choices: string): Promise<Outline> {
    const deadline = new Deadline(this.seconds);
    const maker = this.cache.get(key) ?? (await this.makerFor(configuration, deadline));
    if ('status' in maker) throw new Error(`this configuration has no candidate: ${maker.reason ?? maker.status}`);
    return outlineOf(maker.recall(choices, deadline).tabulated);
  }

  /** Drops makers until the cache is within its limits, and returns their keys. The newest one always stays. */
  private evict(): string[] {
    const dropped: string[] = [];
    let size = 0;
    for (const maker of this.cache.values()) size += maker.size;
    for (const [key, maker] of this.cache) {
      if (this.cache.size === 1 || (this.cache.size <= MAX_CACHED_MAKERS && size <= MAX_CACHED_SIZE)) break;
      this.cache.delete(key);
      size -= maker.size;
      dropped.push(key);
    }
    return dropped;
  }
}
