import type { Type } from '../essence/checking/type.js';
import type { Bindings } from '../essence/value.js';
import type { Item, Schema } from '../instance/data.js';
import type { Configuration, ParameterValue } from '../racing/space.js';
import type { Model, Range, Variable } from '../solver/model.js';
import type { Place } from '../support/errors.js';
import type { Deadline } from './deadline.js';
import type { GenerationFailure, GeneratorOptions, Parent } from './types.js';

export const ANY_NUMBER: Range = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

/** The values that a generator allows a given. An end of a range is infinite where the generator names none. */
export type GivenDomain =
  | { readonly kind: 'integer' | 'real'; readonly ranges: readonly Range[] }
  | { readonly kind: 'choice'; readonly values: readonly ParameterValue[] }
  | { readonly kind: 'other'; readonly description: string };

export interface Given {
  readonly name: string;
  readonly place: Place;
  readonly domain: GivenDomain;
}

/** Something with a value once the generator is solved, which an instance may therefore hold. */
export interface Output {
  readonly name: string;
  readonly place: Place;
  /** An `enum` is an enumerated type. Its value is the set of its members. */
  readonly role: 'find' | 'given' | 'letting' | 'enum';
  /** Its type in the generator's own words. */
  readonly description: string;
  /** In Essence's terms. Absent when no instance can hold it. */
  readonly type?: Type | 'float';
  /** For an `enum` whose value is its size: the constructor of its members, or `_` when they have no names. */
  readonly maker?: string;
}

/** An output that goes into instances, under the item's name. */
export interface Field extends Item {
  readonly source: Output;
  /** Its members of an enumerated type correspond to the problem's by name, and not by position. */
  readonly byName?: boolean;
}

/** What a worker is told of a generator. Reading it does not count against a candidate's time. */
export interface ModelSetup extends Pick<GeneratorModel, 'language' | 'givens' | 'outputs'> {
  readonly options: GeneratorOptions;
  readonly fields: readonly Field[];
  readonly schema: Schema;
}

/** Values for a generator's finds, by name. Any part of one may be `OPEN`. */
export interface Wishes {
  readonly required: Bindings;
  /** As many parts of these are kept as can be, those of earlier finds first. */
  readonly preferred: Bindings;
  /** For the finds that instances do not hold. A search tries these values first, and gives them up freely. */
  readonly hinted: Bindings;
}

export interface Violation {
  readonly reason: string;
  readonly place: Place;
}

/** One configuration of a generator as a flat model. */
export interface Compiled {
  readonly model: Model;
  /** The variables that represent each find, by its name. */
  readonly finds: ReadonlyMap<string, readonly Variable[]>;
  /** With wishes: 0/1 variables that say in which parts the finds have the wanted values. */
  readonly granted?: Readonly<Record<keyof Wishes, readonly Variable[]>>;
  /** Throws on a false solution that `valuesOf` would not notice. */
  check?(solution: Int32Array): void;
  /** The fields' values by field name. It reads only the variables of the finds. */
  valuesOf(solution: Int32Array): Bindings;
  /** The same for every find, by its own name. */
  findsOf(solution: Int32Array): Bindings;
}

export interface Drawn {
  /** The fields' values, by field name. */
  readonly values: Bindings;
  readonly fingerprint: string;
  readonly choices: string;
}

/** Draws the instances of one configuration that differ from all that were excluded. */
export interface Drawer {
  readonly excluded: number;
  /** In variables and constraints, or their equal in memory. */
  readonly size: number;
  exclude(fingerprint: string): void;
  /** The result depends on the arguments and on what was excluded, and on nothing else. */
  draw(seed: number, deadline: Deadline, parent?: Parent): Drawn | 'none' | 'timeout';
  /** The values of the fields, and of all finds, in an earlier draw. */
  recall(choices: string, deadline: Deadline): { readonly values: Bindings; readonly finds: Bindings };
}

/** A generator that has been read and checked: what the rest of this layer knows of Essence or MiniZinc. */
export interface GeneratorModel {
  readonly language: 'essence' | 'minizinc';
  readonly path: string;
  readonly includes: readonly string[];
  readonly givens: readonly Given[];
  readonly outputs: readonly Output[];
  readonly hasObjective: boolean;
  /** Throws unless an expression can be the value of a given. Gives a number, a Boolean or a name in its plain form. */
  read(given: Given, expression: string): ParameterValue;
  /** The `where` that a configuration makes false, or the given that it puts outside its domain. */
  violation(configuration: Configuration): Violation | undefined;
}

/** The part of a generator that runs in a worker. With wishes, the drawer gives the instance that grants them best. */
export type GeneratorCompiler = (
  configuration: Configuration,
  deadline: Deadline,
  wishes?: Wishes,
) => Promise<Drawer | GenerationFailure>;
