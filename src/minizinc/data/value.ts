import type { Range } from '../../solver/index.js';

/** A value of MiniZinc data. Plain numbers are integers. */
export type DataValue =
  | number
  | boolean
  | { readonly kind: 'float'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  /** A name that the data does not assign: a member of an enum, such as `Red` or `Node(3)`, or a name of the model. */
  | { readonly kind: 'enum'; readonly name: string }
  /** `<>` */
  | { readonly kind: 'absent' }
  /** A set of integers. The empty set is one. */
  | { readonly kind: 'set'; readonly ranges: readonly Range[] }
  /** A set of enum members in the order written, which is also how an enum is defined. */
  | { readonly kind: 'enumSet'; readonly members: readonly string[] }
  | { readonly kind: 'floatSet'; readonly ranges: readonly Range[] }
  | DataArray
  | { readonly kind: 'tuple'; readonly items: readonly DataValue[] }
  | { readonly kind: 'record'; readonly names: readonly string[]; readonly items: readonly DataValue[] }
  /** An expression that needs the model, such as `1..n`, or a function that this reader does not evaluate. It is written as `_`. */
  | { readonly kind: 'unknown' };

export interface DataArray {
  readonly kind: 'array';
  readonly indexSets: readonly IndexSet[];
  /** In row-major order. */
  readonly items: readonly DataValue[];
}

export type IndexSet =
  /** `name` is how to write it, when it belongs to an enumerated type. */
  | { readonly kind: 'range'; readonly min: number; readonly max: number; readonly name?: string }
  | { readonly kind: 'enum'; readonly members: readonly string[] }
  /** Only the model defines it. The size is known when the array's length leaves one choice. */
  | { readonly kind: 'unknown'; readonly name?: string; readonly size?: number };

/** The assignments of one file, in the order written. */
export type Data = ReadonlyMap<string, DataValue>;

type Structured = Exclude<DataValue, number | boolean>;

export function isKind<K extends Structured['kind']>(
  value: DataValue | undefined,
  kind: K,
): value is Extract<Structured, { kind: K }> {
  return typeof value === 'object' && value.kind === kind;
}

export function indexSetSize(set: IndexSet): number | undefined {
  if (set.kind === 'range') return Math.max(0, set.max - set.min + 1);
  return set.kind === 'enum' ? set.members.length : set.size;
}

export const fromOne = (size: number): IndexSet => ({ kind: 'range', min: 1, max: size });

export const listOf = (items: readonly DataValue[]): DataArray => ({
  kind: 'array',
  indexSets: [fromOne(items.length)],
  items,
});
