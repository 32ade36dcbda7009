import { divide, factorial, modulo, power } from '../arithmetic.js';
import { type Budget, COST, exact } from '../budget.js';
import type { Operator, StrictOperator } from '../checking/signatures.js';
import { subsets } from '../combinatorics.js';
import { movedPoints } from '../domains/permutation.js';
import { undefinedValue } from '../undefined.js';
import {
  ascending,
  type Collection,
  compareLists,
  compareValues,
  distinctAscending,
  type EnumValue,
  elementsOf,
  histogram,
  listValue,
  type Mapping,
  mappingValue,
  oneTo,
  pair,
  positionOf,
  sameValue,
  setValue,
  sizeOf,
  type Value,
  type ValueOf,
} from '../value.js';

/** The checker has made sure of the operands' types, so each entry declares the ones it takes. */
type Evaluate = (first: never, second: never, third: never, budget: Budget) => Value;

type List<Item = Value> = { readonly items: readonly Item[] };
type Applicable = Mapping | ValueOf<'sequence'>;
type Combinable = ValueOf<'set' | 'mset' | 'relation' | 'function'>;
type Partition = List<List>;

const argumentsOf = (f: Applicable): readonly Value[] => ('images' in f ? f.arguments : oneTo(f.items.length));
const imagesOf = (f: Applicable): readonly Value[] => ('images' in f ? f.images : f.items);
const has = ({ items }: List, value: Value): boolean => positionOf(items, value) >= 0;
const frequency = ({ items }: List, value: Value): number => items.filter((item) => sameValue(item, value)).length;
const isDistinct = (items: readonly Value[]): boolean => distinctAscending(items).length === items.length;
const participants = ({ items }: Partition): ValueOf<'set'> => setValue(items.flatMap((part) => part.items));
const together = (list: List, { items }: Partition): boolean =>
  items.some((part) => list.items.every((item) => has(part, item)));

function imageOf(f: Applicable, argument: Value): Value | undefined {
  return 'images' in f ? f.images[positionOf(f.arguments, argument)] : f.items[(argument as number) - 1];
}

/** Pairs as a function, which is undefined if they give one argument two images. */
export function functionValue(pairs: readonly Value[]): Mapping {
  const value = mappingValue('function', distinctAscending(pairs));
  return isDistinct(value.arguments) ? value : undefinedValue();
}

/** Sets as a partition, which is undefined if one is empty or two overlap. */
export function partitionValue(parts: readonly ValueOf<'set'>[]): Value {
  const valid = parts.every(({ items }) => items.length > 0) && isDistinct(parts.flatMap(({ items }) => items));
  return valid ? { kind: 'partition', items: ascending(parts) } : undefinedValue();
}

