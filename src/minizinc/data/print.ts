// Writes data in forms that MiniZinc 2.6 and later all read, as far as those versions have the type.
import { valuesOf } from '../../solver/index.js';
import { InputError } from '../../support/errors.js';
import { unquoted } from '../text/items.js';
import { type DataArray, type DataValue, indexSetSize, isKind } from './value.js';

export interface Assignment {
  readonly name: string;
  readonly value: DataValue;
  /** The value lists the members of a new enumerated type. */
  readonly definesEnum?: boolean;
}

/** A set is written as ranges once a run of its members is longer than this. */
const LONGEST_LISTED_RUN = 1000;
const CONSTRUCTED = /^(\w+|'[^']+')\((.*)\)$/s;
const ANONYMOUS = /^to_enum\((.+),(\d+)\)$/s;

export function printDzn(assignments: readonly Assignment[]): string {
  const text = ({ value, definesEnum }: Assignment): string =>
    definesEnum && isKind(value, 'enumSet') ? enumText(value.members) : dzn(value);
  return assignments.map((assignment) => `${assignment.name} = ${text(assignment)};\n`).join('');
}

/** JSON has no index sets: MiniZinc takes them from the model. */
export function printJson(assignments: readonly Assignment[]): string {
  const lines = assignments.map(({ name, value, definesEnum }) => {
    const content = definesEnum ? enumJson(isKind(value, 'enumSet') ? value.members : []) : json(value, name);
    return `  ${JSON.stringify(unquoted(name))}: ${JSON.stringify(content)}`;
  });
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** A member of an enum as dzn spells it, from MiniZinc's JSON for it. */
export function memberName(member: unknown): string {
  if (typeof member !== 'object' || member === null) return String(member);
  const { c, e, i } = member as { c?: string; e: unknown; i?: number };
  if (c !== undefined) return `${c}(${memberName(e)})`;
  if (i !== undefined) return `to_enum(${e},${i})`;
  return /^(?:_?[A-Za-z]\w*|'.*')$/s.test(String(e)) && !KEYWORDS.has(String(e)) ? String(e) : `'${e}'`;
}

const KEYWORDS = new Set(
  `ann annotation any array bool case constraint default diff div else elseif endif enum false float function if in
  include infinity int intersect let list maximize minimize mod not of op opt output par predicate record satisfy set
  solve string subset superset symdiff test then true tuple type union var where xor`.split(/\s+/),
);

export function dzn(value: DataValue): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : String(value).toLowerCase();
  if (typeof value === 'boolean') return String(value);
  switch (value.kind) {
    case 'float':
      return floatText(value.value);
    case 'string':
      return `"${value.value.replaceAll(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\t', '\\t')}"`;
    case 'enum':
      return value.name;
    case 'absent':
      return '<>';
    case 'unknown':
      return '_';
    case 'set':
      return isLong(value.ranges)
        ? value.ranges.map(([min, max]) => `${dzn(min)}..${dzn(max)}`).join(' union ')
        : `{${valuesOf(value.ranges).join(', ')}}`;
    case 'floatSet':
      return value.ranges.map(([min, max]) => `${floatText(min)}..${floatText(max)}`).join(' union ') || '{}';
    case 'enumSet':
      return `{${value.members.join(', ')}}`;
    case 'tuple':
      return `(${value.items.map(dzn).join(', ')}${value.items.length === 1 ? ',' : ''})`;
    case 'record':
      return `(${value.items.map((item, at) => `${value.names[at]}: ${dzn(item)}`).join(', ')})`;
    case 'array':
      return arrayText(value);
  }
}

function isLong(ranges: readonly (readonly [number, number])[]): boolean {
  return ranges.some(([min, max]) => max - min > LONGEST_LISTED_RUN);
}

function floatText(value: number): string {
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : dzn(value);
}

