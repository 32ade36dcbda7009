import { MAX_VALUE } from '../../solver/model.js';
import { sizeOf, valuesOf } from '../../solver/ranges.js';
import { COST } from '../budget.js';
import { choose, element, extremum, locate } from './arithmetic.js';
import type { Builder } from './builder.js';
import { all, and, any, type Bool, holds, iff, implies, not, or } from './formula.js';
import { atMost, below, boundsOfAll, equalInts, type Int, scale, sum, variableOf } from './linear.js';
import { definedIf } from './partiality.js';
import { toInt } from './posting.js';
import {
  Bag,
  columnsOf,
  type Entry,
  fixedList,
  groupEntries,
  isInt,
  isScalar,
  keyOf,
  type Matrix,
  present,
  type Symbolic,
  type Tuple,
  type Variant,
} from './values.js';

// Equality, membership and order of nested values are defined through each other, so they share this file.

/** Beyond this many, tuples that must differ are not compared pair by pair. */
const MOST_PAIRWISE = 50;

export type Collection = Matrix | Bag;
type Probe = readonly (Symbolic | undefined)[];

export function asInt(builder: Builder, scalar: Symbolic): Int {
  return isInt(scalar) ? scalar : toInt(builder, scalar as Bool);
}

export function asBag(collection: Collection): Bag {
  return collection.kind === 'bag' ? collection : new Bag(collection.items.map(present), 'listed', true);
}

/** The collection with each member of a set present once, ready to be counted or summed. */
export function counted(builder: Builder, collection: Collection): Bag {
  const bag = asBag(collection);
  return bag.repeats === 'ignored' ? bag.derive('distinct', () => distinct(builder, bag)) : bag;
}

function distinct(builder: Builder, { entries }: Bag): Bag {
  const { budget } = builder;
  budget.spend(COST.item * entries.length);
  const scalar = entries.every(({ item }) => isScalar(item));
  if (entries.every(({ item }) => keyOf(item) !== undefined)) {
    const groups = [...groupEntries(entries, (item) => keyOf(item) ?? 0).values()];
    const merged = groups.map((group) => ({ when: any(group.map(({ when }) => when)), item: group[0].item }));
    return new Bag(scalar ? merged.sort((a, b) => Number(a.item) - Number(b.item)) : merged, 'none', scalar);
  }
  if (entries.every(({ item }) => isInt(item))) {
    const hull = [
      boundsOfAll(
        builder,
        entries.map(({ item }) => item as Int),
      ),
    ];
    if (sizeOf(hull) <= 2 * entries.length) {
      const anyEqual = (value: number): Bool =>
        any(entries.map(({ when, item }) => and(when, equal(builder, item, value))));
      return new Bag(
        valuesOf(hull).map((item) => ({ when: anyEqual(item), item })),
        'none',
        true,
      );
    }
  }
  const firsts = entries.map(({ when, item }, at) => {
    const earlier = entries.slice(0, at).map((other) => and(other.when, equal(builder, other.item, item)));
    return { when: and(when, not(any(earlier))), item };
  });
  return new Bag(firsts, 'none', entries.length === 1);
}

export function cardinality(builder: Builder, collection: Collection): Int {
  if (collection.kind === 'matrix') return collection.items.length;
  return countTrue(
    builder,
    counted(builder, collection).entries.map(({ when }) => when),
  );
}

export function countTrue(builder: Builder, conditions: readonly Bool[]): Int {
  builder.budget.spend(conditions.length);
  return sum(conditions.map((condition) => toInt(builder, condition)));
}

/** The entries that may agree with a probe, each present only when it does. */
export function matches(builder: Builder, bag: Bag, probe: Probe): Entry[] {
  const { entries, open } = bag.candidates(probe);
  builder.budget.spend(entries.length);
  return entries.map(({ when, item }) => ({
    when: and(when, all(open.map((at) => equal(builder, columnsOf(item)[at], probe[at] as Symbolic)))),
    item,
  }));
}

export function frequency(builder: Builder, collection: Collection, item: Symbolic): Int {
  return countTrue(
    builder,
    matches(builder, counted(builder, collection), columnsOf(item)).map(({ when }) => when),
  );
}

export interface Lookup {
  readonly found: Bool;
  readonly entries: readonly Entry[];
  /** Of an entry that agrees with the probe, or of any entry when none does. */
  readonly position: () => Int;
}

