import type { Type } from '../essence/checking/type.js';
import type { Bindings } from '../essence/value.js';
import type { Configuration, ParameterValue } from '../racing/space.js';
import type { Shape } from '../samples/corpus.js';
import type { Model, Range, Variable } from '../solver/model.js';
import type { Place } from '../support/errors.js';
import type { Deadline } from './deadline.js';
import type { GenerationFailure, Parent } from './types.js';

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

/** How a value stands in MiniZinc data: an array of `dimensions`, each cell a scalar or a set of scalars. */
export interface Layout {
  readonly dimensions: number;
  readonly set: boolean;
  readonly scalar: 'int' | 'bool' | 'float' | 'enum' | 'string';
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

/** An output that goes into instances under `name`. Only MiniZinc data has layouts. */
export interface Field {
  readonly name: string;
  readonly source: Output;
  readonly layout?: Layout;
  /** The problem's type for it, in place of a layout: for tuples, records, blanks, and enumerated types given as numbers. */
  readonly shape?: Shape;
  /** With a shape, it is the size of an enumerated type. */
  readonly definesEnum?: boolean;
  /** For each dimension that the problem indexes by an enumerated type, its name. */
  readonly indexEnums?: readonly (string | undefined)[];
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
  /** Checks a solution against the generator and returns the fields' values by field name. Throws on a false one. */
  instance(solution: Int32Array): Bindings;
}

export interface Drawn {
  /** The fields' values, by field name. */
  readonly instance: Bindings;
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
}

/** A generator that has been read and checked: what the rest of this layer knows of Essence or MiniZinc. */
export interface GeneratorSource {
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

/** The part of a generator that runs in a worker. */
export type GeneratorCompiler = (
  configuration: Configuration,
  deadline: Deadline,
) => Promise<Compiled | Drawer | GenerationFailure>;
