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

/** Plain data. Paths are absolute. */
export interface GeneratorOptions {
  /** An `.essence` or `.mzn` file. */
  readonly path: string;
  readonly repairPath?: string;
  /** When given, candidates are variations of these data files, and `path` is not read. */
  readonly samples?: {
    /** Files and folders. */
    readonly from: readonly string[];
    readonly keep?: readonly string[];
    /** A file of constraints that every candidate obeys. */
    readonly rules?: string;
    /** Whether to try changes on the model first, and keep what it does not take. */
    readonly probes: boolean;
    /** Loose edits will be made, so sizes that are merely equal in the samples are not tied together. */
    readonly isLoose?: boolean;
  };
  readonly parameters?: Readonly<Record<string, ParameterSetting>>;
  /** Generator name to problem name. */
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
  readonly choices: string;
  /** From 0 to 1: the share of those that are made again. */
  readonly change: number;
}

export interface GenerationRequest {
  readonly configuration: Configuration;
  readonly seed: number;
  readonly history: History;
  readonly parent?: Parent;
  /** For a variation of samples: how long the model gets to flatten it. Without it, the model is not asked. */
  readonly screenSeconds?: number;
  /** For a variation of samples: whether to solve for part of the data, so that the candidate has a solution. */
  readonly wantsSolution?: boolean;
}

/** An earlier candidate, as a source needs it back. */
export interface Origin {
  /** Its `movedTo` if it has one, and otherwise the configuration that it was asked for with. */
  readonly configuration: Configuration;
  readonly choices: string;
}

/** Only a `change` keeps out of the history. The result of any other edit is what it is, and may have been seen. */
export interface EditRequest extends Origin, Pick<GenerationRequest, 'seed' | 'history'> {
  readonly edit: Edit;
  /** For a variation of samples: whether it may break the rules that were inferred. Stated rules always hold. */
  readonly isLoose?: boolean;
  /** For a variation of samples: how long the model gets to flatten it. With 0, the model is not asked. */
  readonly screenSeconds?: number;
}

/** Followed by the position of a sample, these are the choices of that sample as it stands. */
export const SAMPLE_CHOICES = 'sample ';

export interface Candidate {
  readonly status: 'generated';
  /** The data file. Equal instances have equal text. */
  readonly text: string;
  /** The values of the instance's variables, packed: what a history holds. */
  readonly fingerprint: string;
  /** Everything that was chosen to make it, packed. Without them it has no neighbours. */
  readonly choices?: string;
  /** Hashes of its values, packed: what distances are measured on. */
  readonly profile?: string;
  /** Statistics of the data. */
  readonly features: Readonly<Record<string, number>>;
  /** The configuration that it belongs to, when an edit needed another, such as a smaller size. */
  readonly movedTo?: Configuration;
  /** What the model said of it, if it was asked. */
  readonly screening?: Screening;
  /** Whether a solution was found for it, if one was wanted. */
  readonly hasKnownSolution?: boolean;
}

/** How long a model gets to flatten a variation. Mismatched data mostly fails early, so a long flattening is not seen through. */
export const SCREEN_SECONDS = 2;

export interface Screening {
  /** `contradictory` is accepted, and unsatisfiable at first sight. `undecided` did not flatten in time. */
  readonly verdict: 'accepted' | 'undecided' | 'contradictory' | 'refused';
  readonly reason?: string;
  readonly seconds: number;
}

export interface GenerationFailure {
  readonly status: 'generator-unsat' | 'generator-exhausted' | 'generator-too-large' | 'generator-timeout';
  readonly reason?: string;
  /** Neither solving nor drawing again gave values that obey the stated rules, whose lines the reason has. */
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

/** What a generator that varies samples adds. All its configurations have one history, so its calls must not overlap. */
export interface SampleOrigin {
  readonly files: readonly string[];
  /** What the user and the probing hold as it is. */
  readonly kept: readonly string[];
  /** Configurations to try first. */
  readonly lines: readonly Line[];
  readonly points: readonly SamplePoint[];
  /** Says where copies of the problem and the rules are that will last, for a worker that has to be started again. */
  useCopy?(problem: Problem, rules?: string): void;
}

/**
 * Makes valid instances, from a generator model or from samples, and is the only part that knows what valid means. Each
 * move gives a valid candidate or a failure, which depends on the request alone.
 */
export interface Source {
  readonly space: ParameterSpace;
  /** The user's own files that the generator includes. */
  readonly includes: readonly string[];
  /** Things worth telling the user once, such as finds that the problem does not declare. */
  readonly notes: readonly string[];
  /** What could make its instances mean less than they seem to. */
  readonly warnings?: readonly string[];
  readonly samples?: SampleOrigin;
  /** Draws from a configuration, or changes a share of a parent. Calls may overlap, but not for one history. */
  generate(request: GenerationRequest, signal?: AbortSignal): Promise<Generation>;
  /** Changes a given part of a candidate, drops given members or sets given values, and keeps the rest where it can. */
  edit(request: EditRequest, signal?: AbortSignal): Promise<Generation>;
  /** The entities and the cells of a candidate, under the names that edits use. */
  outline(origin: Origin, signal?: AbortSignal): Promise<Outline>;
  close(): Promise<void>;
}

/** The part of a source that a run uses, and so all that a program's own `openGenerator` has to return. */
export type Generator = Omit<Source, 'edit' | 'outline'>;

export function canEdit(generator: Generator): generator is Source {
  return 'edit' in generator && 'outline' in generator;
}
