import { COST } from '../budget.js';
import { subsets } from '../combinatorics.js';

import { oneTo } from '../value.js';
import { choose, extremum } from './arithmetic.js';
import type { Builder } from './builder.js';
import {
  allDifferent,
  asBag,
  asInt,
  type Collection,
  contains,
  counted,
  countTrue,
  equal,
  forAll,
  frequency,
  type Lookup,
  lookup,
  matches,
  precedes,
} from './comparison.js';
import { all, and, any, type Bool, literal, not } from './formula.js';
import { atMost, boundsOfAll, equalInts, type Int } from './linear.js';
import { definedIf } from './partiality.js';
import { literalOf, toInt } from './posting.js';
import { select } from './selection.js';
import { Bag, columnsOf, type Entry, isInt, keyOf, present, type Symbolic, tuple } from './values.js';

/** A list. It has positions only when it is known which items are present and in which order. */
export function listOf(entries: readonly Entry[], sorted: boolean): Collection {
  const bag = new Bag(entries, 'listed', sorted);
  if (!(sorted || bag.entries.length <= 1) || bag.entries.some(({ when }) => when !== true)) return bag;
  return { kind: 'matrix', indices: oneTo(bag.entries.length), items: bag.entries.map(({ item }) => item) };
}

/** The entries of all the collections in a collection. */
export function joined(builder: Builder, outer: Collection): Entry[] {
  return asBag(outer).entries.flatMap((row) => {
    const { entries } = asBag(row.item as Collection);
    builder.budget.spend(COST.item * entries.length);
    return entries.map(({ when, item }) => ({ when: and(row.when, when), item }));
  });
}

export function column(entries: readonly Entry[], at: number): Entry[] {
  return entries.map(({ when, item }) => ({ when, item: columnsOf(item)[at] }));
}

export function filtered(bag: Bag, keep: (item: Symbolic, at: number) => Bool): Bag {
  return new Bag(
    bag.entries.map(({ when, item }, at) => ({ when: and(when, keep(item, at)), item })),
    bag.repeats,
    bag.sorted,
  );
}

/** The items of `left` that `right` has too, or those that it lacks. Multisets go copy by copy. */
export function overlap(builder: Builder, left: Bag, right: Bag, shared: boolean): Bag {
  builder.budget.spend(COST.item * left.entries.length);
  return filtered(left, (item, at) => {
    const isShared =
      left.repeats === 'counted'
        ? atMost(
            builder,
            frequency(builder, new Bag(left.entries.slice(0, at + 1), 'counted'), item),
            frequency(builder, right, item),
          )
        : contains(builder, right, item);
    return shared ? isShared : not(isShared);
  });
}

export function union(builder: Builder, left: Bag, right: Bag): Bag {
  builder.budget.spend(COST.item * (left.entries.length + right.entries.length));
  if (left.repeats !== 'counted') return new Bag([...left.entries, ...right.entries], 'ignored');
  return new Bag([...left.entries, ...overlap(builder, right, left, false).entries], 'counted');
}

/** Pairs as a function, which is undefined if they give one argument two images. */
export function functional(builder: Builder, pairs: Bag): Bag {
  // Known arguments in ascending order all differ, so the pairs need not be compared with one another.
  const from = pairs.entries.map(({ item }) => columnsOf(item)[0]);
  if (from.every((key, at) => typeof key === 'number' && (at === 0 || key > Number(from[at - 1]))))
    return new Bag(pairs.entries, 'none', true);
  const keys = from.map(keyOf);
  if (!keys.includes(undefined) && new Set(keys).size === keys.length) return new Bag(pairs.entries, 'none');
  const bag = counted(builder, pairs);
  const groups = bag.entries.map(({ item }) =>
    matches(builder, bag, [columnsOf(item)[0], undefined]).filter(({ when }) => when !== false),
  );
  if (groups.some((group) => group.length > 1)) definedIf(builder, allDifferent(builder, column(bag.entries, 0)));
  return bag;
}

/** Sets as a partition, which is undefined if one is empty or two overlap. */
export function partitioned(builder: Builder, parts: readonly Bag[]): Bag {
  const bag = new Bag(
    parts.map((part) => present(counted(builder, part))),
    'none',
  );
  const occupied = parts.map(({ entries }) => any(entries.map(({ when }) => when)));
  definedIf(builder, and(all(occupied), allDifferent(builder, joined(builder, bag))));
  return bag;
}

/** The second item of the pair that a lookup found. */
function imageFound(builder: Builder, { entries, position }: Lookup): Symbolic {
  const images = entries.map(({ item }) => columnsOf(item)[1]);
  return select(builder, position(), images);
}

export function image(builder: Builder, mapping: Bag, argument: Symbolic): Symbolic {
  return imageFound(builder, lookup(builder, mapping, [argument, undefined], true));
}

/** A point that the permutation does not move is its own image. */
export function permute(builder: Builder, permutation: Bag, point: Symbolic): Symbolic {
  const pair = lookup(builder, permutation, [point, undefined], false);
  if (pair.found === false) return point;
  const moved = imageFound(builder, pair);
  return select(builder, toInt(builder, pair.found), [point, moved]);
}

/** Applies `second`, then `first`. */
export function compose(builder: Builder, first: Bag, second: Bag): Bag {
  const points = counted(builder, new Bag([...column(first.entries, 0), ...column(second.entries, 0)], 'ignored'));
  const pairs = points.entries.map(({ when, item }) => {
    const target = permute(builder, first, permute(builder, second, item));
    return { when: and(when, not(equal(builder, item, target))), item: tuple([item, target]) };
  });
  return new Bag(pairs, 'none', points.sorted);
}

