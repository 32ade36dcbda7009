// How far new instances are from their samples. Copies of the samples would pass every validity check.

import type { Plain } from './plain.js';

const listIn = (data: Plain, name: string) => data[name] as readonly unknown[];
const percent = (flags: readonly boolean[]) =>
  flags.length === 0 ? '' : `${Math.round((100 * flags.filter(Boolean).length) / flags.length)}%`;

/**
 * Gives three cells of a table: the share of instances whose arrays' lengths are those of no sample, the share of rows
 * that are in no sample, and the arrays that are always a sample's own. Arrays that have one length in every file form a
 * table, and a row holds their items at one position.
 */
export function describeNovelty(samples: readonly Plain[], instances: readonly Plain[]): string[] {
  if (instances.length === 0) return ['', '', ''];
  const all = [...samples, ...instances];
  const arrays = Object.keys(samples[0]).filter((name) => all.every((data) => Array.isArray(data[name])));
  const tables = new Map<string, string[]>();
  for (const name of arrays) {
    const lengths = all.map((data) => listIn(data, name).length).join();
    tables.set(lengths, [...(tables.get(lengths) ?? []), name]);
  }
  const areNew = (partsOf: (data: Plain) => unknown[]) => {
    const texts = (data: Plain) => partsOf(data).map((part) => JSON.stringify(part));
    const known = new Set(samples.flatMap(texts));
    return instances.flatMap(texts).map((text) => !known.has(text));
  };
  const sizes = (data: Plain) => [arrays.map((name) => listIn(data, name).length)];
  const rows = (data: Plain) =>
    [...tables.values()].flatMap((names) =>
      listIn(data, names[0]).map((_, at) => [names[0], ...names.map((name) => listIn(data, name)[at])]),
    );
  const unchanged = arrays.filter((name) => !areNew((data) => [data[name]]).includes(true));
  return [percent(areNew(sizes)), percent(areNew(rows)), unchanged.join(', ')];
}
