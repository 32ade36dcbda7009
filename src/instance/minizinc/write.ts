import { type Assignment, type DataValue, printDzn, printJson } from '../../minizinc/data/index.js';
import { dzn } from '../../minizinc/data/print.js';
import { valuesOf } from '../../solver/index.js';
import {
  type Datum,
  isArrayDatum,
  partsOf,
  rangesIn,
  type Schema,
  type Shape,
  sizeOfDomain,
  type Values,
} from '../data.js';
import { evaluate } from '../formula.js';
import type { Instance } from '../instance.js';
import { measuresOf } from '../measures.js';

/** Writes an instance as a MiniZinc data file. JSON leaves the expressions out. */
export function writeMiniZinc(
  { schema, values, expressions }: Pick<Instance, 'schema' | 'values' | 'expressions'>,
  format: 'dzn' | 'json',
): string {
  const membersOf = enumMembers(schema, values);
  const assignments = schema.items.flatMap(({ name, shape, role }): Assignment[] => {
    const datum = values.get(name) as Datum;
    if (role === 'enum') return [{ name, value: { kind: 'enumSet', members: membersOf(name) }, definesEnum: true }];
    return isOpen(datum, shape) ? [] : [{ name, value: dataValue(datum, shape, membersOf) }];
  });
  if (format === 'json') return printJson(assignments);
  return printDzn(assignments) + [...expressions].map(([name, text]) => `${name} = ${text};\n`).join('');
}

/** Writes single values of an instance's types. A text in place of a number or a set is an expression. */
export function literalWriter({ schema, values }: Instance): (datum: Datum, shape: Shape) => string {
  const membersOf = enumMembers(schema, values);
  return (datum, shape) => dzn(dataValue(datum, shape, membersOf));
}

/** MiniZinc refuses an array of nothing but `_`, and leaving it out means the same. */
function isOpen(datum: Datum, shape: Shape): boolean {
  if (shape.kind === 'array')
    return isArrayDatum(datum) && datum.items.length > 0 && datum.items.every((item) => isOpen(item, shape.item));
  return shape.kind === 'cell' && shape.blank === 'open' && Number.isNaN(datum);
}

type Members = (type: string) => readonly string[];

export function enumMembers({ items, enums }: Pick<Schema, 'items' | 'enums'>, values: Values): Members {
  const measures = measuresOf(items, values);
  const known = new Map<string, readonly string[]>();
  const list = (type: string): readonly string[] => {
    const listed = values.get(type);
    if (isArrayDatum(listed)) return listed.items as string[];
    const members: string[] = [];
    for (const part of enums.get(type) ?? []) {
      if ('names' in part) for (const name of part.names) members.push(name);
      else {
        const [first, size] = [part.over.low, sizeOfDomain(part.over)].map((formula) =>
          evaluate(formula ?? Number.NaN, (name) => measures.get(name) ?? Number.NaN),
        );
        // From here on the positions are not known, and members are written by position.
        if (Number.isNaN(first + size)) return members;
        for (let at = first; at < first + size; at++) {
          const argument = part.over.enum ? membersOf(part.over.enum)[at - 1] : at;
          members.push(part.maker ? `${part.maker}(${argument})` : `to_enum(${type},${members.length + 1})`);
        }
      }
    }
    return members;
  };
  const membersOf: Members = (type) => known.get(type) ?? (known.set(type, list(type)).get(type) as string[]);
  return membersOf;
}

function dataValue(datum: Datum, shape: Shape, membersOf: Members): DataValue {
  if (shape.kind === 'tuple') {
    const items = shape.items.map((item, at) => dataValue(partsOf(datum)[at], item, membersOf));
    return shape.names ? { kind: 'record', names: shape.names, items } : { kind: 'tuple', items };
  }
  if (shape.kind === 'array') {
    const { firsts, sizes, items } = isArrayDatum(datum) ? datum : { firsts: [], sizes: [], items: [] };
    const indexSets = shape.indices.map((index, at) => ({
      kind: 'range' as const,
      min: firsts[at],
      max: firsts[at] + sizes[at] - 1,
      name: index.enum && index.text,
    }));
    return { kind: 'array', indexSets, items: items.map((item) => dataValue(item, shape.item, membersOf)) };
  }
  const type = shape.domain.enum;
  const member = (position: number): string =>
    membersOf(type as string)[position - 1] ?? `to_enum(${type},${position})`;
  if (typeof datum === 'string')
    return shape.base === 'string' ? { kind: 'string', value: datum } : { kind: 'enum', name: datum };
  if (typeof datum === 'number') {
    if (Number.isNaN(datum)) return { kind: shape.blank === 'open' ? 'unknown' : 'absent' };
    if (type) return { kind: 'enum', name: member(datum) };
    return shape.base === 'float' ? { kind: 'float', value: datum } : shape.base === 'bool' ? datum !== 0 : datum;
  }
  const ranges = rangesIn(datum);
  if (type) return { kind: 'enumSet', members: valuesOf(ranges).map(member) };
  if (shape.base === 'bool') return { kind: 'enumSet', members: valuesOf(ranges).map((value) => String(value !== 0)) };
  return { kind: shape.base === 'float' ? 'floatSet' : 'set', ranges };
}