function arrayText({ indexSets, items }: DataArray): string {
  const texts = items.map(dzn);
  const ranges = indexSets.map((set) =>
    set.kind === 'range' ? set : { min: 1, max: indexSetSize(set) ?? 0, name: undefined },
  );
  // A plain literal counts from 1 and suits enumerated index sets too, but 2.6 refuses an empty one of two dimensions.
  const fromOne = ranges.every(({ min }) => min === 1);
  if (ranges.length === 1 && fromOne) return `[${texts.join(', ')}]`;
  const rows: string[] = [];
  const size = indexSetSize(indexSets[indexSets.length - 1]) || 1;
  for (let start = 0; start < texts.length; start += size) rows.push(texts.slice(start, start + size).join(', '));
  if (ranges.length === 2 && fromOne && rows.length > 0) return `[|\n  ${rows.join(' |\n  ')} |]`;
  const list = rows.length > 1 ? `\n  ${rows.join(',\n  ')}` : rows.join('');
  return `array${ranges.length}d(${ranges.map(({ min, max, name }) => name ?? `${min}..${max}`).join(', ')}, [${list}])`;
}

/** Neighbours that one constructor makes, or that none does. */
function enumRuns(members: readonly string[]): { maker?: string; parts: string[] }[] {
  const runs: { maker?: string; parts: string[] }[] = [];
  for (const member of members) {
    const [, maker, argument = member] = CONSTRUCTED.exec(member) ?? [];
    if (runs.length === 0 || runs[runs.length - 1].maker !== maker) runs.push({ maker, parts: [] });
    runs[runs.length - 1].parts.push(argument);
  }
  return runs;
}

function enumText(members: readonly string[]): string {
  const texts = enumRuns(members).map(({ maker, parts }) => {
    if (maker === undefined) return `{${parts.join(', ')}}`;
    return maker === 'to_enum' ? `anon_enum(${parts.length})` : `${maker}(${parts[0]}..${parts.at(-1)})`;
  });
  return texts.join(' ++ ') || '{}';
}

function enumJson(members: readonly string[]): unknown[] {
  return enumRuns(members).flatMap(({ maker, parts }): unknown[] => {
    if (maker === undefined) return parts.map(memberJson);
    const range = maker === 'to_enum' ? [1, parts.length] : [parts[0], parts[parts.length - 1]].map(memberJson);
    return [{ c: maker === 'to_enum' ? '_' : maker, e: { set: [range] } }];
  });
}

function memberJson(name: string): unknown {
  if (/^(?:-?\d+|true|false)$/.test(name)) return JSON.parse(name);
  const [, type, position] = ANONYMOUS.exec(name) ?? [];
  if (type) return { e: type, i: Number(position) };
  const [, maker, argument] = CONSTRUCTED.exec(name) ?? [];
  return maker ? { c: maker, e: memberJson(argument) } : { e: unquoted(name) };
}

function json(value: DataValue, name: string): unknown {
  const refuse = (what: string): never => {
    throw new InputError(`"${name}" has ${what}, which MiniZinc's JSON cannot hold: use --format dzn`);
  };
  if (typeof value !== 'object') return Math.abs(Number(value)) === Infinity ? refuse('an infinite value') : value;
  switch (value.kind) {
    case 'float':
      return json(value.value, name);
    case 'string':
      return value.value;
    case 'enum':
      return memberJson(value.name);
    case 'absent':
      return null;
    case 'unknown':
      return refuse('cells that are left to the solver');
    case 'set':
      return { set: isLong(value.ranges) ? value.ranges : valuesOf(value.ranges) };
    case 'floatSet':
      return { set: value.ranges };
    case 'enumSet':
      return { set: value.members.map(memberJson) };
    case 'tuple':
      return value.items.map((item) => json(item, name));
    case 'record':
      return Object.fromEntries(value.items.map((item, at) => [unquoted(value.names[at]), json(item, name)]));
    case 'array': {
      let next = 0;
      const nest = (depth: number): unknown =>
        depth === value.indexSets.length
          ? json(value.items[next++], name)
          : Array.from({ length: indexSetSize(value.indexSets[depth]) ?? 0 }, () => nest(depth + 1));
      // MiniZinc 2.10 refuses rows without cells.
      return value.items.length > 0 ? nest(0) : [];
    }
  }
}
