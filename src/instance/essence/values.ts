// Converts between the values of Essence and those of an instance. A shape says which arrays and tuples a value becomes.
import { elementOf, type Type } from '../../essence/checking/type.js';
import { printValue } from '../../essence/printing.js';
import {
  ascending,
  type Collection,
  distinctAscending,
  type EnumValue,
  elementsOf,
  isPartlyOpen,
  mappingValue,
  OPEN,
  ordinal,
  pair,
  type Value,
} from '../../essence/value.js';
import { rangesOf, valuesOf } from '../../solver/index.js';
import {
  type ArrayDatum,
  type ArrayShape,
  type CellShape,
  type Datum,
  partsOf,
  rangesIn,
  type Shape,
  sizeOfDomain,
} from '../data.js';
import type { Formula } from '../formula.js';
import { productOf } from '../numbers.js';

/** What converting for a MiniZinc problem needs. */
export interface Conversion {
  /** Is told why a value is not an array. Without it, the indices of an array are not looked at beyond the first. */
  refuse?(reason: string): never;
  /** The value of a formula over the instance's scalars. */
  measure?(formula: Formula): number;
  /** The position of a member of an enumerated type in a cell's own type, where that is not its position in Essence. */
  positionOf?(member: EnumValue, shape: CellShape): number;
}

export function datumOf(value: Value, shape: Shape, conversion: Conversion = {}): Datum {
  if (shape.kind === 'cell') {
    if (shape.set) return { ranges: rangesOf(itemsOf(value).map((member) => numberOf(member, shape, conversion))) };
    if (shape.base !== 'string') return numberOf(value, shape, conversion);
    return typeof value === 'object' && value.kind === 'variant' ? JSON.stringify(value) : printValue(value);
  }
  if (shape.kind === 'tuple') {
    const names = typeof value === 'object' && value.kind === 'record' ? value.names : undefined;
    const part = (at: number): Value => itemsOf(value)[names ? names.indexOf(shape.names?.[at] ?? '') : at];
    return { parts: shape.items.map((item, at) => datumOf(part(at), item, conversion)) };
  }
  return withBlanks(value, shape, conversion) ?? arrayOf(value, shape, conversion);
}

function numberOf(value: Value, shape: CellShape, { positionOf }: Conversion): number {
  return positionOf && typeof value === 'object' ? positionOf(value as EnumValue, shape) : ordinal(value);
}

function itemsOf(value: Value): readonly Value[] {
  const collection = value as Collection;
  return 'images' in collection ? elementsOf(collection) : collection.items;
}

function arrayOf(value: Value, shape: ArrayShape, conversion: Conversion): ArrayDatum {
  const [firsts, sizes, items]: [number[], number[], Datum[]] = [[], [], []];
  const visit = (part: Value, depth: number): void => {
    const { indices = [], rows } = depth === 0 && shape.unordered ? { rows: itemsOf(part) } : rowsOf(part);
    const first = indices.length > 0 ? ordinal(indices[0]) : 1;
    if (conversion.refuse && indices.some((index, at) => ordinal(index) !== first + at))
      conversion.refuse('its indices are not consecutive');
    firsts[depth] ??= first;
    sizes[depth] ??= rows.length;
    if (firsts[depth] !== first || sizes[depth] !== rows.length)
      conversion.refuse?.('its rows differ in length or in their indices');
    if (depth + 1 < shape.indices.length) for (const row of rows) visit(row, depth + 1);
    else for (const row of rows) items.push(datumOf(row, shape.item, conversion));
  };
  visit(value, 0);
  // MiniZinc accepts any index sets for an array without cells.
  return {
    firsts: shape.indices.map((_, at) => firsts[at] ?? 1),
    sizes: shape.indices.map((_, at) => sizes[at] ?? 0),
    items,
  };
}

/** A value along its first dimension. A list has no indices, and counts from 1. */
function rowsOf(value: Value): { readonly indices?: readonly Value[]; readonly rows: readonly Value[] } {
  if (typeof value === 'object' && value.kind === 'matrix') return { indices: value.indices, rows: value.items };
  if (typeof value !== 'object' || value.kind !== 'function') return { rows: itemsOf(value) };
  const [first] = value.arguments;
  if (typeof first !== 'object' || first.kind !== 'tuple') return { indices: value.arguments, rows: value.images };
  // A function of tuples is a function of the first component, whose images are functions of the others.
  const indices: Value[] = [];
  const rows: { kind: 'function'; arguments: Value[]; images: Value[] }[] = [];
  for (const [at, argument] of value.arguments.entries()) {
    const [head, ...rest] = itemsOf(argument);
    if (indices.length === 0 || ordinal(head) !== ordinal(indices[indices.length - 1])) {
      indices.push(head);
      rows.push({ kind: 'function', arguments: [], images: [] });
    }
    rows[rows.length - 1].arguments.push(rest.length === 1 ? rest[0] : { kind: 'tuple', items: rest });
    rows[rows.length - 1].images.push(value.images[at]);
  }
  return { indices, rows };
}

