// JSON data as dzn, for where MiniZinc takes only that. The declarations say what a list or a string stands for.
import { describeJson, type Json } from '../../formats/json.js';
import { InputError } from '../../support/errors.js';
import type { Declarations } from '../text/declarations.js';
import { unquoted } from '../text/items.js';
import { type DeclaredType, declaredType } from '../text/types.js';
import { memberName } from './print.js';

/** Each assignment stands on the line that its value had. As in MiniZinc, names that the model lacks are ignored. */
export function jsonToDzn(fields: ReadonlyMap<string, Json>, declarations: Declarations): string {
  let [text, line] = ['', 1];
  for (const [key, json] of fields) {
    const declaration = declarations.byName.get(key) ?? declarations.byName.get(`'${key}'`);
    if (!declaration) continue;
    const { name, kind, written } = declaration;
    try {
      const value = kind === 'enum' ? enumText(json) : valueText(json, declaredType(written, declarations));
      text += `${'\n'.repeat(json.place.line - line)}${name} = ${value}; `;
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`in the value of "${key}": ${error.reason}`, error.place)
        : error;
    }
    line = json.place.line;
  }
  return `${text}\n`;
}

function refuse(json: Json, wanted: string): never {
  throw new InputError(`expected ${wanted} but found ${describeJson(json)}`, json.place);
}

function itemsOf(json: Json): readonly Json[] {
  return json.kind === 'list' ? json.items : refuse(json, 'a list');
}

function field(json: Json, name: string): Json | undefined {
  return json.kind === 'object' ? json.fields.get(name) : undefined;
}

function enumText(json: Json): string {
  const parts = itemsOf(field(json, 'set') ?? json).map((item) => {
    const [maker, argument] = [field(item, 'c'), field(item, 'e')];
    if (maker?.kind !== 'string' || !argument) return `{${memberText(item)}}`;
    return `${maker.value}(${field(argument, 'set') ? setText(argument, memberText) : `{${memberText(argument)}}`})`;
  });
  return parts.join(' ++ ').replaceAll('} ++ {', ', ') || '{}';
}

function memberText(json: Json): string {
  if (json.kind === 'string') return memberName({ e: json.value });
  if (json.kind === 'int') return String(json.value);
  const [maker, inner, position] = ['c', 'e', 'i'].map((name) => field(json, name));
  if (!inner) return refuse(json, 'a member of an enumerated type');
  if (maker?.kind === 'string') return `${maker.value}(${memberText(inner)})`;
  return position?.kind === 'int' ? `to_enum(${memberText(inner)}, ${position.value})` : memberText(inner);
}

/** A set lists members, and ranges as pairs. */
function setText(json: Json, member: (json: Json) => string): string {
  const items = itemsOf(field(json, 'set') ?? json);
  const ranges = items.flatMap((item) =>
    item.kind !== 'list' ? [] : item.items.length === 2 ? item.items.map(member).join('..') : refuse(item, 'a pair'),
  );
  const members = items.filter(({ kind }) => kind !== 'list').map(member);
  return [...(members.length > 0 || ranges.length === 0 ? [`{${members.join(', ')}}`] : []), ...ranges].join(' union ');
}

function valueText(json: Json, type: DeclaredType): string {
  if (json.kind === 'null') return '<>';
  if (type.kind === 'array') return arrayText(json, type);
  if (type.kind === 'tuple') {
    if (!type.names && itemsOf(json).length !== type.items.length) refuse(json, `a list of ${type.items.length}`);
    const parts = type.items.map((item, at) => {
      const name = type.names?.[at];
      if (name === undefined) return valueText(itemsOf(json)[at], item);
      return `${name}: ${valueText(field(json, unquoted(name)) ?? refuse(json, `a record with "${name}"`), item)}`;
    });
    return `(${parts.join(', ')}${parts.length === 1 && !type.names ? ',' : ''})`;
  }
  const scalar = (one: Json): string => {
    if (type.enum && one.kind === 'int') return `to_enum(${type.enum}, ${one.value})`;
    if (one.kind === 'string' && type.base === 'string') return JSON.stringify(one.value);
    if (one.kind === 'string' || one.kind === 'object') return type.enum ? memberText(one) : refuse(one, type.base);
    if (one.kind === 'list' || one.kind === 'null') return refuse(one, type.base);
    if (one.kind === 'float' && type.base !== 'float') return refuse(one, type.base);
    const text = String(one.value);
    return (one.kind === 'float' || type.base === 'float') && /^-?\d+$/.test(text) ? `${text}.0` : text;
  };
  return type.set ? setText(json, scalar) : scalar(json);
}

/** JSON has no index sets, so they are the declared ones. */
function arrayText(json: Json, { indexSets, item }: Extract<DeclaredType, { kind: 'array' }>): string {
  let cells: readonly Json[] = [json];
  const sets = indexSets.map((declared) => {
    const size = cells.length > 0 ? itemsOf(cells[0]).length : 0;
    const ragged = cells.find((row) => itemsOf(row).length !== size);
    if (ragged) refuse(ragged, `a row of ${size}, like the first,`);
    cells = cells.flatMap(itemsOf);
    return { declared: declared === 'int' || declared === '_' ? `1..${size}` : declared.replaceAll('\n', ' '), size };
  });
  const list = `[${cells.map((cell) => valueText(cell, item)).join(', ')}]`;
  const array = `array${sets.length}d(${sets.map(({ declared }) => declared).join(', ')}, ${list})`;
  if (sets.length === 1 || cells.length === 0) return array;
  // MiniZinc would take any shape that has the right number of cells, such as the transpose.
  const fits = sets.map(({ declared, size }) => `card(${declared}) = ${size}`).join(' /\\ ');
  return `assert(${fits}, "this array is ${sets.map(({ size }) => size).join(' by ')}, which is not its declared shape", ${array})`;
}
