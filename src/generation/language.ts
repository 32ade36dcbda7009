// The interface between the two generator languages, Essence and MiniZinc, and the code that does not depend on them.
// It uses Essence's words for both: a "given" is a parameter, a "find" is a decision variable, and a "letting" is a
// defined constant.

import type { Type } from '../essence/checking/type.js';
import type { Bindings } from '../essence/value.js';
import type { Item, Schema } from '../instance/data.js';
import type { Configuration, ParameterValue } from '../racing/space.js';
import type { Model, Range, Variable } from '../solver/model.js';
import type { Place } from '../support/errors.js';
import type { Deadline } from './deadline.js';
import type { GenerationFailure, GeneratorOptions, Parent } from './types.js';

export const ANY_NUMBER: Range = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

/** The values that a generator allows for a given. An end of a range is infinite if the generator declares no bound. */
export type GivenDomain =
  | { readonly kind: 'integer' | 'real'; readonly ranges: readonly Range[] }
  | { readonly kind: 'choice'; readonly values: readonly ParameterValue[] }
  | { readonly kind: 'other'; readonly description: string };

export interface Given {
  readonly name: string;
  readonly place: Place;
  readonly domain: GivenDomain;
}

/** A name that has a value once the generator is solved, and that can therefore go into an instance. */
export interface Output {
  readonly name: string;
  readonly place: Place;
  /** An `enum` is an enumerated type. Its value is the set of its members. */
  readonly role: 'find' | 'given' | 'letting' | 'enum';
  /** Its type as the generator's language writes it, for messages. */
  readonly description: string;
  /** Its type, expressed as an Essence type. It is absent if no instance can hold such a value. */
  readonly type?: Type | 'float';
  /**
   * This is set for an `enum` whose value is only its size. It is the constructor of the members, such as `J` in
   * `enum Job = J(1..n)`, or `_` for `anon_enum(n)`.
   */
  readonly maker?: string;
}

/** An output that goes into instances. `name` is its name there, which a rename makes differ from `source.name`. */
export interface Field extends Item {
  readonly source: Output;
  /** Whether its enum values are matched with the problem's by name. Otherwise they are matched by position. */
  readonly byName?: boolean;
}

/** What a worker is told about a generator. The worker's set-up does not count against a candidate's time limit. */
export interface ModelSetup extends Pick<GeneratorModel, 'language' | 'givens' | 'outputs'> {
  readonly options: GeneratorOptions;
  readonly fields: readonly Field[];
  readonly schema: Schema;
}

/** The values that an edit asks of a generator's finds, by name. A part that is `OPEN` may take any value. */
export interface TargetValues {
  /** These values are hard constraints. */
  readonly required: Bindings;
  /** These values are soft constraints. As many as possible are kept, and those of earlier finds have priority. */
  readonly preferred: Bindings;
  /** These values only guide the search, which tries them first. They are for finds that instances do not hold. */
  readonly hinted: Bindings;
}

export interface Violation {
  readonly reason: string;
  readonly place: Place;
}

/** One configuration of a generator, compiled to a model for the built-in solver. */
export interface Compiled {
  readonly model: Model;
  /** The variables that represent each find, by its name. */
  readonly finds: ReadonlyMap<string, readonly Variable[]>;
  /** If there are target values, each part of them has a 0/1 variable here, which is 1 when the find matches it. */
  readonly matches?: Readonly<Record<keyof TargetValues, readonly Variable[]>>;
  /** Throws if the solution breaks the generator's constraints. It is absent where `valuesOf` checks that itself. */
  check?(solution: Int32Array): void;
  /** Decodes the value of each field, by the field's name. It reads only the variables of the finds. */
  valuesOf(solution: Int32Array): Bindings;
  /** Decodes the value of each find, by the find's name. */
  findsOf(solution: Int32Array): Bindings;
}

export interface Drawn {
  /** The fields' values, by field name. */
  readonly values: Bindings;
  readonly fingerprint: string;
  readonly choices: string;
}

/** Draws instances of one configuration at random. It never draws one whose fingerprint has been excluded. */
export interface Drawer {
  /** The number of fingerprints that have been excluded. */
  readonly excluded: number;
  /** An estimate of the memory that it holds, in units of one variable or constraint. */
  readonly size: number;
  exclude(fingerprint: string): void;
  /** Draws an instance. The result depends only on the arguments and on what has been excluded. */
  draw(seed: number, deadline: Deadline, parent?: Parent): Drawn | 'none' | 'timeout';
  /** Rebuilds the values of the fields, and of all finds, from the `choices` of an earlier draw. */
  recall(choices: string, deadline: Deadline): { readonly values: Bindings; readonly finds: Bindings };
}

/** A generator that has been read and checked. It hides whether the generator is in Essence or in MiniZinc. */
export interface GeneratorModel {
  readonly language: 'essence' | 'minizinc';
  readonly path: string;
  readonly includes: readonly string[];
  readonly givens: readonly Given[];
  readonly outputs: readonly Output[];
  readonly hasObjective: boolean;
  /**
   * Reads an expression as the value of a given, and throws if it cannot be one. A number or a Boolean is returned as
   * such, and any other value as text.
   */
  read(given: Given, expression: string): ParameterValue;
  /** Finds a `where` condition that the configuration breaks, or a given that it puts outside its domain. */
  violation(configuration: Configuration): Violation | undefined;
}

/**
 * Compiles one configuration of a generator, in a worker. If `targets` are given, the drawer returns an instance that
 * matches them as well as it can, instead of a random one.
 */
export type GeneratorCompiler = (
  configuration: Configuration,
  deadline: Deadline,
  targets?: TargetValues,
) => Promise<Drawer | GenerationFailure>;
