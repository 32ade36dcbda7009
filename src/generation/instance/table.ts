import { printValue } from '../../essence/printing.js';
import type { Value } from '../../essence/value.js';
import { InputError } from '../../support/errors.js';
import type { Field, Layout } from '../language.js';

export type Scalar = number | boolean | string | { readonly name: string };
export type Cell = Scalar | readonly Scalar[];

export interface IndexSet {
  readonly first: number;
  readonly size: number;
}

/** A value as MiniZinc sees it: cells in row-major order. A scalar or a set has no index set and one cell. */
export interface Table {
  readonly indexSets: readonly IndexSet[];
  readonly cells: readonly Cell[];
}

interface Dimension {
  /** Absent in a list, which counts from 1. */
  readonly indices?: readonly Value[];
  readonly items: readonly Value[];
}

export function tabulate(value: Value, field: Field): Table {
  const layout = field.layout as Layout;
  const indexSets: IndexSet[] = [];
  const cells: Cell[] = [];
  const refuse = (reason: string): never => {
    throw new InputError(`"${field.source.name}" cannot be written as a MiniZinc array: ${reason}`, field.source.place);
  };

  const visit = (part: Value, depth: number): void => {
    if (depth === layout.dimensions) {
      cells.push(layout.set ? membersOf(part).map((item) => scalarOf(item, layout)) : scalarOf(part, layout));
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
  while (indexSets.length < layout.dimensions) indexSets.push({ first: 1, size: 0 });
  return { indexSets, cells };
}

function membersOf(value: Value): readonly Value[] {
  if (typeof value === 'object' && 'items' in value) return value.items;
  throw new Error('a layout expects a collection where the value has none');
}

function scalarOf(value: Value, { scalar }: Layout): Scalar {
  if (scalar === 'string') return printValue(value);
  if (typeof value !== 'object') return scalar === 'bool' ? value : Number(value);
  if (value.kind === 'enum') return scalar === 'enum' ? { name: value.name } : value.position;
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