/** Walks two ascending lists in step, and keeps the items that only the left has, both have or only the right has. */
function merge(left: Combinable, right: Combinable, keep: { left?: true; both?: true; right?: true }): Value[] {
  const [ours, theirs] = [elementsOf(left), elementsOf(right)];
  const kept: Value[] = [];
  for (let i = 0, j = 0; i < ours.length || j < theirs.length; ) {
    const order = i === ours.length ? 1 : j === theirs.length ? -1 : compareValues(ours[i], theirs[j]);
    if (order < 0 ? keep.left : order > 0 ? keep.right : keep.both) kept.push(order > 0 ? theirs[j] : ours[i]);
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  return kept;
}

function combined({ kind }: Combinable, items: readonly Value[]): Value {
  return kind === 'function' ? functionValue(items) : { kind, items };
}

const isIncluded = (a: Combinable, b: Combinable): boolean => merge(a, b, { left: true }).length === 0;

function extreme({ items }: List, sign: number): Value {
  if (items.length === 0) undefinedValue();
  return items.reduce((best, item) => (sign * compareValues(item, best) > 0 ? item : best));
}

function compareLex({ items: left }: List, { items: right }: List): number {
  return compareLists(left.slice(0, right.length), right.slice(0, left.length)) || left.length - right.length;
}

/** The order of `~<`. Of two collections, the first is the one with fewer of the least item on which they differ. */
function compareByFrequency(left: Value, right: Value): number {
  if (typeof left !== 'object' || left.kind === 'enum') return compareValues(left, right);
  if (left.kind === 'variant') {
    const other = right as typeof left;
    return left.name === other.name ? compareByFrequency(left.item, other.item) : compareValues(left, right);
  }
  const isPositional = ['tuple', 'record', 'matrix'].includes(left.kind);
  const [ours, theirs] = [left, right as Collection].map((one) =>
    isPositional ? elementsOf(one) : elementsOf(one).toSorted(compareByFrequency),
  );
  let order = left.kind === 'matrix' ? compareLists(left.indices, (right as typeof left).indices) : 0;
  for (let at = 0; order === 0 && at < Math.min(ours.length, theirs.length); at++)
    order = (isPositional ? 1 : -1) * compareByFrequency(ours[at], theirs[at]);
  return order || ours.length - theirs.length;
}

function occurrences(
  list: List,
  counts: List<number>,
  values: List,
  budget: Budget,
  test: (found: number, count: number) => boolean,
): boolean {
  budget.spend(list.items.length * values.items.length);
  return (
    counts.items.length === values.items.length &&
    values.items.every((value, at) => test(frequency(list, value), counts.items[at]))
  );
}

const inverted = (f: Mapping): Value[] => ascending(f.images.map((image, at) => pair(image, f.arguments[at])));
const permute = (p: Mapping, point: Value): Value => imageOf(p, point) ?? point;

/** These take the same time whatever the size of their operands, or nearly. */
export const CHEAP: ReadonlySet<Operator> = new Set([
  'cardinality',
  'defined',
  'elementId',
  'provided',
  'catchUndef',
  'image',
  'imageSet',
  'permute',
  'pred',
  'succ',
  'parts',
]);

export const OPERATORS: Record<StrictOperator, Evaluate> = {
  add: (a: number, b: number) => exact(a + b),
  subtract: (a: number, b: number) => exact(a - b),
  multiply: (a: number, b: number) => exact(a * b),
  divide,
  modulo,
  power,
  negate: (a: number) => 0 - a,
  absolute: (a: number) => Math.abs(a),
  factorial,
  toInt: (a: boolean) => (a ? 1 : 0),
  sum: ({ items }: List<number>) => items.reduce((a, b) => exact(a + b), 0),
  product: ({ items }: List<number>) => items.reduce((a, b) => exact(a * b), 1),
  min: (list: List) => extreme(list, -1),
  max: (list: List) => extreme(list, 1),
  pred: ({ position }: EnumValue, { items }: List) => items[position - 2] ?? undefinedValue(),
  succ: ({ position }: EnumValue, { items }: List) => items[position] ?? undefinedValue(),

  not: (a: boolean) => !a,
  iff: (a: boolean, b: boolean) => a === b,
  and: ({ items }: List) => items.every(Boolean),
  or: ({ items }: List) => items.some(Boolean),
  xor: (list: List) => frequency(list, true) % 2 === 1,
  provided: (value: Value, condition: boolean) => (condition ? value : undefinedValue()),

  equal: sameValue,
  notEqual: (a: Value, b: Value) => !sameValue(a, b),
  less: (a: Value, b: Value) => compareValues(a, b) < 0,
  lessEqual: (a: Value, b: Value) => compareValues(a, b) <= 0,
  lexLess: (a: List, b: List) => compareLex(a, b) < 0,
  lexLessEqual: (a: List, b: List) => compareLex(a, b) <= 0,
  dotLess: (a: Value, b: Value) => compareValues(a, b) < 0,
  dotLessEqual: (a: Value, b: Value) => compareValues(a, b) <= 0,
  tildeLess: (a: Value, b: Value) => compareByFrequency(a, b) < 0,
  tildeLessEqual: (a: Value, b: Value) => compareByFrequency(a, b) <= 0,

  cardinality: sizeOf,
  in: (item: Value, collection: Collection) =>
    collection.kind === 'matrix' ? frequency(collection, item) > 0 : positionOf(elementsOf(collection), item) >= 0,
  subset: (a: Combinable, b: Combinable) => sizeOf(a) < sizeOf(b) && isIncluded(a, b),
  subsetEq: isIncluded,
  union: (a: Combinable, b: Combinable) => combined(a, merge(a, b, { left: true, both: true, right: true })),
  intersect: (a: Combinable, b: Combinable) => combined(a, merge(a, b, { both: true })),
  difference: (a: Combinable, b: Combinable) => combined(a, merge(a, b, { left: true })),
  powerSet: (set: List, _second, _third, budget) => ({
    kind: 'set',
    items: subsets(set.items, [0, Infinity], budget).map((items) => ({ kind: 'set', items })),
  }),
  combinations: (set: List, size: number, _, budget) =>
    listValue(subsets(set.items, [size, size], budget).map((items) => ({ kind: 'tuple', items }))),
  toSet: (a: Collection) => setValue(elementsOf(a)),
  toMSet: (a: Collection) => ({ kind: 'mset', items: ascending(elementsOf(a)) }),
  toRelation: (f: Mapping) => ({ kind: 'relation', items: elementsOf(f) }),
  toSequence: ({ items }: List) => ({ kind: 'sequence', items }),
  freq: frequency,
  hist: ({ items }: List) => listValue(histogram(items).map(([value, count]) => pair(value, count))),

  defined: (f: Applicable) => ({ kind: 'set', items: argumentsOf(f) }),
  range: (f: Applicable) => setValue(imagesOf(f)),
  image: (f: Applicable, argument: Value) => imageOf(f, argument) ?? undefinedValue(),
  imageSet: (f: Applicable, argument: Value) => ({
    kind: 'set',
    items: [imageOf(f, argument)].filter((image) => image !== undefined),
  }),
  preImage: (f: Applicable, image: Value) => ({
    kind: 'set',
    items: argumentsOf(f).filter((_, at) => sameValue(imagesOf(f)[at], image)),
  }),
  inverse: (f: Mapping, g: Mapping) => compareLists(inverted(f), elementsOf(g)) === 0,
  restrict: (f: Mapping, domain: List) => {
    const allowed = setValue(domain.items);
    return mappingValue(
      'function',
      elementsOf(f).filter((_, at) => has(allowed, f.arguments[at])),
    );
  },
  permute,
  permInverse: (p: Mapping) => mappingValue('permutation', inverted(p)),
  compose: (p: Mapping, q: Mapping) => {
    const points = distinctAscending([...p.arguments, ...q.arguments]);
    return movedPoints({
      kind: 'permutation',
      arguments: points,
      images: points.map((point) => permute(p, permute(q, point))),
    });
  },
  subsequence: ({ items: needle }: List, haystack: List) =>
    haystack.items.reduce(
      (matched: number, item) => matched + Number(matched < needle.length && sameValue(needle[matched], item)),
      0,
    ) === needle.length,
  substring: ({ items: needle }: List, { items: haystack }: List, _, budget) => {
    budget.spend(needle.length * haystack.length);
    return oneTo(haystack.length - needle.length + 1).some((start) =>
      needle.every((item, at) => sameValue(item, haystack[start - 1 + at])),
    );
  },

  parts: ({ items }: List) => ({ kind: 'set', items }),
  participants,
  party: (item: Value, { items }: Partition) => ({
    kind: 'set',
    items: items.find((part) => has(part, item))?.items ?? [],
  }),
  together,
  apart: (list: List, partition: Partition) =>
    list.items.every((item) => partition.items.some((part) => has(part, item))) && !together(list, partition),

  concatenate: (rows: List<List>, _second, _third, budget) => {
    for (const { items } of rows.items) budget.spend((COST.item / 4) * items.length);
    return listValue(rows.items.flatMap(({ items }) => items));
  },
  allDiff: ({ items }: List) => isDistinct(items),
  alldifferent_except: ({ items }: List, except: Value) => isDistinct(items.filter((item) => !sameValue(item, except))),
  atleast: (list: List, counts: List<number>, values: List, budget) =>
    occurrences(list, counts, values, budget, (found, count) => found >= count),
  atmost: (list: List, counts: List<number>, values: List, budget) =>
    occurrences(list, counts, values, budget, (found, count) => found <= count),
  gcc: (list: List, values: List, counts: List<number>, budget) =>
    occurrences(list, counts, values, budget, (found, count) => found === count),
  table: (list: List, rows: List<List>) => rows.items.some(({ items }) => compareLists(items, list.items) === 0),
  elementId: ({ indices, items }: ValueOf<'matrix'>, index: number) => items[positionOf(indices, index)] ?? index,
};
