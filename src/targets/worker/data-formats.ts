// An instance in another of the data formats than the one that it is stored in.
import { writeFileSync } from 'node:fs';
import type { Value } from '../../essence/index.js';
import {
  type Data,
  type DataValue,
  indexSetSize,
  isKind,
  printDzn,
  printJson,
  readData,
} from '../../minizinc/data/index.js';
import { valuesOf } from '../../solver/index.js';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import type { DataFormat, Problem } from '../types.js';

export interface Conversion {
  readonly problem: Problem;
  readonly instancePath: string;
  readonly format: DataFormat;
  readonly file: string;
}

export async function convertData({ problem, instancePath, format, file }: Conversion): Promise<void> {
  if (!instancePath.endsWith('.param')) {
    writeFileSync(
      file,
      { dzn: printDzn, json: printJson, param: printParam }[format](assignmentsOf(readData(instancePath))),
    );
    return;
  }
  if (problem.language !== 'essence' || format !== 'json')
    throw new InputError(`a .param instance cannot be given to a program as ${format}`, { file: instancePath });
  const { parseParameters, readSpecification } = await import('../../essence/index.js');
  const givens = parseParameters(readText(instancePath), instancePath, readSpecification(problem.path));
  writeFileSync(
    file,
    `${JSON.stringify(Object.fromEntries([...givens].map(([name, value]) => [name, plain(value)])))}\n`,
  );
}

/** The largest set that has a member is the one that defines it. */
function assignmentsOf(data: Data) {
  const defined = new Set<string>();
  const bySize = [...data].sort(
    ([, a], [, b]) => (isKind(b, 'enumSet') ? b.members.length : 0) - (isKind(a, 'enumSet') ? a.members.length : 0),
  );
  const enums = new Set<string>();
  for (const [name, value] of bySize) {
    if (!isKind(value, 'enumSet') || value.members.some((member) => defined.has(member))) continue;
    enums.add(name);
    for (const member of value.members) defined.add(member);
  }
  return [...data].map(([name, value]) => ({ name, value, definesEnum: enums.has(name) }));
}

function printParam(assignments: ReturnType<typeof assignmentsOf>): string {
  const lines = assignments.map(
    ({ name, value, definesEnum }) =>
      `letting ${name} be ${definesEnum ? 'new type enum ' : ''}${essence(value, name)}\n`,
  );
  return `language Essence 1.3\n${lines.join('')}`;
}

function essence(value: DataValue, name: string): string {
  if (typeof value !== 'object') return String(value);
  const each = (items: readonly DataValue[]) => items.map((item) => essence(item, name));
  switch (value.kind) {
    case 'enum':
      return value.name;
    case 'set':
      return `{${valuesOf(value.ranges).join(', ')}}`;
    case 'enumSet':
      return `{${value.members.join(', ')}}`;
    case 'tuple':
      return `tuple(${each(value.items).join(', ')})`;
    case 'record':
      return `record {${each(value.items)
        .map((text, at) => `${value.names[at]} = ${text}`)
        .join(', ')}}`;
    case 'array': {
      const cells = each(value.items).values();
      const nest = ([set, ...inner]: typeof value.indexSets): string => {
        const [size, first] = [indexSetSize(set) ?? 0, set.kind === 'range' ? set.min : 1];
        const items = Array.from({ length: size }, () => (inner.length > 0 ? nest(inner) : cells.next().value));
        return `[${items.join(', ')}; int(${first}..${first + size - 1})]`;
      };
      return nest(value.indexSets);
    }
    default:
      throw new InputError(`"${name}" has a ${value.kind} value, which a .param file cannot hold`);
  }
}

/** Collections are lists, records objects, members of enums their names, and a function is the list of its pairs. */
function plain(value: Value): unknown {
  if (typeof value !== 'object') return value;
  if ('images' in value) return value.arguments.map((argument, at) => [plain(argument), plain(value.images[at])]);
  if (value.kind === 'enum') return value.name;
  if (value.kind === 'variant') return { [value.name]: plain(value.item) };
  const items = value.items.map(plain);
  return value.kind === 'record' ? Object.fromEntries(value.names.map((name, at) => [name, items[at]])) : items;
}
