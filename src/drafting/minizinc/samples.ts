import { type DataValue, indexSetSize, isKind } from '../../minizinc/data/index.js';
import { spanOf } from '../quantity.js';

/** No draft needs to list more members of one set than this. */
const MOST_MEMBERS = 100_000;

/** The cells of an array, or a lone value as one cell. */
export function cellsOf(value: DataValue | undefined): readonly DataValue[] {
  if (value === undefined) return [];
  return isKind(value, 'array') ? value.items : [value];
}

/** NaN for what is no number. A float is rounded, since Essence has none. */
export function numberOf(value: DataValue | undefined): number {
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  return isKind(value, 'float') ? Math.round(value.value) : Number.NaN;
}

export function membersOf(value: DataValue | undefined): number[] {
  if (!isKind(value, 'set')) return [];
  return value.ranges.flatMap(([min, max]) =>
    Array.from({ length: Math.min(max - min + 1, MOST_MEMBERS) }, (_, offset) => min + offset),
  );
}

/** The first index and the size of one dimension of an array, as far as the data says. */
export function dimensionOf(value: DataValue | undefined, dimension: number): { first: number; size: number } {
  const indexSet = isKind(value, 'array') ? value.indexSets[dimension] : undefined;
  return {
    first: indexSet?.kind === 'range' ? indexSet.min : 1,
    size: (indexSet && indexSetSize(indexSet)) ?? Number.NaN,
  };
}

/** The first member and the size of a set of consecutive integers. */
export function rangeOf(value: DataValue | undefined): { first: number; size: number } {
  if (!isKind(value, 'set') || value.ranges.length !== 1) return { first: 1, size: Number.NaN };
  const [min, max] = spanOf(value.ranges[0]);
  return { first: min, size: max - min + 1 };
}
