import { max, mean, min, standardDeviation } from 'simple-statistics';
import type { Bindings, Value } from '../../essence/value.js';

interface Contents {
  readonly numbers: number[];
  /** The sizes of the sets, sequences and other collections whose size the generator chooses. */
  readonly sizes: number[];
}

/**
 * Statistics of an instance's data. A scalar is a feature by itself, `data.NAME`. A collection gives `data.NAME.count`,
 * `.mean`, `.deviation`, `.min`, `.max`, `.zeros` (a share) and `.distinct` over the numbers in it, and `.meanSize` and
 * `.maxSize` when it holds sets or the like.
 */
export function dataFeatures(instance: Bindings): Record<string, number> {
  const features: Record<string, number> = {};
  for (const [name, value] of instance) {
    const contents: Contents = { numbers: [], sizes: [] };
    collect(value, contents);
    if (typeof value !== 'object' || value.kind === 'enum') {
      features[`data.${name}`] = contents.numbers[0];
      continue;
    }
    Object.assign(features, Object.fromEntries(collectionFeatures(name, contents)));
  }
  return features;
}

export function collectionFeatures(name: string, contents: Contents): [string, number][] {
  return Object.entries(statistics(contents)).map(([statistic, result]) => [
    `data.${name}.${statistic}`,
    Number.isInteger(result) ? result : Number(result.toPrecision(6)),
  ]);
}

function statistics({ numbers, sizes }: Contents): Record<string, number> {
  return {
    count: numbers.length,
    ...(numbers.length > 0 && {
      mean: mean(numbers),
      deviation: standardDeviation(numbers),
      min: min(numbers),
      max: max(numbers),
      zeros: numbers.filter((number) => number === 0).length / numbers.length,
      distinct: new Set(numbers).size,
    }),
    ...(sizes.length > 0 && { meanSize: mean(sizes), maxSize: max(sizes) }),
  };
}

function collect(value: Value, contents: Contents): void {
  if (typeof value !== 'object') contents.numbers.push(Number(value));
  else if (value.kind === 'enum') contents.numbers.push(value.position);
  else if (value.kind === 'variant') collect(value.item, contents);
  else {
    const items = 'images' in value ? value.images : value.items;
    if (value.kind !== 'matrix' && value.kind !== 'tuple' && value.kind !== 'record') contents.sizes.push(items.length);
    for (const item of items) collect(item, contents);
  }
}
