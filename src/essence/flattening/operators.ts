import type { StrictOperator } from '../checking/signatures.js';
import type { Type } from '../checking/type.js';
import { absolute, choose, division, element, factorialOf, locate, multiply, raise } from '../symbolic/arithmetic.js';
import type { Builder } from '../symbolic/builder.js';
import {
  column,
  combinations,
  compose,
  extremeOf,
  filtered,
  functional,
  histogram,
  image,
  joined,
  listOf,
  operandsOf,
  overlap,
  permute,
  powerSet,
  reversed,
  subsequence,
  substring,
  together,
  union,
} from '../symbolic/collections.js';
import {
  allDifferent,
  asBag,
  asInt,
  type Collection,
  cardinality,
  contains,
  counted,
  equal,
  exists,
  forAll,
  frequency,
  included,
  lexicographic,
  matches,
  precedes,
} from '../symbolic/comparison.js';
import { all, and, type Bool, holds, iff, not } from '../symbolic/formula.js';
import { add, atMost, equalInts, type Int, scale, subtract, sum, variableOf } from '../symbolic/linear.js';
import { definedIf } from '../symbolic/partiality.js';
import { literalOf, toInt } from '../symbolic/posting.js';
import { Bag, columnsOf, fixedList, type Symbolic, tuple } from '../symbolic/values.js';
import { undefinedValue } from '../undefined.js';

/** The checker has made sure of the operands' types, so each entry declares the ones it takes. */
type Flatten = (builder: Builder, first: never, second: never, third: never, type: Type) => Symbolic;

const itemsOf = (list: Collection): readonly Symbolic[] => fixedList(list).items;

function charged(builder: Builder, result: Int): Int {
  builder.budget.spend(typeof result === 'number' ? 1 : 2 * result.variables.length);
  return result;
}

function stepEnum(builder: Builder, value: Int, members: Collection, step: number): Int {
  definedIf(builder, not(equalInts(builder, value, step < 0 ? 1 : itemsOf(members).length)));
  return add(value, step);
}

/** Relates how often each value occurs in a list to the count that stands at the same position. */
function occurrences(
  builder: Builder,
  list: Collection,
  counts: Collection,
  values: Collection,
  test: (found: Int, count: Int) => Bool,
): Bool {
  const bag = asBag(list);
  if (itemsOf(counts).length !== itemsOf(values).length) undefinedValue();
  return all(itemsOf(values).map((value, at) => test(frequency(builder, bag, value), itemsOf(counts)[at] as Int)));
}

function table(builder: Builder, list: Collection, written: Collection): Bool {
  const items = itemsOf(list).map((item) => asInt(builder, item));
  const rows = asBag(written)
    .entries.map(({ when, item }) => ({ when, item: itemsOf(item as Collection).map((cell) => asInt(builder, cell)) }))
    .filter(({ item }) => item.length === items.length);
  const tuples = rows.map(({ item }) => item.filter((cell) => typeof cell === 'number'));
  builder.budget.spend(rows.length * items.length);
  if (
    items.length > 0 &&
    rows.length > 0 &&
    rows.every(({ when }, at) => when === true && tuples[at].length === items.length)
  ) {
    return holds({ kind: 'table', variables: items.map((item) => variableOf(builder, item)), tuples });
  }
  return exists(rows, (row) => all(row.map((cell, at) => equal(builder, cell, items[at]))));
}

function xor(builder: Builder, list: Collection): Bool {
  const conditions = counted(builder, list).entries.map(({ when, item }) => and(when, item as Bool));
  if (conditions.length <= 2) return conditions.reduce((odd, condition) => iff(not(odd), condition), false);
  return holds({ kind: 'xor', literals: conditions.map((condition) => literalOf(builder, condition)) });
}

function toSequence(builder: Builder, list: Collection): Bag {
  const { entries } = list.kind === 'bag' && list.sorted ? list : asBag(fixedList(list));
  let position: Int = 0;
  const pairs = entries.map(({ when, item }) => {
    position = charged(builder, add(position, toInt(builder, when)));
    return { when, item: tuple([position, item]) };
  });
  return new Bag(pairs, 'none', true);
}

const participants = (builder: Builder, partition: Bag): Bag =>
  partition.derive('participants', () => new Bag(joined(builder, partition), 'ignored'));