/** When `needed`, the expression being flattened is undefined unless something is found. */
export function lookup(builder: Builder, bag: Bag, probe: Probe, needed: boolean): Lookup {
  const { entries, open } = bag.candidates(probe);
  builder.budget.spend(1 + entries.length);
  const keys = open.length === 1 && entries.length > 1 ? entries.map(({ item }) => columnsOf(item)[open[0]]) : [];
  let result: Lookup;
  if (keys.length > 0 && keys.every((key, at) => typeof key !== 'object' && (at === 0 || key > keys[at - 1]))) {
    // One unknown column over distinct known values is an array index.
    const { inside, position } = locate(builder, keys.map(Number), asInt(builder, probe[open[0]] as Symbolic));
    if (needed) definedIf(builder, inside);
    result = {
      found: and(
        inside,
        selectCondition(
          builder,
          position,
          entries.map(({ when }) => when),
        ),
      ),
      entries,
      position,
    };
  } else {
    const agreeing = matches(builder, bag, probe).filter(({ when }) => when !== false);
    const position = (): Int =>
      extremum(
        builder,
        'maximum',
        agreeing.map(({ when }, at) => (at === 0 ? 0 : scale(at, toInt(builder, when)))),
      );
    result = { found: any(agreeing.map(({ when }) => when)), entries: agreeing, position };
  }
  if (needed) definedIf(builder, result.found);
  return result;
}

/** The condition at a position. It enters the model only if it is used. */
export function selectCondition(builder: Builder, position: () => Int, conditions: readonly Bool[]): Bool {
  if (conditions.every((condition) => condition === conditions[0])) return conditions[0];
  const force = (): Bool =>
    equalInts(
      builder,
      element(
        builder,
        position(),
        conditions.map((condition) => toInt(builder, condition)),
      ),
      1,
    );
  return { kind: 'deferred', force };
}

export function contains(builder: Builder, collection: Collection, item: Symbolic): Bool {
  return lookup(builder, asBag(collection), columnsOf(item), false).found;
}

export function forAll<Item>(entries: readonly Entry<Item>[], test: (item: Item) => Bool): Bool {
  return all(entries.map(({ when, item }) => implies(when, test(item))));
}

export function exists<Item>(entries: readonly Entry<Item>[], test: (item: Item) => Bool): Bool {
  return any(entries.map(({ when, item }) => and(when, test(item))));
}

export function included(builder: Builder, left: Bag, right: Bag): Bool {
  builder.budget.spend(2 * COST.item * left.entries.length);
  if (left.repeats !== 'counted') return forAll(left.entries, (item) => contains(builder, right, item));
  return forAll(left.entries, (item) =>
    atMost(builder, frequency(builder, left, item), frequency(builder, right, item)),
  );
}

export function equal(builder: Builder, left: Symbolic, right: Symbolic): Bool {
  if (left === right) return true;
  if (typeof left !== 'object' && typeof right !== 'object') return false;
  builder.budget.spend(COST.item);
  if (isInt(left)) return equalInts(builder, left, right as Int);
  if (isScalar(left)) return iff(left, right as Bool);
  if (left.kind === 'tuple') return equalItems(builder, left.items, (right as Tuple).items);
  if (left.kind === 'variant') {
    const { options } = right as Variant;
    return any(
      [...left.options].map(([name, { when, item }]) => {
        const other = options.get(name);
        return other !== undefined && all([when, other.when, equal(builder, item, other.item)]);
      }),
    );
  }
  const other = right as Collection;
  if (left.kind === 'bag' && left.repeats !== 'listed') {
    return and(included(builder, left, other as Bag), included(builder, other as Bag, left));
  }
  const [first, second] = [fixedList(left), fixedList(other)];
  return compareIndices(first, second) === 0 && equalItems(builder, first.items, second.items);
}

function equalItems(builder: Builder, left: readonly Symbolic[], right: readonly Symbolic[]): Bool {
  return all(left.map((item, at) => equal(builder, item, right[at])));
}

export function compareIndices({ indices: left }: Matrix, { indices: right }: Matrix): number {
  const differing = left === right ? -1 : left.findIndex((index, at) => index !== right[at]);
  return left.length - right.length || (differing < 0 ? 0 : left[differing] - right[differing]);
}

/** How collections compare: as in `compareValues`, or as in `~<`. */
type Order = 'size' | 'frequency';

