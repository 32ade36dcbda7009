// The interface of a source of instances: its options, the requests that it takes and the candidates that it returns.

import type { Edit, Outline } from '../instance/moves.js';
import type { Line } from '../racing/lines.js';
import type { Configuration, ParameterSpace, ParameterValue } from '../racing/space.js';
import type { Place } from '../support/errors.js';
import type { Limits, Problem } from '../targets/types.js';

export type InstanceFormat = 'dzn' | 'json' | 'param';

/** Narrows, fixes or log-scales a given. A fixed string is read as an expression of the generator's language. */
export type ParameterSetting =
  | ParameterValue
  | { readonly range?: readonly [number, number]; readonly log?: boolean; readonly values?: readonly ParameterValue[] };

/** Describes a source. It is plain data, so that it can be sent to a worker. Its paths are absolute. */
export interface GeneratorOptions {
  /** An `.essence` or `.mzn` file. */
  readonly path: string;
  readonly repairPath?: string;
  /** When given, candidates are variations of these data files, and `path` is not read. */
  readonly samples?: {
    /** The sample files, and folders of them. */
    readonly from: readonly string[];
    readonly keep?: readonly string[];
    /** A file of constraints that every candidate obeys. */
    readonly rules?: string;
    /** Whether to try some changes on the model first, and to leave unchanged the data whose changes it refuses. */
    readonly probes: boolean;
    /** Whether edits will ignore the inferred rules. If so, sizes that happen to be equal in all samples may differ. */
    readonly isLoose?: boolean;
  };
  readonly parameters?: Readonly<Record<string, ParameterSetting>>;
  /** Maps a name in the generator to its name in the problem. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Where the user wrote each setting, by keys such as `parameters.n` and `rename.succ_rel`. */
  readonly places?: Readonly<Record<string, Place>>;
  /** When given, instances hold exactly what this problem declares. */
  readonly problem?: Problem;
  readonly format: InstanceFormat;
  readonly limits: Limits;
}

/** The candidates that a configuration has produced, oldest first. It only grows. */
export interface History {
  readonly length: number;
  fingerprint(index: number): string;
}

/** An earlier candidate of the same configuration, of which a neighbour is wanted. */
export interface Parent {
  /** The `choices` of that candidate. */
  readonly choices: string;
  /** The share of those choices that are made again, from 0 to 1. */
  readonly change: number;
}

export interface GenerationRequest {
  readonly configuration: Configuration;
  readonly seed: number;
  readonly history: History;
  readonly parent?: Parent;
  /** With samples, the time limit for flattening the candidate to screen it. If absent, it is not screened. */
  readonly screenSeconds?: number;
  /** With samples, whether to solve for part of the data, so that the candidate has a solution. */
  readonly wantsSolution?: boolean;
}

/** What a source needs in order to rebuild an earlier candidate. */
export interface Origin {
  /** The candidate's `movedTo` if it has one, and otherwise the configuration of its request. */
  readonly configuration: Configuration;
  readonly choices: string;
}

/**
 * Asks for an edit of an earlier candidate. Only an edit of the kind `change` avoids the candidates in the history. The
 * other kinds may return an instance that has been seen before.
 */
export interface EditRequest extends Origin, Pick<GenerationRequest, 'seed' | 'history'> {
  readonly edit: Edit;
  /** With samples, whether the result may break the inferred rules. Stated rules always hold. */
  readonly isLoose?: boolean;
  /** With samples, the time limit for screening the result. The default is `SCREEN_SECONDS`, and 0 skips it. */
  readonly screenSeconds?: number;
}

/** The `choices` of an unchanged sample are this prefix and the sample's position, as in `sample 2`. */
export const SAMPLE_CHOICES = 'sample ';