export const OPERATORS: Record<StrictOperator, Flatten> = {
  add: (builder, a: Int, b: Int) => charged(builder, add(a, b)),
  subtract: (builder, a: Int, b: Int) => charged(builder, subtract(a, b)),
  multiply,
  divide: (builder, a: Int, b: Int) => division(builder, 'divide', a, b),
  modulo: (builder, a: Int, b: Int) => division(builder, 'modulo', a, b),
  power: raise,
  negate: (_, a: Int) => scale(-1, a),
  absolute,
  factorial: factorialOf,
  toInt,
  sum: (builder, list: Collection) => sum(operandsOf(builder, list, 0).map((term) => charged(builder, term))),
  product: (builder, list: Collection) => operandsOf(builder, list, 1).reduce((a, b) => multiply(builder, a, b), 1),
  min: (builder, list: Collection) => extremeOf(builder, 'minimum', list),
  max: (builder, list: Collection) => extremeOf(builder, 'maximum', list),
  pred: (builder, value: Int, members: Collection) => stepEnum(builder, value, members, -1),
  succ: (builder, value: Int, members: Collection) => stepEnum(builder, value, members, 1),

  not: (_, a: Bool) => not(a),
  iff: (_, a: Bool, b: Bool) => iff(a, b),
  and: (_, list: Collection) => forAll(asBag(list).entries, (item) => item as Bool),
  or: (_, list: Collection) => exists(asBag(list).entries, (item) => item as Bool),
  xor,
  provided: (builder, value: Symbolic, condition: Bool) => {
    definedIf(builder, condition);
    return value;
  },

  equal,
  notEqual: (builder, a: Symbolic, b: Symbolic) => not(equal(builder, a, b)),
  less: (builder, a: Symbolic, b: Symbolic) => precedes(builder, a, b),
  lessEqual: (builder, a: Symbolic, b: Symbolic) => not(precedes(builder, b, a)),
  lexLess: (builder, a: Collection, b: Collection) => lexicographic(builder, itemsOf(a), itemsOf(b), true),
  lexLessEqual: (builder, a: Collection, b: Collection) => lexicographic(builder, itemsOf(a), itemsOf(b), false),
  dotLess: (builder, a: Symbolic, b: Symbolic) => precedes(builder, a, b),
  dotLessEqual: (builder, a: Symbolic, b: Symbolic) => not(precedes(builder, b, a)),
  tildeLess: (builder, a: Symbolic, b: Symbolic) => precedes(builder, a, b, 'frequency'),
  tildeLessEqual: (builder, a: Symbolic, b: Symbolic) => not(precedes(builder, b, a, 'frequency')),

  cardinality,
  in: (builder, item: Symbolic, collection: Collection) => contains(builder, collection, item),
  subset: (builder, a: Bag, b: Bag) => and(included(builder, a, b), not(included(builder, b, a))),
  subsetEq: included,
  union: (builder, a: Bag, b: Bag, _, type) =>
    type.kind === 'function' ? functional(builder, union(builder, a, b)) : union(builder, a, b),
  intersect: (builder, a: Bag, b: Bag) => overlap(builder, a, b, true),
  difference: (builder, a: Bag, b: Bag) => overlap(builder, a, b, false),
  powerSet,
  combinations,
  toSet: (_, a: Collection) => (a.kind === 'bag' && a.repeats === 'none' ? a : new Bag(asBag(a).entries, 'ignored')),
  toMSet: (builder, a: Collection) => {
    const { entries, repeats, sorted } = counted(builder, a);
    return new Bag(entries, 'counted', sorted && repeats !== 'listed');
  },
  toRelation: (_, a: Bag) => a,
  toSequence,
  freq: frequency,
  hist: histogram,

  defined: (_, a: Bag) => a.derive('defined', () => new Bag(column(a.entries, 0), 'none', a.sorted)),
  range: (_, a: Bag) => a.derive('range', () => new Bag(column(a.entries, 1), 'ignored')),
  image,
  imageSet: (builder, a: Bag, argument: Symbolic) =>
    new Bag(column(matches(builder, a, [argument, undefined]), 1), 'none', true),
  preImage: (builder, a: Bag, value: Symbolic) =>
    new Bag(column(matches(builder, a, [undefined, value]), 0), 'none', a.sorted),
  inverse: (builder, a: Bag, b: Bag) => equal(builder, reversed(a), b),
  restrict: (builder, a: Bag, domain: Collection) => {
    const allowed = asBag(domain);
    return filtered(a, (item) => contains(builder, allowed, columnsOf(item)[0]));
  },
  permute,
  permInverse: (_, a: Bag) => reversed(a),
  compose,
  subsequence,
  substring,

  parts: (_, partition: Bag) => partition,
  participants,
  party: (builder, item: Symbolic, partition: Bag) =>
    new Bag(
      joined(
        builder,
        filtered(partition, (part) => contains(builder, part as Bag, item)),
      ),
      'ignored',
    ),
  together,
  apart: (builder, items: Collection, partition: Bag) =>
    and(
      forAll(asBag(items).entries, (item) => contains(builder, participants(builder, partition), item)),
      not(together(builder, items, partition)),
    ),

  concatenate: (builder, rows: Collection) => {
    const bag = asBag(rows);
    return listOf(
      joined(builder, bag),
      bag.sorted && bag.entries.every(({ item }) => asBag(item as Collection).sorted),
    );
  },
  allDiff: (builder, list: Collection) => allDifferent(builder, asBag(list).entries),
  alldifferent_except: (builder, list: Collection, except: Symbolic) => {
    if (list.kind === 'bag' || typeof except !== 'number' || list.items.length < 2) {
      return allDifferent(builder, filtered(asBag(list), (item) => not(equal(builder, item, except))).entries);
    }
    return holds({
      kind: 'allDifferent',
      variables: list.items.map((item) => variableOf(builder, item as Int)),
      except,
    });
  },
  atleast: (builder, list: Collection, counts: Collection, values: Collection) =>
    occurrences(builder, list, counts, values, (found, count) => atMost(builder, count, found)),
  atmost: (builder, list: Collection, counts: Collection, values: Collection) =>
    occurrences(builder, list, counts, values, (found, count) => atMost(builder, found, count)),
  gcc: (builder, list: Collection, values: Collection, counts: Collection) =>
    occurrences(builder, list, counts, values, (found, count) => equalInts(builder, found, count)),
  table,
  elementId: (builder, list: Collection, index: Int) => {
    const { indices, items } = fixedList(list);
    const { inside, position } = locate(builder, indices, index);
    return inside === false
      ? index
      : choose(builder, inside, element(builder, position(), items as readonly Int[]), index);
  },
};