/** A partial function fills some cells of an array that may have blanks. Nothing when the declaration does not give its size. */
function withBlanks(value: Value, { indices, item }: ArrayShape, conversion: Conversion): ArrayDatum | undefined {
  const { measure, refuse } = conversion;
  if (!measure || item.kind !== 'cell' || !item.blank || typeof value !== 'object' || value.kind !== 'function')
    return undefined;
  const firsts = indices.map(({ low }) => measure(low ?? Number.NaN));
  const sizes = indices.map((index) => Math.max(0, measure(sizeOfDomain(index) ?? Number.NaN)));
  if ([...firsts, ...sizes].some(Number.isNaN)) return undefined;
  const items = new Array<Datum>(productOf(sizes)).fill(Number.NaN);
  for (const [at, key] of value.arguments.entries()) {
    const offsets = (indices.length > 1 ? itemsOf(key) : [key]).map((index, axis) => ordinal(index) - firsts[axis]);
    if (offsets.some((offset, axis) => !(offset >= 0 && offset < sizes[axis])))
      refuse?.(`it has a value at ${printValue(key)}, which is outside the problem's index sets`);
    const position = offsets.reduce((outer, offset, axis) => outer * sizes[axis] + offset, 0);
    items[position] = datumOf(value.images[at], item, conversion);
  }
  return { firsts, sizes, items };
}

/**
 * The inverse of `datumOf`. `membersOf` gives the members of an enumerated type, and one that it lacks stays a number.
 * A value that is `OPEN` stays so, and a collection that holds one keeps its elements as they come.
 */
export function essenceValue(
  datum: Datum,
  shape: Shape,
  type: Type,
  membersOf: (type: string) => readonly Value[] = () => [],
): Value {
  const scalar = (number: number, of: Type): Value => {
    if (!Number.isFinite(number)) return number;
    return of.kind === 'enum' ? (membersOf(of.name)[number - 1] ?? number) : of.kind === 'bool' ? number !== 0 : number;
  };
  if (datum === OPEN) return OPEN;
  if (shape.kind === 'tuple' && 'items' in type) {
    const items = type.items.map((item, at) => {
      const own = 'names' in type ? (shape.names?.indexOf(type.names[at]) ?? at) : at;
      return essenceValue(partsOf(datum)[own], shape.items[own], item, membersOf);
    });
    return 'names' in type ? { kind: 'record', names: type.names, items } : { kind: 'tuple', items };
  }
  if (shape.kind !== 'array') {
    // An expression in place of a number or a set prints as it stands, and is equal to no other value.
    if (typeof datum === 'string' && shape.kind === 'cell' && shape.base !== 'string')
      return { kind: 'enum', type: '', name: datum, position: Number.NaN };
    if (typeof datum === 'string') return type.kind === 'variant' ? (JSON.parse(datum) as Value) : OPEN;
    if (typeof datum === 'number') return scalar(datum, type);
    if (rangesIn(datum)[0]?.[0] === OPEN) return OPEN;
    return { kind: 'set', items: valuesOf(rangesIn(datum)).map((member) => scalar(member, elementOf(type) as Type)) };
  }

  const { firsts, sizes, items } = datum as ArrayDatum;
  // An inner list is open as a whole when its one item is.
  if (items.length === 1 && items[0] === OPEN && type.kind !== 'matrix') return OPEN;
  let next = 0;
  const build = (of: Type, depth: number): Value => {
    if (depth === sizes.length) return essenceValue(items[next++], shape.item, of, membersOf);
    const along = <Item>(make: (at: number) => Item, axis = depth) =>
      Array.from({ length: sizes[axis] }, (_, at) => make(at));
    if (of.kind === 'tuple') return { kind: 'tuple', items: along((at) => build(of.items[at], depth + 1)) };
    if (of.kind === 'sequence') return { kind: 'sequence', items: along(() => build(of.item, depth + 1)) };
    if (of.kind === 'matrix') {
      const indices = along((at) => scalar(firsts[depth] + at, of.index));
      return { kind: 'matrix', indices, items: along(() => build(of.item, depth + 1)) };
    }
    if (of.kind === 'function' && !(depth === 0 && shape.unordered)) {
      const axes = of.from.kind === 'tuple' ? of.from.items : [of.from];
      const keys = axes.reduce<Value[][]>(
        (rows, axis, offset) =>
          rows.flatMap((row) => along((at) => [...row, scalar(firsts[depth + offset] + at, axis)], depth + offset)),
        [[]],
      );
      const pairs = keys.flatMap((key) => {
        const image = build(of.to, depth + axes.length);
        return Number.isNaN(image)
          ? []
          : [pair(of.from.kind === 'tuple' ? { kind: 'tuple', items: key } : key[0], image)];
      });
      return mappingValue('function', pairs);
    }
    const listed = along(() => build(elementOf(of) as Type, depth + 1));
    const elements = listed.some(isPartlyOpen) ? listed : (of.kind === 'mset' ? ascending : distinctAscending)(listed);
    const { kind } = of as Collection;
    return kind === 'function' || kind === 'permutation'
      ? mappingValue(kind, elements)
      : ({ kind, items: elements } as Value);
  };
  return build(type, 0);
}
