import { sizeOf } from '../solver/index.js';
import { type Datum, type Item, isArrayDatum, partName, partsOf, rangesIn, type Shape, type Values } from './data.js';
import { firstName, lengthName } from './formula.js';

/** The value of each name that a formula may hold. */
export function measuresOf(items: readonly Item[], values: Values): Map<string, number> {
  const measures = new Map<string, number>();
  const visit = (path: string, shape: Shape, datum: Datum): void => {
    if (shape.kind === 'tuple') {
      for (const [at, item] of shape.items.entries()) visit(partName(path, shape, at), item, partsOf(datum)[at]);
    } else if (isArrayDatum(datum)) {
      for (const [dimension, size] of datum.sizes.entries()) {
        measures.set(lengthName(path, dimension), size).set(firstName(path, dimension), datum.firsts[dimension]);
      }
    } else if (typeof datum === 'number') measures.set(path, datum);
    else if (typeof datum === 'object') {
      measures.set(lengthName(path), sizeOf(rangesIn(datum))).set(firstName(path), rangesIn(datum)[0]?.[0] ?? 1);
    }
  };
  for (const { name, shape } of items) visit(name, shape, values.get(name) ?? Number.NaN);
  return measures;
}
