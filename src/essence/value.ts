/**
 * A value of Essence. Each has one form: the members of sets, multisets, relations and partitions and the arguments of
 * functions are kept in ascending order.
 */
export type Value =
  | number
  | boolean
  /** A member of an enumerated or unnamed type; `position` counts from 1. */
  | { readonly kind: 'enum'; readonly type: string; readonly name: string; readonly position: number }
  | { readonly kind: 'tuple' | 'sequence' | 'set' | 'mset'; readonly items: readonly Value[] }
  | { readonly kind: 'record'; readonly names: readonly string[]; readonly items: readonly Value[] }
  | { readonly kind: 'variant'; readonly name: string; readonly item: Value }
  /** One dimension: `items[i]` stands at `indices[i]`. More dimensions nest. */
  | { readonly kind: 'matrix'; readonly indices: readonly Value[]; readonly items: readonly Value[] }
  /** A permutation lists only the points that it moves. */
  | {
      readonly kind: 'function' | 'permutation';
      readonly arguments: readonly Value[];
      readonly images: readonly Value[];
    }
  /** `items` are tuples. */
  | { readonly kind: 'relation'; readonly items: readonly Value[] }
  /** `items` are sets. */
  | { readonly kind: 'partition'; readonly items: readonly Value[] };

export type Bindings = ReadonlyMap<string, Value>;

export type ValueOf<Kind extends Exclude<Value, number | boolean>['kind']> = Exclude<Value, number | boolean> & {
  readonly kind: Kind;
};
export type EnumValue = ValueOf<'enum'>;
export type Mapping = ValueOf<'function' | 'permutation'>;
export type Collection = Exclude<Value, number | boolean | { kind: 'enum' | 'variant' }>;

/** Stands for a part of a wanted value that may be anything. No model can hold this number. */
export const OPEN = Number.NEGATIVE_INFINITY;

export function isOpen(value: Value): boolean {
  return value === OPEN;
}

export function isPartlyOpen(value: Value): boolean {
  if (typeof value !== 'object') return isOpen(value);
  return value.kind !== 'enum' && value.kind !== 'variant' && elementsOf(value).some(isPartlyOpen);
}

export function enumMembers(type: string, names: readonly string[]): EnumValue[] {
  return names.map((name, at) => ({ kind: 'enum', type, name, position: at + 1 }));
}

/** The integer that stands for an integer, Boolean or enum value. */
export function ordinal(value: Value): number {
  return typeof value === 'object' ? (value as EnumValue).position : Number(value);
}

export const pair = (first: Value, second: Value): Value => ({ kind: 'tuple', items: [first, second] });

export function oneTo(length: number): number[] {
  const integers: number[] = [];
  for (let next = 1; next <= length; next++) integers.push(next);
  return integers;
}

export function listValue(items: readonly Value[]): ValueOf<'matrix'> {
  return { kind: 'matrix', indices: oneTo(items.length), items };
}

export function sizeOf(collection: Collection): number {
  return 'images' in collection ? collection.images.length : collection.items.length;
}

/** What a generator draws from a collection. Functions, sequences and permutations give pairs. */
export function elementsOf(collection: Collection): readonly Value[] {
  if ('images' in collection) return collection.arguments.map((argument, at) => pair(argument, collection.images[at]));
  return collection.kind === 'sequence' ? collection.items.map((item, at) => pair(at + 1, item)) : collection.items;
}

/** The order of values of one type. Smaller collections come first, and those of one size compare item by item. */
export function compareValues(left: Value, right: Value): number {
  if (typeof left !== 'object') return Number(left) - Number(right);
  if (left === right) return 0;
  switch (left.kind) {
    case 'enum':
      return left.position - ordinal(right);
    case 'variant': {
      const other = right as typeof left;
      if (left.name === other.name) return compareValues(left.item, other.item);
      return left.name < other.name ? -1 : 1;
    }
    case 'matrix': {
      const other = right as typeof left;
      return compareLists(left.indices, other.indices) || compareLists(left.items, other.items);
    }
    case 'function':
    case 'permutation':
      return compareLists(elementsOf(left), elementsOf(right as typeof left));
    default:
      return compareLists(left.items, (right as typeof left).items);
  }
}

export function compareLists(left: readonly Value[], right: readonly Value[]): number {
  let order = left.length - right.length;
  for (let at = 0; order === 0 && left !== right && at < left.length; at++) order = compareValues(left[at], right[at]);
  return order;
}

export function sameValue(left: Value, right: Value): boolean {
  return typeof left === 'object' ? compareValues(left, right) === 0 : left === right;
}

export function ascending(values: readonly Value[]): Value[] {
  return values.toSorted(compareValues);
}

export function distinctAscending(values: readonly Value[]): Value[] {
  return ascending(values).filter((value, at, sorted) => at === 0 || !sameValue(value, sorted[at - 1]));
}

export function setValue(items: readonly Value[]): ValueOf<'set'> {
  return { kind: 'set', items: distinctAscending(items) };
}

/** `pairs` must be ascending. */
export function mappingValue(kind: Mapping['kind'], pairs: readonly Value[]): Mapping {
  const column = (at: number): Value[] => pairs.map((entry) => (entry as ValueOf<'tuple'>).items[at]);
  return { kind, arguments: column(0), images: column(1) };
}

/** Where a value stands in an ascending list, or -1. */
export function positionOf(sorted: readonly Value[], value: Value): number {
  if (typeof value === 'number') {
    const offset = value - (sorted[0] as number);
    if (offset >= 0 && sorted[offset] === value) return offset;
  }
  for (let low = 0, high = sorted.length - 1; low <= high; ) {
    const middle = (low + high) >> 1;
    const order = compareValues(sorted[middle], value);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/** Each distinct value in ascending order, with how often it occurs. */
export function histogram(values: readonly Value[]): [value: Value, count: number][] {
  const counts: [Value, number][] = [];
  for (const value of ascending(values)) {
    const last = counts.at(-1);
    if (last && sameValue(last[0], value)) last[1]++;
    else counts.push([value, 1]);
  }
  return counts;
}
