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
