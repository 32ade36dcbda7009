import type { Value } from '../../essence/index.js';

/** The values directly inside a value: the cells, members, images or fields. */
export function partsOf(value: Value): readonly Value[] {
  if (typeof value !== 'object') return [];
  if ('images' in value) return value.images;
  if ('items' in value) return value.items;
  return value.kind === 'variant' ? [value.item] : [];
}

export function argumentsOf(value: Value): readonly Value[] {
  return typeof value === 'object' && 'arguments' in value ? value.arguments : [];
}

/** The cells of a matrix, `depth` dimensions down, or the images of a function. */
export function cellsOf(value: Value, depth: number): readonly Value[] {
  return depth === 0 ? [value] : partsOf(value).flatMap((part) => cellsOf(part, depth - 1));
}
