import { COST } from '../budget.js';
import type { Slice } from '../ranges.js';
import { undefinedValue } from '../undefined.js';
import { positionOf } from '../value.js';
import { element, locate } from './arithmetic.js';
import type { Builder } from './builder.js';
import { asBag, asInt, type Collection, compareIndices, counted, selectCondition } from './comparison.js';
import { all, and, type Bool, implies, or } from './formula.js';
import { equalInts, type Int, simple } from './linear.js';
import { attempt, definedIf } from './partiality.js';
import {
  Bag,
  type Entry,
  fixedList,
  isInt,
  isScalar,
  keyOf,
  type Matrix,
  type Symbolic,
  type Tuple,
  tuple,
  type Variant,
} from './values.js';

/** The item at a position, counting from 0, for items of any one type. The position must always be in range. */
export function select(builder: Builder, written: Int, items: readonly Symbolic[]): Symbolic {
  const position = simple(builder, written);
  const [first] = items;
  if (typeof position === 'number') return items[position] ?? first;
  builder.budget.spend(items.length);
  if (isInt(first)) return element(builder, position, items as readonly Int[]);
  if (isScalar(first)) return selectCondition(builder, () => position, items as readonly Bool[]);
  const columns = (rows: readonly (Tuple | Matrix)[]): Symbolic[] =>
    rows[0].items.map((_, at) =>
      select(
        builder,
        position,
        rows.map((row) => row.items[at]),
      ),
    );
  if (first.kind === 'tuple') return tuple(columns(items as readonly Tuple[]));
  if (first.kind === 'variant') return selectVariant(builder, position, items as readonly Variant[]);
  const collections = items as readonly Collection[];
  if (
    first.kind === 'matrix' &&
    collections.every((other) => other.kind === 'matrix' && compareIndices(first, other) === 0)
  ) {
    return { ...first, items: columns(collections as readonly Matrix[]) };
  }
  return selectBag(builder, position, collections.map(asBag));
}

function selectVariant(builder: Builder, position: Int, variants: readonly Variant[]): Variant {
  const options = new Map<string, Entry>();
  for (const [name, { item: filler }] of new Map(variants.flatMap((variant) => [...variant.options]))) {
    const choices = variants.map((variant) => variant.options.get(name));
    options.set(name, {
      when: selectCondition(
        builder,
        () => position,
        choices.map((choice) => choice?.when ?? false),
      ),
      item: select(
        builder,
        position,
        choices.map((choice) => choice?.item ?? filler),
      ),
    });
  }
  return { kind: 'variant', options };
}

function selectBag(builder: Builder, position: Int, written: readonly Bag[]): Bag {
  const isSet = written[0].repeats === 'none' || written[0].repeats === 'ignored';
  const bags = written.map((bag) => counted(builder, bag));
  for (const { entries } of bags) builder.budget.spend(entries.length);
  if (!isSet || !bags.every(({ entries }) => entries.every(({ item }) => keyOf(item) !== undefined))) {
    const entries = bags.flatMap((bag, at) => {
      builder.budget.spend(COST.item * bag.entries.length);
      const chosen = equalInts(builder, position, at);
      return bag.entries.map(({ when, item }) => ({ when: and(chosen, when), item }));
    });
    return new Bag(
      entries,
      bags[0].repeats,
      bags.every(({ sorted }) => sorted),
    );
  }
  // Sets of known items: each item is present when it is present in the chosen set.
  const rows = new Map<unknown, { item: Symbolic; conditions: Bool[] }>();
  for (const [at, { entries }] of bags.entries()) {
    for (const { when, item } of entries) {
      const key = keyOf(item);
      let row = rows.get(key);
      if (!row) {
        builder.budget.spend(bags.length);
        row = { item, conditions: Array<Bool>(bags.length).fill(false) };
        rows.set(key, row);
      }
      row.conditions[at] = or(row.conditions[at], when);
    }
  }
  const entries = [...rows.values()].map(({ item, conditions }) => ({
    when: selectCondition(builder, () => position, conditions),
    item,
  }));
  const scalar = entries.every(({ item }) => isScalar(item));
  return new Bag(scalar ? entries.sort((a, b) => Number(a.item) - Number(b.item)) : entries, 'none', scalar);
}

/** An index, or the inclusive bounds of a slice. */
export type Subscript = Symbolic | Slice;

export function subscripted(builder: Builder, target: Symbolic, subscripts: readonly Subscript[], depth = 0): Symbolic {
  if (depth === subscripts.length) return target;
  const { indices, items } = fixedList(target as Collection);
  const subscript = subscripts[depth];
  if (typeof subscript !== 'object') {
    const at = positionOf(indices, Number(subscript));
    return at < 0 ? undefinedValue() : subscripted(builder, items[at], subscripts, depth + 1);
  }
  builder.budget.spend(items.length);
  const inner = (item: Symbolic): Symbolic => subscripted(builder, item, subscripts, depth + 1);
  if (subscript.kind === 'slice') {
    const kept = (_: unknown, at: number): boolean => indices[at] >= subscript.from && indices[at] <= subscript.to;
    return { kind: 'matrix', indices: indices.filter(kept), items: items.filter(kept).map(inner) };
  }
  const { inside, position: locatePosition } = locate(builder, indices, asInt(builder, subscript));
  definedIf(builder, inside);
  const position = simple(builder, locatePosition());
  if (typeof position === 'number') return inner(items[position] ?? items[0]);
  if (depth + 1 === subscripts.length) return select(builder, position, items);
  // Rows of a literal may differ in their indices, so only the chosen row has to be defined.
  const rows = items.map((item) => attempt(builder, inner, item));
  definedIf(
    builder,
    all(rows.map(({ defined }, at) => defined === true || implies(equalInts(builder, position, at), defined))),
  );
  const filler = rows.find(({ value }) => value !== undefined)?.value ?? undefinedValue();
  return select(
    builder,
    position,
    rows.map(({ value }) => value ?? filler),
  );
}
