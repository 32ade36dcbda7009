// Takes nested arrays, tuples and records apart into flat columns, and puts them together again.
import {
  type Corpus,
  type Datum,
  type Domain,
  type Item,
  isArrayDatum,
  partName,
  partsOf,
  type Shape,
} from '../data.js';

export interface Dimension {
  readonly path: string;
  readonly number: number;
  readonly declared: Domain;
  /** In each sample. NaN where the array has no cell to tell by. */
  readonly firsts: readonly number[];
  readonly sizes: readonly number[];
}

export interface Column {
  readonly item: Item;
  readonly path: string;
  /** A cell, or an array whose size differs from cell to cell. */
  readonly shape: Shape;
  readonly dimensions: readonly Dimension[];
  /** In each sample. */
  readonly cells: readonly (readonly Datum[])[];
}

export interface ColumnValues {
  cellsOf(column: Column): readonly Datum[];
  extentOf(dimension: Dimension): { readonly first: number; readonly size: number };
}

type Join = (values: ColumnValues, count: number) => readonly Datum[];

export function columnsOf({ items, samples }: Corpus): {
  columns: Column[];
  join(values: ColumnValues): Map<string, Datum>;
} {
  const columns: Column[] = [];
  const split = (column: Column): Join => {
    const { shape, path, dimensions, cells } = column;
    if (shape.kind === 'tuple') {
      const parts = shape.items.map((item, at) =>
        split({
          ...column,
          shape: item,
          path: partName(path, shape, at),
          cells: cells.map((own) => own.map((cell) => partsOf(cell)[at])),
        }),
      );
      return (values, count) => {
        const joined = parts.map((part) => part(values, count));
        return Array.from({ length: count }, (_, at) => ({ parts: joined.map((part) => part[at]) }));
      };
    }
    const arrays = cells.map((own) => (shape.kind === 'array' ? own.filter(isArrayDatum) : []));
    const ragged = arrays.some((own) => own.some(({ sizes }) => String(sizes) !== String(own[0].sizes)));
    if (shape.kind === 'cell' || ragged) {
      columns.push(column);
      return (values) => values.cellsOf(column);
    }
    const added = shape.indices.map(
      (declared, number): Dimension => ({
        path,
        number,
        declared,
        firsts: arrays.map(([first]) => (first?.items.length ? first.firsts[number] : Number.NaN)),
        sizes: arrays.map(([first]) =>
          first && (first.sizes[number] > 0 || first.sizes.indexOf(0) === number) ? first.sizes[number] : Number.NaN,
        ),
      }),
    );
    const inner = split({
      ...column,
      shape: shape.item,
      path: `${path}[]`,
      dimensions: [...dimensions, ...added],
      cells: arrays.map((own) => (own.length === 1 ? own[0].items : own.flatMap(({ items: within }) => within))),
    });
    return (values, count) => {
      const extents = added.map((dimension) => values.extentOf(dimension));
      const [firsts, sizes] = [extents.map(({ first }) => first), extents.map(({ size }) => size)];
      const each = sizes.reduce((a, b) => a * b, 1);
      const joined = inner(values, count * each);
      return Array.from({ length: count }, (_, at) => ({
        firsts,
        sizes,
        items: joined.slice(at * each, (at + 1) * each),
      }));
    };
  };
  const joins = items.map((item) =>
    split({
      item,
      path: item.name,
      shape: item.shape,
      dimensions: [],
      cells: samples.map(({ values }) => [values.get(item.name) as Datum]),
    }),
  );
  return { columns, join: (values) => new Map(items.map(({ name }, at) => [name, joins[at](values, 1)[0]])) };
}