/** Strictly before. */
export function precedes(builder: Builder, left: Symbolic, right: Symbolic, order: Order = 'size'): Bool {
  builder.budget.spend(COST.item);
  if (isInt(left)) return below(builder, left, right as Int);
  if (isScalar(left)) return and(not(left), right as Bool);
  if (left.kind === 'tuple') return lexicographic(builder, left.items, (right as Tuple).items, true, order);
  if (left.kind === 'variant') {
    return any(
      [...left.options].flatMap(([name, option]) =>
        [...(right as Variant).options].map(([otherName, other]) =>
          all([
            option.when,
            other.when,
            name === otherName ? precedes(builder, option.item, other.item, order) : name < otherName,
          ]),
        ),
      ),
    );
  }
  const other = right as Collection;
  if (left.kind === 'matrix' || left.repeats === 'listed') {
    const [first, second] = [fixedList(left), fixedList(other)];
    const byIndices = compareIndices(first, second);
    return byIndices === 0 ? lexicographic(builder, first.items, second.items, true, order) : byIndices < 0;
  }
  const surplus = (of: Collection, over: Collection): Entry[] =>
    asBag(of).entries.map(({ when, item }) => ({
      when: and(when, below(builder, frequency(builder, over, item), frequency(builder, of, item))),
      item,
    }));
  /** Whether one has more of the least item on which they differ. */
  const leads = (one: Collection, rival: Collection): Bool => {
    const theirs = surplus(rival, one);
    return exists(surplus(one, rival), (ours) => forAll(theirs, (item) => precedes(builder, ours, item, order)));
  };
  if (order === 'frequency') return leads(other, left);
  const isAhead = leads(left, other);
  const [size, otherSize] = [cardinality(builder, left), cardinality(builder, other)];
  return or(below(builder, size, otherSize), and(equalInts(builder, size, otherSize), isAhead));
}

/** A proper prefix comes first. */
export function lexicographic(
  builder: Builder,
  left: readonly Symbolic[],
  right: readonly Symbolic[],
  strictly: boolean,
  order: Order = 'size',
): Bool {
  const length = Math.min(left.length, right.length);
  const strict = left.length === right.length ? strictly : left.length > right.length;
  if (length === 0) return !strict;
  if (length === 1)
    return strict ? precedes(builder, left[0], right[0], order) : not(precedes(builder, right[0], left[0], order));
  builder.budget.spend(COST.item * length);
  const scalar = [left, right].every((items) => items.every(isScalar));
  const variables = (items: readonly Symbolic[], others: readonly Symbolic[]): number[] =>
    items
      .slice(0, length)
      .map((item, at) =>
        variableOf(builder, asInt(builder, scalar ? item : precedes(builder, others[at], item, order))),
      );
  // Each pair of nested items is stood for by two flags that compare as the items do.
  return holds({ kind: 'lex', left: variables(left, right), right: variables(right, left), strict });
}

export function allDifferent(builder: Builder, entries: readonly Entry[]): Bool {
  builder.budget.spend(COST.item * entries.length);
  const numbered = entries.length > MOST_PAIRWISE && numberedTuples(builder, entries);
  if (numbered) return allDifferent(builder, numbered);
  if (entries.length <= 2 || !entries.every(({ item }) => isScalar(item))) {
    return all(
      entries.map(({ when, item }, at) =>
        implies(
          when,
          forAll(entries.slice(0, at), (other) => not(equal(builder, other, item))),
        ),
      ),
    );
  }
  const items = entries.map(({ item }) => asInt(builder, item));
  const except = boundsOfAll(builder, items)[0] - 1;
  const variables = entries.map(({ when }, at) => variableOf(builder, choose(builder, when, items[at], except)));
  return holds(
    entries.every(({ when }) => when === true)
      ? { kind: 'allDifferent', variables }
      : { kind: 'allDifferent', variables, except },
  );
}

/** Each tuple of scalars as one integer, unless that would be too large. */
function numberedTuples(builder: Builder, entries: readonly Entry[]): Entry[] | undefined {
  const isFlat = ({ item }: Entry) => !isScalar(item) && item.kind === 'tuple' && item.items.every(isScalar);
  if (!entries.every(isFlat)) return undefined;
  const rows = entries.map(({ item }) => columnsOf(item).map((cell) => asInt(builder, cell)));
  const bounds = rows[0].map((_, column) =>
    boundsOfAll(
      builder,
      rows.map((row) => row[column]),
    ),
  );
  if (bounds.reduce((count, [min, max]) => count * (max - min + 1), 1) > MAX_VALUE) return undefined;
  const numberOf = (row: readonly Int[]): Int =>
    bounds.reduce<Int>((number, [min, max], column) => sum([scale(max - min + 1, number), row[column], -min]), 0);
  return entries.map(({ when }, at) => ({ when, item: numberOf(rows[at]) }));
}