export interface Candidate {
  readonly status: 'generated';
  /** The data file. Equal instances have equal text. */
  readonly text: string;
  /** Identifies the instance in a history. For a generator model, it is the packed values of the instance's finds. */
  readonly fingerprint: string;
  /** Everything that was chosen to make the candidate, packed. Neighbours and edits need it. */
  readonly choices?: string;
  /** Packed hashes of the instance's values. Distances between instances are measured on them. */
  readonly profile?: string;
  /** Statistics of the data. */
  readonly features: Readonly<Record<string, number>>;
  /** The configuration that the candidate belongs to, if an edit needed another one, such as a smaller size. */
  readonly movedTo?: Configuration;
  /** The result of flattening the problem with this data, if that was done. */
  readonly screening?: Screening;
  /** Whether a solution was found for it, if one was wanted. */
  readonly hasKnownSolution?: boolean;
}

/**
 * The time limit for screening a variation, which means flattening the problem with it. Data that does not fit the
 * model mostly fails early, so it is not worth waiting for a long flattening to end.
 */
export const SCREEN_SECONDS = 2;

export interface Screening {
  /**
   * - `accepted`: the model flattened.
   * - `undecided`: flattening ran out of time or space.
   * - `contradictory`: the data is valid, but flattening alone shows that it has no solution.
   * - `refused`: MiniZinc reported an error, such as a failed assertion.
   */
  readonly verdict: 'accepted' | 'undecided' | 'contradictory' | 'refused';
  readonly reason?: string;
  readonly seconds: number;
}

export interface GenerationFailure {
  readonly status: 'generator-unsat' | 'generator-exhausted' | 'generator-too-large' | 'generator-timeout';
  readonly reason?: string;
  /** Whether the cause is that no values were found that obey the stated rules. `reason` then gives their lines. */
  readonly breaksStatedRule?: boolean;
}

export interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The configuration after repair, when a repair model changed it. */
  readonly repaired?: Configuration;
}

export type Generation = (Candidate | GenerationFailure) & Cost;

export interface SamplePoint {
  readonly name: string;
  readonly features: Readonly<Record<string, number>>;
}

/**
 * Extra facts about a source that varies samples. All its configurations share one history, so calls to such a source
 * must not overlap.
 */
export interface SampleOrigin {
  readonly files: readonly string[];
  /** The sizes and data that stay as in the samples, because the user asked for that or because probing required it. */
  readonly kept: readonly string[];
  /** The configurations to try first: for each sample, a line along which it is scaled up and down. */
  readonly lines: readonly Line[];
  readonly points: readonly SamplePoint[];
  /** Gives the paths of lasting copies of the problem and the rules. Workers that start later read those. */
  useCopy?(problem: Problem, rules?: string): void;
}

/**
 * Makes valid instances, from a generator model or from samples. No other part of autoig knows what makes an instance
 * valid. Each request gives a valid candidate or a failure, and the result depends only on the request.
 */
export interface Source {
  readonly space: ParameterSpace;
  /** The user's own files that the generator includes. */
  readonly includes: readonly string[];
  /** Things worth telling the user once, such as finds that the problem does not declare. */
  readonly notes: readonly string[];
  /** Reasons why the instances might be misleading, such as a recorded optimum that is copied from a sample. */
  readonly warnings?: readonly string[];
  readonly samples?: SampleOrigin;
  /** Draws a candidate of a configuration, or a neighbour of a parent. Calls for different histories may overlap. */
  generate(request: GenerationRequest, signal?: AbortSignal): Promise<Generation>;
  /** Changes a given part of a candidate, drops given members or sets given values, and keeps the rest where it can. */
  edit(request: EditRequest, signal?: AbortSignal): Promise<Generation>;
  /** Lists the entities and the cells of a candidate, under the names that edits use. */
  outline(origin: Origin, signal?: AbortSignal): Promise<Outline>;
  close(): Promise<void>;
}

/** The part of a source that every run needs. A program's own `openGenerator` has to return only this much. */
export type Generator = Omit<Source, 'edit' | 'outline'>;

export function canEdit(generator: Generator): generator is Source {
  return 'edit' in generator && 'outline' in generator;
}
