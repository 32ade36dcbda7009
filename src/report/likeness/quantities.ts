// The data of a run's instances beside that of its samples. It comes from their features, so no data file is read.
import { spanOf } from '../../instance/numbers.js';

type Features = Readonly<Record<string, number>>;

/** One quantity in one data file. A single number is its own mean, least and greatest. */
export interface Spread {
  readonly min: number;
  readonly mean: number;
  readonly max: number;
  readonly deviation: number;
}

export interface Quantity {
  /** A data item, or a column or a field of one. */
  readonly name: string;
  readonly kind: 'value' | 'values' | 'number of values' | 'sizes of its sets';
  readonly samples: readonly Spread[];
  readonly instances: readonly Spread[];
  /** How many instances have a value below, above, or on either side of those of all the samples. */
  readonly below: number;
  readonly above: number;
  readonly outside: number;
}

const STATISTIC = /^(.*)\.(count|mean|deviation|min|max|zeros|distinct|meanSize|maxSize)$/;

/** In the order of the model's declarations. A count that only repeats another quantity is left out. */
export function quantitiesOf(samples: readonly Features[], instances: readonly Features[]): Quantity[] {
  const keys = new Set(samples.flatMap(Object.keys).filter((key) => key.startsWith('data.')));
  const all = [...keys].flatMap((key): Quantity[] => {
    const [, whole, statistic] = STATISTIC.exec(key) ?? [];
    const measure = (path: string, kind: Quantity['kind'], read: (features: Features) => Spread) =>
      quantityOf(path.slice('data.'.length), kind, samples.map(read), instances.map(read));
    const single = ({ [key]: value }: Features): Spread => ({ min: value, mean: value, max: value, deviation: 0 });
    if (!keys.has(`${whole}.count`)) return measure(key, 'value', single);
    if (statistic === 'count') return measure(whole, 'number of values', single);
    const [min, max, deviation, maxSize] = ['min', 'max', 'deviation', 'maxSize'].map((name) => `${whole}.${name}`);
    if (statistic === 'mean')
      return measure(whole, 'values', (of) => ({
        min: of[min],
        mean: of[key],
        max: of[max],
        deviation: of[deviation],
      }));
    // The size of the smallest set is no feature, so these reach from the mean size to the largest.
    if (statistic === 'meanSize')
      return measure(whole, 'sizes of its sets', (of) => ({ ...single(of), max: of[maxSize] }));
    return [];
  });
  const signature = (one: Quantity): string => [...one.samples, ...one.instances].map(({ mean }) => mean).join();
  const seen = new Set(all.filter(({ kind }) => kind === 'value').map(signature));
  return all.filter((one) => {
    if (one.kind !== 'number of values') return true;
    const own = signature(one);
    return !seen.has(own) && seen.add(own);
  });
}

/** From the least value in any of some files to the greatest. */
export function rangeOf(spreads: readonly Spread[]): [min: number, max: number] {
  return [spanOf(spreads.map(({ min }) => min))[0], spanOf(spreads.map(({ max }) => max))[1]];
}

/** Nothing when all the samples or all the instances lack it, as they lack the values of an empty array. */
function quantityOf(name: string, kind: Quantity['kind'], ...sides: readonly Spread[][]): Quantity[] {
  const [samples, instances] = sides.map((side) =>
    side.filter(({ min, mean, max }) => Number.isFinite(min + mean + max)),
  );
  if (samples.length === 0 || instances.length === 0) return [];
  const [least, most] = rangeOf(samples);
  const count = (test: (spread: Spread) => boolean): number => instances.filter(test).length;
  const [below, above] = [count(({ min }) => min < least), count(({ max }) => max > most)];
  return [
    { name, kind, samples, instances, below, above, outside: count(({ min, max }) => min < least || max > most) },
  ];
}
