// Values that no layout describes, written by the type that the problem declares.
import type { Type } from '../../essence/checking/type.js';
import { printValue } from '../../essence/printing.js';
import { ordinal, type Value } from '../../essence/value.js';
import { type ArrayShape, type Datum, type Shape, sizeOfDomain } from '../../samples/corpus.js';
import type { Formula } from '../../samples/formula.js';
import { rangesOf } from '../../solver/index.js';
import { InputError } from '../../support/errors.js';
import type { Field } from '../language.js';
import { cellsOf } from './table.js';

export function fitsShape(type: Type, shape: Shape): boolean {
  if (shape.kind === 'tuple') {
    if (
      type.kind !== (shape.names ? 'record' : 'tuple') ||
      !('items' in type) ||
      type.items.length !== shape.items.length
    )
      return false;
    return shape.items.every((item, at) => {
      const own = type.items['names' in type ? type.names.indexOf(shape.names?.[at] ?? '') : at];
      return own !== undefined && fitsShape(own, item);
    });
  }
  if (shape.kind === 'cell') {
    const scalar = shape.set ? (type.kind === 'set' ? type.item : undefined) : type;
    return scalar !== undefined && (shape.base === 'bool' ? ['bool'] : ['int', 'bool', 'enum']).includes(scalar.kind);
  }
  const taken = type.kind === 'function' && type.from.kind === 'tuple' ? type.from.items.length : 1;
  const item = type.kind === 'function' ? type.to : 'item' in type && type.kind !== 'partition' ? type.item : undefined;
  if (!item || taken > shape.indices.length) return false;
  return fitsShape(
    item,
    taken === shape.indices.length ? shape.item : { ...shape, indices: shape.indices.slice(taken) },
  );
}

/** `measure` gives the value of a formula over the instance's scalars. */
export function datumFor(value: Value, shape: Shape, field: Field, measure: (formula: Formula) => number): Datum {
  const convert = (part: Value, of: Shape): Datum => datumFor(part, of, field, measure);
  const parts = typeof value === 'object' && 'items' in value ? value.items : [];
  if (shape.kind === 'tuple') {
    const names = typeof value === 'object' && value.kind === 'record' ? value.names : undefined;
    return {
      parts: shape.items.map((item, at) => convert(parts[names ? names.indexOf(shape.names?.[at] ?? '') : at], item)),
    };
  }
  if (shape.kind === 'cell') {
    return shape.set
      ? { ranges: rangesOf(parts.map(ordinal)) }
      : shape.base === 'string'
        ? printValue(value)
        : ordinal(value);
  }
  if (shape.item.kind === 'cell' && shape.item.blank && typeof value === 'object' && value.kind === 'function') {
    const filled = withBlanks(value, shape, field, measure, convert);
    if (filled) return filled;
  }
  const { indexSets, cells } = cellsOf(value, shape.indices.length, field);
  return {
    firsts: indexSets.map(({ first }) => first),
    sizes: indexSets.map(({ size }) => size),
    items: cells.map((cell) => convert(cell, shape.item)),
  };
}

/** A partial function fills some cells of the declared array. Nothing when the declaration does not give its size. */
function withBlanks(
  { arguments: keys, images }: Extract<Value, { images: unknown }>,
  { indices, item }: ArrayShape,
  { source }: Field,
  measure: (formula: Formula) => number,
  convert: (part: Value, of: Shape) => Datum,
): Datum | undefined {
  const firsts = indices.map(({ low }) => measure(low ?? Number.NaN));
  const sizes = indices.map((index) => Math.max(0, measure(sizeOfDomain(index) ?? Number.NaN)));
  if ([...firsts, ...sizes].some(Number.isNaN)) return undefined;
  const items = new Array<Datum>(sizes.reduce((a, b) => a * b, 1)).fill(Number.NaN);
  for (const [at, key] of keys.entries()) {
    const offsets = (typeof key === 'object' && 'items' in key ? key.items : [key]).map(
      (index, axis) => ordinal(index) - firsts[axis],
    );
    if (offsets.length !== sizes.length || offsets.some((offset, axis) => offset < 0 || offset >= sizes[axis]))
      throw new InputError(
        `"${source.name}" has a value at ${printValue(key)}, which is outside the problem's index sets`,
        source.place,
      );
    items[offsets.reduce((position, offset, axis) => position * sizes[axis] + offset, 0)] = convert(images[at], item);
  }
  return { firsts, sizes, items };
}

/** How to write a type when there is no problem to go by. Nothing for one that MiniZinc does not have. */
export function shapeOfType(type: Type): Shape | undefined {
  const cell = (of: Type, set: boolean): Shape | undefined =>
    of.kind === 'int' || of.kind === 'bool' || of.kind === 'enum'
      ? { kind: 'cell', base: of.kind === 'bool' ? 'bool' : 'int', set, domain: {} }
      : undefined;
  if (type.kind === 'tuple' || type.kind === 'record') {
    const items = type.items.flatMap((item) => shapeOfType(item) ?? []);
    return items.length === type.items.length
      ? { kind: 'tuple', items, names: 'names' in type ? type.names : undefined }
      : undefined;
  }
  const inner =
    type.kind === 'function'
      ? type.to
      : 'item' in type && type.kind !== 'partition' && type.kind !== 'permutation'
        ? type.item
        : undefined;
  if (!inner || (type.kind === 'set' && cell(inner, true))) return cell(inner ?? type, inner !== undefined);
  const item = shapeOfType(inner);
  const indices = type.kind === 'function' && type.from.kind === 'tuple' ? type.from.items.map(() => ({})) : [{}];
  return (
    item &&
    (item.kind === 'array' ? { ...item, indices: [...indices, ...item.indices] } : { kind: 'array', indices, item })
  );
}
