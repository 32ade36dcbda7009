// A model's declarations and its samples, in one form for MiniZinc and Essence. All of it is plain data.
import type { Range } from '../solver/index.js';
import { apply, type Formula, firstName, lengthName } from './formula.js';

/** Integers as a model declares them. The members of an enumerated type count from 1. */
export interface Domain {
  readonly low?: Formula;
  readonly high?: Formula;
  readonly enum?: string;
  /** As written, for an index set. */
  readonly text?: string;
}

export interface CellShape {
  readonly kind: 'cell';
  readonly base: 'int' | 'float' | 'bool' | 'string';
  readonly set: boolean;
  readonly domain: Domain;
  /** What NaN stands for: `<>`, or a cell of a variable array that is left to the solver. */
  readonly blank?: 'absent' | 'open';
}

export interface ArrayShape {
  readonly kind: 'array';
  readonly indices: readonly Domain[];
  readonly item: Shape;
  /** It lists the elements of an Essence set or the like, so their order means nothing. Those of a function are pairs. */
  readonly unordered?: boolean;
}

/** A record is a tuple with names. */
export type Shape =
  | CellShape
  | ArrayShape
  | { readonly kind: 'tuple'; readonly items: readonly Shape[]; readonly names?: readonly string[] };

export interface ArrayDatum {
  readonly firsts: readonly number[];
  readonly sizes: readonly number[];
  /** In row-major order. */
  readonly items: readonly Datum[];
}

/** A Boolean is 0 or 1, and a member of an enumerated type is its position. */
export type Datum =
  number | string | { readonly ranges: readonly Range[] } | ArrayDatum | { readonly parts: readonly Datum[] };

export type Values = ReadonlyMap<string, Datum>;

/** A name that data sets. */
export interface Item {
  readonly name: string;
  readonly shape: Shape;
  /** An `enum` is a list of the names of its members. A `range` is a set of consecutive integers that indexes others. */
  readonly role: 'value' | 'enum' | 'range';
}

export interface Sample {
  /** Its file, relative to the folder that holds all the samples. */
  readonly name: string;
  readonly file: string;
  readonly values: Values;
  /** Assignments that are copied and not varied, such as formulas over other data. */
  readonly expressions: ReadonlyMap<string, string>;
}

export type SampleFile = Pick<Sample, 'name' | 'file'>;

/** A run of the members of an enumerated type that the model defines. */
export type EnumPart =
  | { readonly names: readonly string[] }
  /** `maker(x)` for each `x` of a domain. Without a maker, the members have no names. */
  | { readonly maker?: string; readonly over: Domain };

/** What a model declares. */
export interface Schema {
  readonly language: 'minizinc' | 'essence';
  readonly path: string;
  readonly items: readonly Item[];
  readonly enums: ReadonlyMap<string, readonly EnumPart[]>;
  /** The decision variables, and the arrays that the model computes. */
  readonly others: ReadonlyMap<string, { readonly shape: Shape; readonly variable: boolean }>;
  /** The parameters that the model defines as integer expressions. */
  readonly constants: ReadonlyMap<string, Formula>;
  /** The text of the constraints and definitions. */
  readonly statements: readonly string[];
}

/** The rest of a schema when there is no model. */
export const NO_DECLARATIONS: Omit<Schema, 'language' | 'items'> = {
  path: '',
  enums: new Map(),
  others: new Map(),
  constants: new Map(),
  statements: [],
};

export interface Corpus extends Schema {
  readonly samples: readonly Sample[];
}

/** An index set that the data chooses. */
export function measuredDomain(path: string, dimension = 0): Domain {
  const low = firstName(path, dimension);
  return { low, high: apply('-', apply('+', low, lengthName(path, dimension)), 1) };
}

export function sizeOfDomain({ low, high }: Domain): Formula | undefined {
  if (low === undefined || high === undefined) return undefined;
  // `a..a + n - 1` has `n` members.
  const sum =
    typeof high === 'object' &&
    'operator' in high &&
    high.operator === '-' &&
    high.operands[1] === 1 &&
    high.operands[0];
  if (typeof sum === 'object' && 'operator' in sum && sum.operator === '+' && sum.operands[0] === low)
    return sum.operands[1];
  return apply('+', apply('-', high, low), 1);
}

export function partName(path: string, shape: Extract<Shape, { kind: 'tuple' }>, at: number): string {
  return `${path}.${shape.names?.[at] ?? at + 1}`;
}

export function listDatum(items: readonly Datum[]): ArrayDatum {
  return { firsts: [1], sizes: [items.length], items };
}

export function isArrayDatum(datum: Datum | undefined): datum is ArrayDatum {
  return typeof datum === 'object' && 'items' in datum;
}

export function partsOf(datum: Datum): readonly Datum[] {
  return typeof datum === 'object' && 'parts' in datum ? datum.parts : [];
}

export function rangesIn(datum: Datum | undefined): readonly Range[] {
  return typeof datum === 'object' && 'ranges' in datum ? datum.ranges : [];
}
