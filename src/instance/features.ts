import { sizeOf } from '../solver/index.js';
import {
  type ArrayDatum,
  type ArrayShape,
  type Datum,
  partName,
  partsOf,
  rangesIn,
  type Shape,
  sizeOfDomain,
} from './data.js';
import type { Instance } from './instance.js';
import { MOST_COLUMNS } from './structure/scalars.js';

/** The members of a larger set are not looked at. */
const MOST_MEMBERS = 1_000_000;

type Features = Record<string, number>;

interface Contents {
  readonly numbers: number[];
  /** Strings, and the members of enumerated types whose order is not known. */
  readonly names: string[];
  /** Of the sets and the inner lists. */
  readonly sizes: number[];
}

/**
 * Statistics of an instance's data. A number is a feature by itself, `data.NAME`. Anything else gives `data.NAME.count`,
 * `.mean`, `.deviation`, `.min`, `.max`, `.zeros` (a share) and `.distinct` over the numbers in it, and `.meanSize` and
 * `.maxSize` when it holds sets or lists. So does each field of a record or tuple, and each column of a narrow table.
 */
export function featuresOf({ schema, values }: Pick<Instance, 'schema' | 'values'>): Features {
  const features: Features = {};
  const describe = (name: string, shape: Shape, data: readonly Datum[], isSingle: boolean): void => {
    if (isSingle && shape.kind === 'cell' && !shape.set) {
      if (Number.isFinite(data[0])) features[`data.${name}`] = data[0] as number;
      return;
    }
    const [cellShape, cells] =
      isSingle && shape.kind === 'array' ? [shape.item, (data[0] as ArrayDatum).items] : [shape, data];
    const contents: Contents = { numbers: [], names: [], sizes: [] };
    for (const cell of cells) collect(cell, contents);
    if (isSingle && cellShape === shape && shape.kind === 'cell' && contents.sizes.length === 0) return;
    for (const [statistic, value] of Object.entries(statisticsOf(contents)))
      features[`data.${name}.${statistic}`] = Number.isInteger(value) ? value : Number(value.toPrecision(6));

    if (cellShape.kind === 'tuple') {
      for (const [at, item] of cellShape.items.entries()) {
        const parts = cells.map((cell) => partsOf(cell)[at]);
        describe(partName(name, cellShape, at), item, parts, isSingle && shape === cellShape);
      }
    } else if (isSingle && shape.kind === 'array') {
      for (const [label, column] of columnsOf(shape, data[0] as ArrayDatum))
        describe(name + label, cellShape, column, false);
    }
  };
  for (const { name, shape } of schema.items) describe(name, shape, [values.get(name) as Datum], true);
  return features;
}

/** A matrix is a table when the model gives just one of its two dimensions a small constant size. */
function columnsOf({ indices }: ArrayShape, { firsts, sizes, items }: ArrayDatum): [label: string, cells: Datum[]][] {
  const constant = indices.map((index) => typeof sizeOfDomain(index) === 'number');
  const axis = constant.indexOf(true);
  if (indices.length !== 2 || constant[0] === constant[1] || sizes[axis] > MOST_COLUMNS) return [];
  return Array.from({ length: sizes[axis] }, (_, column) => [
    axis === 0 ? `[${firsts[0] + column},_]` : `[_,${firsts[1] + column}]`,
    axis === 0
      ? items.slice(column * sizes[1], (column + 1) * sizes[1])
      : items.filter((_, at) => at % sizes[1] === column),
  ]);
}

function collect(datum: Datum, contents: Contents): void {
  if (typeof datum === 'number') {
    if (Number.isFinite(datum)) contents.numbers.push(datum);
  } else if (typeof datum === 'string') contents.names.push(datum);
  else if ('ranges' in datum) {
    const size = sizeOf(rangesIn(datum));
    if (size <= MOST_MEMBERS && Number.isInteger(size)) contents.sizes.push(size);
    else return;
    for (const [min, max] of datum.ranges)
      for (let member = min; member <= max; member++) contents.numbers.push(member);
  } else {
    if ('items' in datum) contents.sizes.push(datum.items.length);
    for (const part of 'items' in datum ? datum.items : datum.parts) collect(part, contents);
  }
}

function statisticsOf({ numbers, names, sizes }: Contents): Features {
  const ofSizes = sizes.length > 0 ? summaryOf(sizes) : undefined;
  return {
    count: numbers.length || names.length,
    ...(names.length > 0 && { distinct: new Set(names).size }),
    ...(numbers.length > 0 && { ...summaryOf(numbers), distinct: new Set(numbers).size }),
    ...(ofSizes && { meanSize: ofSizes.mean, maxSize: ofSizes.max }),
  };
}

function summaryOf(numbers: readonly number[]) {
  let [min, max, total, zeros, squares] = [Infinity, -Infinity, 0, 0, 0];
  for (const number of numbers) {
    if (number < min) min = number;
    if (number > max) max = number;
    if (number === 0) zeros++;
    total += number;
  }
  const mean = total / numbers.length;
  for (const number of numbers) squares += (number - mean) ** 2;
  return { mean, deviation: Math.sqrt(squares / numbers.length), min, max, zeros: zeros / numbers.length };
}
