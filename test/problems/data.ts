import { parseData } from '../../src/minizinc/data/index.js';
import { range } from './lists.js';

function plain(value) {
  if (value.kind === 'set') return value.ranges.flatMap(([min, max]) => range(min, max));
  if (value.kind !== 'array') return value;
  const items = value.items.map(plain);
  if (value.indexSets.length === 1) return items;
  const width = value.indexSets[1].max - value.indexSets[1].min + 1;
  return range(0, items.length / width - 1).map((row) => items.slice(row * width, (row + 1) * width));
}

/** A data file as numbers and nested lists that start at 0. */
export const dataOf = (text) =>
  Object.fromEntries([...parseData(text, 'instance.dzn')].map(([name, value]) => [name, plain(value)]));
