// Statistics of a data file, under the names that a run gives them.

import { sum } from 'simple-statistics';
import { parseParameters, readSpecification } from '../../essence/index.js';
import { collectionFeatures, dataFeatures } from '../../generation/instance/features.js';
import { type DataValue, isKind, readData } from '../../minizinc/data/index.js';
import { readText } from '../../support/text.js';
import type { Problem } from '../../targets/types.js';

const MAX_SET_SIZE = 1_000_000;

interface Contents {
  readonly numbers: number[];
  readonly sizes: number[];
  /** Strings and members of enumerated types, whose positions only the model may know. */
  readonly names: string[];
}

export function dataFileFeatures({ language, path }: Problem, file: string): Record<string, number> {
  if (language === 'essence') return dataFeatures(parseParameters(readText(file), file, readSpecification(path)));
  return Object.fromEntries([...readData(file)].flatMap(([name, value]) => valueFeatures(name, value)));
}

function valueFeatures(name: string, value: DataValue): [string, number][] {
  const contents: Contents = { numbers: [], sizes: [], names: [] };
  if (!collect(value, contents)) return [];
  const { numbers, names } = contents;
  if (typeof value !== 'object' || isKind(value, 'float')) return [[`data.${name}`, numbers[0]]];
  if (['string', 'enum', 'absent'].includes(value.kind)) return [];
  const codes = new Map([...new Set(names)].map((member, code) => [member, code]));
  if (numbers.length > 0 || names.length === 0) return collectionFeatures(name, contents);
  const coded = collectionFeatures(name, { ...contents, numbers: names.map((member) => codes.get(member) ?? 0) });
  return coded.filter(([feature]) => /\.(count|distinct|meanSize|maxSize)$/.test(feature));
}

/** False when a part needs the model to be evaluated, or cannot be listed. */
function collect(value: DataValue, contents: Contents): boolean {
  if (typeof value !== 'object') {
    contents.numbers.push(Number(value));
    return true;
  }
  switch (value.kind) {
    case 'float':
      contents.numbers.push(value.value);
      return true;
    case 'string':
    case 'enum':
      contents.names.push(value.kind === 'enum' ? value.name : value.value);
      return true;
    case 'set': {
      const size = sum(value.ranges.map(([min, max]) => max - min + 1));
      if (size > MAX_SET_SIZE) return false;
      contents.sizes.push(size);
      for (const [min, max] of value.ranges)
        for (let member = min; member <= max; member++) contents.numbers.push(member);
      return true;
    }
    case 'enumSet':
      contents.sizes.push(value.members.length);
      for (const member of value.members) contents.names.push(member);
      return true;
    case 'array':
    case 'tuple':
    case 'record':
      return value.items.every((item) => collect(item, contents));
    case 'absent':
      return true;
    case 'floatSet':
    case 'unknown':
      return false;
  }
}