export function reversed({ entries }: Bag): Bag {
  return new Bag(
    entries.map(({ when, item }) => ({ when, item: tuple(columnsOf(item).toReversed()) })),
    'none',
  );
}

export function extremeOf(builder: Builder, kind: 'minimum' | 'maximum', collection: Collection): Symbolic {
  const { entries } = asBag(collection);
  definedIf(builder, any(entries.map(({ when }) => when)));
  const items = entries.map(({ item }) => asInt(builder, item));
  const neutral = boundsOfAll(builder, items)[kind === 'minimum' ? 1 : 0];
  const result = extremum(
    builder,
    kind,
    entries.map(({ when }, at) => choose(builder, when, items[at], neutral)),
  );
  return isInt(entries[0].item) ? result : equalInts(builder, result, 1);
}

/** The integers of a collection, with `neutral` in place of each that is absent. */
export function operandsOf(builder: Builder, collection: Collection, neutral: number): readonly Int[] {
  if (collection.kind === 'matrix') return collection.items as readonly Int[];
  return counted(builder, collection).entries.map(({ when, item }) => choose(builder, when, item as Int, neutral));
}

export function powerSet(builder: Builder, set: Bag): Bag {
  const { entries, sorted } = counted(builder, set);
  const parts = subsets(entries, [0, entries.length], builder.budget).map((chosen) => ({
    when: all(chosen.map(({ when }) => when)),
    item: new Bag(
      chosen.map(({ item }) => present(item)),
      'none',
      sorted,
    ),
  }));
  return new Bag(parts, 'none');
}

/** The subsets of one size as ascending tuples. */
export function combinations(builder: Builder, set: Bag, size: number): Collection {
  const { entries, sorted } = counted(builder, set);
  const rows = subsets(entries, [size, size], builder.budget).map((chosen) => {
    const items = chosen.map(({ item }) => item);
    return { when: all(chosen.map(({ when }) => when)), item: tuple(sorted ? items : inOrder(builder, items)) };
  });
  return listOf(rows, sorted);
}

/** Distinct items in ascending order. */
function inOrder(builder: Builder, items: readonly Symbolic[]): Symbolic[] {
  const ranks = items.map((item) =>
    countTrue(
      builder,
      items.map((other) => other !== item && precedes(builder, other, item)),
    ),
  );
  const positions = new Bag(
    ranks.map((rank, at) => present(tuple([rank, at]))),
    'none',
  );
  return items.map((_, rank) => {
    const { entries, position } = lookup(builder, positions, [rank, undefined], false);
    if (entries.length === 0) return items[0];
    return select(
      builder,
      position(),
      entries.map(({ item }) => items[columnsOf(item)[1] as number]),
    );
  });
}

export function histogram(builder: Builder, collection: Collection): Collection {
  const values = counted(builder, new Bag(asBag(collection).entries, 'ignored'));
  const pairs = values.entries.map(({ when, item }) => ({
    when,
    item: tuple([item, frequency(builder, collection, item)]),
  }));
  return listOf(pairs, values.sorted);
}

/** The items of a sequence by position, each with whether the sequence is that long. */
function cellsOf(builder: Builder, sequence: Bag): Entry[] {
  const cells: Entry[] = [];
  for (;;) {
    const pair = lookup(builder, sequence, [cells.length + 1, undefined], false);
    if (pair.found === false) return cells;
    cells.push({ when: pair.found, item: imageFound(builder, pair) });
  }
}

export function substring(builder: Builder, needle: Bag, haystack: Bag): Bool {
  const wanted = cellsOf(builder, needle).map(({ when, item }, at) => ({ when, item: { item, at } }));
  const cells = cellsOf(builder, haystack);
  const startsAt = (start: number): Bool =>
    forAll(
      wanted,
      ({ item, at }) =>
        start + at < cells.length && and(cells[start + at].when, equal(builder, item, cells[start + at].item)),
    );
  return any(oneTo(Math.max(1, cells.length)).map((start) => startsAt(start - 1)));
}

export function subsequence(builder: Builder, needle: Bag, haystack: Bag): Bool {
  const cells = cellsOf(builder, haystack);
  // `fits[n]`: the part of the needle seen so far is a subsequence of the first n cells.
  let fits: Bool[] = Array<Bool>(cells.length + 1).fill(true);
  for (const wanted of cellsOf(builder, needle)) {
    const next = [and(not(wanted.when), fits[0])];
    for (const [at, cell] of cells.entries()) {
      const step = any([
        next[at],
        all([fits[at], cell.when, equal(builder, wanted.item, cell.item)]),
        and(not(wanted.when), fits[at + 1]),
      ]);
      next.push(named(builder, step));
    }
    fits = next;
  }
  return fits[cells.length];
}

/** The condition as one literal, so that formulas built on it stay shallow. */
export function named(builder: Builder, condition: Bool): Bool {
  return typeof condition === 'boolean' ? condition : literal(literalOf(builder, condition));
}

export function together(builder: Builder, items: Collection, partition: Bag): Bool {
  const { entries } = asBag(items);
  return any(
    partition.entries.map(({ when, item: part }) =>
      and(
        when,
        forAll(entries, (item) => contains(builder, part as Bag, item)),
      ),
    ),
  );
}
