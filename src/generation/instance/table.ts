import { printValue } from '../../essence/printing.js';
import type { Value } from '../../essence/value.js';
import { type DataValue, isKind } from '../../minizinc/data/index.js';
import { rangesOf } from '../../solver/index.js';
import { InputError } from '../../support/errors.js';
import type { Field, Layout } from '../language.js';

export interface IndexSet {
  readonly first: number;
  readonly size: number;
}

/** Cells in row-major order. A scalar or a set has no index set and one cell. */
export interface Table {
  readonly indexSets: readonly IndexSet[];
  readonly cells: readonly Value[];
}

interface Dimension {
  /** Absent in a list, which counts from 1. */
  readonly indices?: readonly Value[];
  readonly items: readonly Value[];
}

/** A value as MiniZinc data, by its field's layout. */
export function laidOut(value: Value, field: Field): DataValue {
  const layout = field.layout as Layout;
  const { indexSets, cells } = cellsOf(value, layout.dimensions, field);
  const items = cells.map((cell) => (layout.set ? setOf(membersOf(cell), layout) : scalarOf(cell, layout)));
  if (indexSets.length === 0) return items[0];
  const ranges = indexSets.map(
    ({ first, size }, at) =>
      ({ kind: 'range', min: first, max: first + size - 1, name: field.indexEnums?.[at] }) as const,
  );
  return { kind: 'array', indexSets: ranges, items };
}

export function cellsOf(value: Value, dimensions: number, field: Field): Table {
  const indexSets: IndexSet[] = [];
  const cells: Value[] = [];
  const refuse = (reason: string): never => {
    throw new InputError(`"${field.source.name}" cannot be written as a MiniZinc array: ${reason}`, field.source.place);
  };

  const visit = (part: Value, depth: number): void => {
    if (depth === dimensions) {
      cells.push(part);
      return;
    }
    const dimension = dimensionOf(part);
    const indexSet = indexSetOf(dimension) ?? refuse('its indices are not consecutive');
    indexSets[depth] ??= indexSet;
    if (indexSets[depth].size !== indexSet.size || indexSets[depth].first !== indexSet.first) {
      refuse('its rows differ in length or in their indices');
    }
    for (const item of dimension.items) visit(item, depth + 1);
  };
  visit(value, 0);
  // MiniZinc accepts any index sets for an array without cells.
  while (indexSets.length < dimensions) indexSets.push({ first: 1, size: 0 });
  return { indexSets, cells };
}

function membersOf(value: Value): readonly Value[] {
  if (typeof value === 'object' && 'items' in value) return value.items;
  throw new Error('a layout expects a collection where the value has none');
}

function setOf(members: readonly Value[], layout: Layout): DataValue {
  const scalars = members.map((member) => scalarOf(member, layout));
  if (scalars.every((scalar) => typeof scalar === 'number')) return { kind: 'set', ranges: rangesOf(scalars) };
  return { kind: 'enumSet', members: scalars.map((scalar) => (isKind(scalar, 'enum') ? scalar.name : String(scalar))) };
}

function scalarOf(value: Value, { scalar }: Layout): DataValue {
  if (scalar === 'string') return { kind: 'string', value: printValue(value) };
  if (typeof value !== 'object') return scalar === 'bool' ? value : Number(value);
  if (value.kind === 'enum') return scalar === 'enum' ? { kind: 'enum', name: value.name } : value.position;
  throw new Error('a layout expects a scalar where the value has none');
}

function dimensionOf(value: Value): Dimension {
  if (typeof value !== 'object' || value.kind !== 'function') {
    return typeof value === 'object' && value.kind === 'matrix' ? value : { items: membersOf(value) };
  }
  const [first] = value.arguments;
  if (typeof first !== 'object' || first.kind !== 'tuple') return { indices: value.arguments, items: value.images };
  // A function of tuples is a function of the first component, whose images are functions of the others.
  const indices: Value[] = [];
  const rows: { kind: 'function'; arguments: Value[]; images: Value[] }[] = [];
  value.arguments.forEach((argument, at) => {
    const [head, ...rest] = membersOf(argument);
    if (indices.length === 0 || positionOf(head) !== positionOf(indices[indices.length - 1])) {
      indices.push(head);
      rows.push({ kind: 'function', arguments: [], images: [] });
    }
    rows[rows.length - 1].arguments.push(rest.length === 1 ? rest[0] : { kind: 'tuple', items: rest });
    rows[rows.length - 1].images.push(value.images[at]);
  });
  return { indices, items: rows };
}

function indexSetOf({ indices, items }: Dimension): IndexSet | undefined {
  if (!indices || indices.length === 0) return { first: 1, size: items.length };
  const first = positionOf(indices[0]);
  if (indices.some((index, at) => positionOf(index) !== first + at)) return undefined;
  return { first, size: indices.length };
}

function positionOf(index: Value): number {
  if (typeof index !== 'object') return Number(index);
  return index.kind === 'enum' ? index.position : Number.NaN;
}
