// An instance as a program gets it: in the format that it asks for, and in one file with any shared data.

import { writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { printParameters } from '../../essence/printing.js';
import { enumMembers, type Value } from '../../essence/value.js';
import {
  type Assignment,
  type Data,
  type DataValue,
  indexSetSize,
  isKind,
  parseData,
  printDzn,
  printJson,
  readData,
} from '../../minizinc/data/index.js';
import { topLevelItems } from '../../minizinc/text/items.js';
import { valuesOf } from '../../solver/index.js';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import { sharedDataFor } from '../shared-data.js';
import type { DataFormat, Problem } from '../types.js';

export interface Conversion {
  readonly problem: Problem;
  readonly instancePath: string;
  readonly format: DataFormat;
  readonly file: string;
}

export async function convertData({ problem, instancePath, format, file }: Conversion): Promise<void> {
  const shared = sharedDataFor(problem);
  const text =
    problem.language === 'essence'
      ? await essenceText(problem, shared, instancePath, format)
      : dataText([...shared, instancePath], format);
  writeFileSync(file, text);
}

async function essenceText({ path }: Problem, shared: readonly string[], file: string, format: DataFormat) {
  if (format === 'dzn') throw new InputError('an Essence instance cannot be given to a program as dzn', { file });
  const { parseLettings, parseParameters, readSpecification } = await import('../../essence/index.js');
  const specification = readSpecification(path);
  const givens = new Map([
    ...parseLettings(shared.map(lettingsIn).join(''), shared[0] ?? file, specification),
    ...parseParameters(readText(file), file, specification),
  ]);
  if (format === 'param') return printParameters(givens);
  return `${JSON.stringify(Object.fromEntries([...givens].map(([name, value]) => [name, plain(value)])))}\n`;
}

function lettingsIn(file: string): string {
  return `${readText(file).replace(/^\s*language\b.*$/m, '')}\n`;
}

/** Files that are in the wanted format already keep their text. Otherwise the dzn files are evaluated together. */
function dataText(files: readonly string[], format: DataFormat): string {
  const [dzn, json, param] = ['.dzn', '.json', '.param'].map((extension) =>
    files.filter((file) => extname(file).toLowerCase() === extension),
  );
  if (param.length > 0 && format !== 'param')
    throw new InputError(`a .param file cannot be given to a program as ${format}`, { file: param[0] });
  const joined = () => dzn.flatMap((file) => topLevelItems(readText(file)).map(({ text }) => `${text};\n`)).join('');
  const fromJson = json.flatMap((file) => [...readData(file)]);
  if (format === 'dzn') return joined() + printDzn(assignmentsOf(new Map(fromJson)));
  const fromDzn = dzn.length === 1 ? readData(dzn[0]) : parseData(joined(), dzn.at(-1) ?? '');
  const assignments = assignmentsOf(new Map([...fromDzn, ...fromJson]));
  return format === 'json' ? printJson(assignments) : printParam(assignments) + param.map(lettingsIn).join('');
}

/** The largest set that has a member is the one that defines it. */
function assignmentsOf(data: Data): Assignment[] {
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

function printParam(assignments: readonly Assignment[]): string {
  return printParameters(new Map(assignments.map((one) => [one.name, essenceValue(one.value, one)])));
}

function essenceValue(value: DataValue, assignment: Assignment): Value {
  if (typeof value !== 'object') return value;
  const each = (items: readonly DataValue[]) => items.map((item) => essenceValue(item, assignment));
  switch (value.kind) {
    case 'enum':
      return enumMembers('', [value.name])[0];
    case 'set':
      return { kind: 'set', items: valuesOf(value.ranges) };
    case 'enumSet':
      return { kind: 'set', items: enumMembers(assignment.definesEnum ? assignment.name : '', value.members) };
    case 'tuple':
    case 'record':
      return { ...value, items: each(value.items) };
    case 'array': {
      const cells = each(value.items);
      let next = 0;
      const nest = ([set, ...inner]: typeof value.indexSets): Value => {
        const first = set.kind === 'range' ? set.min : 1;
        const indices = valuesOf([[first, first + (indexSetSize(set) ?? 0) - 1]]);
        return { kind: 'matrix', indices, items: indices.map(() => (inner.length > 0 ? nest(inner) : cells[next++])) };
      };
      return nest(value.indexSets);
    }
    default:
      throw new InputError(`"${assignment.name}" has a ${value.kind} value, which a .param file cannot hold`);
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
