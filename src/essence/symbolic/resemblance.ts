// The conditions under which a find resembles a value, part by part.
import { ascending, type Collection, elementsOf, isOpen, isPartlyOpen, ordinal, type Value } from '../value.js';
import type { Builder } from './builder.js';
import { cardinality, countTrue, equal, exists, lookup, matches } from './comparison.js';
import { all, type Bool, iff } from './formula.js';
import { type Bag, keyOf, lift, type Symbolic } from './values.js';

/** Looking for each element of a sorted list takes quadratic time, so those of a longer one are wanted only together. */
const MOST_SEARCHED = 200;

/** One condition for each scalar of `wanted`, and for the size and each element of a collection. An open part has none. */
export function resemblance(builder: Builder, symbol: Symbolic, wanted: Value): Bool[] {
  const known = (value: Value) => (isPartlyOpen(value) ? undefined : lift(value, builder.budget));
  if (isOpen(wanted)) return [];
  if (typeof wanted !== 'object' || wanted.kind === 'enum' || wanted.kind === 'variant' || typeof symbol !== 'object')
    return [equal(builder, symbol, lift(wanted, builder.budget))];
  if (symbol.kind === 'tuple' || symbol.kind === 'matrix')
    return elementsOf(wanted).flatMap((item, at) =>
      at in symbol.items ? resemblance(builder, symbol.items[at], item) : [],
    );
  const bag = symbol as Bag;
  const isRelation = bag.entries.some(({ item }) => typeof item === 'object' && item.kind === 'tuple');
  if (wanted.kind === 'matrix' || (wanted.kind === 'set' && isRelation && typeof wanted.items[0] !== 'object'))
    return asMatrix(builder, bag, wanted, []);

  const elements = elementsOf(wanted);
  const size = elements.some(isOpen) ? [] : [equal(builder, cardinality(builder, bag), elements.length)];
  const isListed =
    ['set', 'mset', 'relation'].includes(wanted.kind) && bag.entries.some(({ item }) => keyOf(item) === undefined);
  const searched = isListed && elements.length > MOST_SEARCHED ? elements.filter(isPartlyOpen) : elements;
  const held = searched.flatMap((element) => {
    const isRow = typeof element === 'object' && (element.kind === 'tuple' || element.kind === 'record');
    const probe = isRow ? element.items : [element];
    return probe.every(isPartlyOpen) ? [] : [lookup(builder, bag, probe.map(known), false).found];
  });
  return [...size, ...(isListed ? [inOrder(builder, bag, elements)] : []), ...held];
}

/**
 * Whether a collection that is kept as a sorted list holds all the known elements. Each can be only a few places from its
 * rank, which the solver sees at once, where it would have to search for the places of single elements.
 */
function inOrder(builder: Builder, { entries }: Bag, elements: readonly Value[]): Bool {
  const known = ascending(elements.filter((element) => !isPartlyOpen(element)));
  const places = (rank: number) => entries.slice(rank, rank + 1 + elements.length - known.length);
  return all(
    known.map((element, rank) => exists(places(rank), (item) => equal(builder, item, lift(element, builder.budget)))),
  );
}

/** For a relation that is wanted as a matrix over its first columns, whose cells are Booleans or sets. */
function asMatrix(builder: Builder, relation: Bag, wanted: Value, row: readonly Symbolic[]): Bool[] {
  const holds = (columns: readonly Symbolic[]): Bool => lookup(builder, relation, columns, false).found;
  if (typeof wanted !== 'object') return isOpen(wanted) ? [] : [iff(holds(row), Boolean(wanted))];
  if (wanted.kind === 'matrix')
    return wanted.items.flatMap((item, at) => asMatrix(builder, relation, item, [...row, ordinal(wanted.indices[at])]));
  const members = elementsOf(wanted as Collection);
  const inRow = matches(builder, relation, [...row, undefined]).map(({ when }) => when);
  return [
    equal(builder, countTrue(builder, inRow), members.length),
    ...members.map((one) => holds([...row, ordinal(one)])),
  ];
}
