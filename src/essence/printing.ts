import { rangesOf } from '../solver/ranges.js';
import { printRanges } from './ranges.js';
import { type Bindings, type EnumValue, type Mapping, positionOf, type Value } from './value.js';

const commas = (values: readonly Value[]): string => values.map(printValue).join(', ');

/** A value as an Essence literal. */
export function printValue(value: Value): string {
  if (typeof value !== 'object') return String(value);
  switch (value.kind) {
    case 'enum':
      return value.name;
    case 'set':
      return `{${commas(value.items)}}`;
    case 'tuple':
      return `${value.items.length < 2 ? 'tuple' : ''}(${commas(value.items)})`;
    case 'record':
      return `record {${value.names.map((name, at) => `${name} = ${printValue(value.items[at])}`).join(', ')}}`;
    case 'variant':
      return `variant {${value.name} = ${printValue(value.item)}}`;
    case 'matrix':
      return value.items.length === 0 ? '[]' : `[${commas(value.items)}; ${printIndices(value.indices)}]`;
    case 'function':
      return `function(${value.arguments.map((from, at) => `${printValue(from)} --> ${printValue(value.images[at])}`).join(', ')})`;
    case 'permutation':
      return `permutation(${cyclesOf(value)
        .map((cycle) => `(${commas(cycle)})`)
        .join(', ')})`;
    default:
      return `${value.kind}(${commas(value.items)})`;
  }
}

/** A parameter or solution file. */
export function printParameters(bindings: Bindings): string {
  const lettings = [...bindings].map(([name, value]) => ({ name, value, isType: declaresEnum(name, value) }));
  const lines = lettings
    .sort((a, b) => Number(b.isType) - Number(a.isType))
    .map(({ name, value, isType }) => `letting ${name} be ${isType ? 'new type enum ' : ''}${printValue(value)}\n`);
  return `language Essence 1.3\n\n${lines.join('')}`;
}

/** A value cut short enough for a message. */
export function quoteValue(value: Value): string {
  const text = printValue(value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

export function printIndices(indices: readonly Value[]): string {
  const [first] = indices;
  if (typeof first === 'boolean') return 'bool';
  if (typeof first === 'object') return `${(first as EnumValue).type}(${commas(indices)})`;
  return `int(${printRanges(rangesOf(indices as readonly number[]))})`;
}

function declaresEnum(name: string, value: Value): boolean {
  const first = typeof value === 'object' && value.kind === 'set' ? value.items[0] : undefined;
  return typeof first === 'object' && first.kind === 'enum' && first.type === name;
}

function cyclesOf({ arguments: points, images }: Mapping): Value[][] {
  const seen = new Set<number>();
  const cycles = points.map((_, start) => {
    const cycle: Value[] = [];
    for (let at = start; !seen.has(at); at = positionOf(points, images[at])) {
      seen.add(at);
      cycle.push(points[at]);
    }
    return cycle;
  });
  return cycles.filter((cycle) => cycle.length > 0);
}
