// What a worker does for every source: it keeps a maker for each history, and describes what the makers make.
import { DeadlineError } from '../essence/index.js';
import { profileOf } from '../instance/distance.js';
import { featuresOf } from '../instance/features.js';
import type { Instance } from '../instance/instance.js';
import { type Outline, outlineOf } from '../instance/moves.js';
import type { Configuration } from '../racing/space.js';
import { TooLargeError } from '../support/errors.js';
import { Deadline } from './deadline.js';
import type { Candidate, Cost, EditRequest, GenerationFailure, GenerationRequest } from './types.js';

const MAX_HELD_MAKERS = 64;
/** In variables and constraints over all held models, which take about a kilobyte each. */
const MAX_HELD_SIZE = 200_000;

/** A request without its history, which the maker has. */
export type Order = Omit<GenerationRequest, 'history'> | Omit<EditRequest, 'history'>;

export type Made = Omit<Candidate, 'features' | 'profile'> & { readonly instance: Instance };
export type Repaired<Result> = Result & Pick<Cost, 'repaired'>;

/** Makes the candidates of one history: those of one configuration of a generator, or all the variations of samples. */
export interface Maker {
  /** In variables and constraints, or their equal in memory. */
  readonly size: number;
  /** Adds a candidate to the history. */
  exclude(fingerprint: string): void;
  make(order: Order, deadline: Deadline): Promise<Repaired<Made | GenerationFailure>>;
  /** The instance of an earlier candidate. */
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

/** Keeps the most recently used makers, since a generator's are dear to compile. */
export class Makers {
  /** Least recently used first. */
  private readonly held = new Map<string, Maker>();

  constructor(
    private readonly makerFor: MakerFor,
    private readonly seconds: number,
  ) {}

  async answer(order: Order, { key, continues, fingerprints }: HistoryUpdate): Promise<Answer> {
    const deadline = new Deadline(this.seconds);
    const known = continues ? this.held.get(key) : undefined;
    this.held.delete(key);
    try {
      const maker = known ?? (await this.makerFor(order.configuration, deadline));
      if ('status' in maker) return { result: maker, dropped: [key] };
      for (const fingerprint of fingerprints) maker.exclude(fingerprint);
      const made = await maker.make(order, deadline);
      this.held.set(key, maker);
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
    const maker = this.held.get(key) ?? (await this.makerFor(configuration, deadline));
    if ('status' in maker) throw new Error(`this configuration has no candidate: ${maker.reason ?? maker.status}`);
    return outlineOf(maker.recall(choices, deadline).tabulated);
  }

  /** The newest maker stays whatever its size. */
  private evict(): string[] {
    const dropped: string[] = [];
    let size = 0;
    for (const maker of this.held.values()) size += maker.size;
    for (const [key, maker] of this.held) {
      if (this.held.size === 1 || (this.held.size <= MAX_HELD_MAKERS && size <= MAX_HELD_SIZE)) break;
      this.held.delete(key);
      size -= maker.size;
      dropped.push(key);
    }
    return dropped;
  }
}
