import { type Budget, COST } from '../budget.js';
import { elementsOf, ordinal, type Value } from '../value.js';
import type { Bool } from './formula.js';
import type { Int } from './linear.js';

/** A value that may depend on the model's variables. An enum value is its position. */
export type Symbolic = Int | Bool | Tuple | Matrix | Variant | Bag;

/** A tuple or a record. */
export interface Tuple {
  readonly kind: 'tuple';
  readonly items: readonly Symbolic[];
}

export interface Matrix {
  readonly kind: 'matrix';
  readonly indices: readonly number[];
  readonly items: readonly Symbolic[];
}

export interface Variant {
  readonly kind: 'variant';
  /** By field name. A field that cannot be active may be missing. */
  readonly options: ReadonlyMap<string, Entry>;
}

/** An item that is present under a condition. */
export interface Entry<Item = Symbolic> {
  readonly when: Bool;
  readonly item: Item;
}

/** What it means when equal items are present together: it cannot happen, it is a set, a multiset or a list. */
export type Repeats = 'none' | 'ignored' | 'counted' | 'listed';

/** Something that is valid Essence but that cannot be flattened. The compiler adds the place. */
export class Unsupported extends Error {}

type Key = number | string;

const MASK_BITS = 30;

/**
 * Every collection whose size may vary, whichever way it is represented. Functions, sequences and permutations hold
 * pairs, and a partition holds sets.
 */
export class Bag {
  readonly kind = 'bag';
  private keyed: readonly boolean[] | undefined;
  /** The entries by key, for each set of columns that has been probed. */
  private groups: Map<number, Map<Key, Entry[]>> | undefined;
  private derived: Map<string, Bag> | undefined;
  readonly entries: readonly Entry[];

  /** `sorted`: the items that are present stand in the order in which a generator must draw them. */
  constructor(
    entries: readonly Entry[],
    readonly repeats: Repeats,
    readonly sorted = false,
  ) {
    this.entries = entries.some(({ when }) => when === false) ? entries.filter(({ when }) => when !== false) : entries;
  }

  /** Makes a collection that follows from this one only once, however often a loop asks for it. */
  derive(name: string, make: () => Bag): Bag {
    this.derived ??= new Map();
    const bag = this.derived.get(name) ?? make();
    this.derived.set(name, bag);
    return bag;
  }

  /**
   * The entries that agree with a probe on the columns where both are known, and the columns still to be compared.
   * A column that the probe leaves out matches anything.
   */
  candidates(probe: readonly (Symbolic | undefined)[]): { entries: readonly Entry[]; open: number[] } {
    this.keyed ??= probe.map((_, at) => this.entries.every(({ item }) => keyOf(columnsOf(item)[at]) !== undefined));
    const known: number[] = [];
    const open: number[] = [];
    let mask = 0;
    for (let at = 0; at < probe.length; at++) {
      const column = probe[at];
      if (column === undefined) continue;
      if (at < MASK_BITS && this.keyed[at] && keyOf(column) !== undefined) {
        known.push(at);
        mask |= 1 << at;
      } else open.push(at);
    }
    if (mask === 0) return { entries: this.entries, open };
    this.groups ??= new Map();
    let groups = this.groups.get(mask);
    if (!groups) {
      groups = groupEntries(this.entries, (item) => keyAt(columnsOf(item), known));
      this.groups.set(mask, groups);
    }
    return { entries: groups.get(keyAt(probe, known)) ?? [], open };
  }
}

function keyAt(columns: readonly (Symbolic | undefined)[], known: readonly number[]): Key {
  return (
    known.length === 1 ? keyOf(columns[known[0]] as Symbolic) : joinKeys(known.map((at) => columns[at] as Symbolic))
  ) as Key;
}

export function groupEntries(entries: readonly Entry[], key: (item: Symbolic) => Key): Map<Key, Entry[]> {
  const groups = new Map<Key, Entry[]>();
  for (const entry of entries) {
    const name = key(entry.item);
    const group = groups.get(name);
    if (group) group.push(entry);
    else groups.set(name, [entry]);
  }
  return groups;
}

export const tuple = (items: readonly Symbolic[]): Tuple => ({ kind: 'tuple', items });
export const present = <Item>(item: Item): Entry<Item> => ({ when: true, item });

export function isInt(value: Symbolic): value is Int {
  return typeof value === 'number' || (typeof value === 'object' && value.kind === 'linear');
}

export function isScalar(value: Symbolic): value is Int | Bool {
  if (typeof value !== 'object') return true;
  const { kind } = value;
  return kind !== 'tuple' && kind !== 'matrix' && kind !== 'variant' && kind !== 'bag';
}

export function columnsOf(item: Symbolic): readonly Symbolic[] {
  return typeof item === 'object' && item.kind === 'tuple' ? item.items : [item];
}

/** A list whose length is known, for operations that go by position. */
export function fixedList(list: Matrix | Bag): Matrix {
  if (list.kind === 'matrix') return list;
  throw new Unsupported('going by position in a list whose length or order depends on decision variables');
}

/** The same key for equal known values of one type, and none for a value that depends on variables. */
export function keyOf(value: Symbolic): Key | undefined {
  if (typeof value !== 'object') return Number(value);
  switch (value.kind) {
    case 'tuple':
      return joinKeys(value.items);
    case 'matrix':
      return joinKeys(value.items)?.concat(`${value.indices}`);
    case 'variant': {
      const [[name, { when, item }] = ['', present(0)]] = value.options;
      return when === true && value.options.size === 1 ? joinKeys([item])?.concat(name) : undefined;
    }
    case 'bag': {
      if (value.repeats === 'listed' || value.entries.some(({ when }) => when !== true)) return undefined;
      const keys = value.entries.map(({ item }) => keyOf(item));
      return keys.includes(undefined)
        ? undefined
        : `{${(value.repeats === 'ignored' ? [...new Set(keys)] : keys).sort()}}`;
    }
    default:
      return undefined;
  }
}

function joinKeys(values: readonly Symbolic[]): string | undefined {
  let joined = '(';
  for (const value of values) {
    const key = keyOf(value);
    if (key === undefined) return undefined;
    joined += `${key},`;
  }
  return `${joined})`;
}

const lifted = new WeakMap<object, Symbolic>();

/** A known value in symbolic form. */
export function lift(value: Value, budget: Budget): Symbolic {
  if (typeof value !== 'object') return value;
  if (value.kind === 'enum') return value.position;
  budget.spend(COST.item);
  const each = (values: readonly Value[]): Symbolic[] => values.map((item) => lift(item, budget));
  if (value.kind === 'tuple' || value.kind === 'record') return tuple(each(value.items));
  if (value.kind === 'variant')
    return { kind: 'variant', options: new Map([[value.name, present(lift(value.item, budget))]]) };
  let symbolic = lifted.get(value);
  if (!symbolic) {
    symbolic =
      value.kind === 'matrix'
        ? { kind: 'matrix', indices: value.indices.map(ordinal), items: each(value.items) }
        : new Bag(each(elementsOf(value)).map(present), value.kind === 'mset' ? 'counted' : 'none', true);
    lifted.set(value, symbolic);
  }
  return symbolic;
}
