import { jsonFields } from '../../formats/json.js';
import type { Scanner } from '../../formats/scanner.js';
import { type Range, unionOf } from '../../solver/index.js';
import { type Fail, setOf } from './operations.js';
import { type Data, type DataValue, fromOne, isKind, listOf } from './value.js';

/** MiniZinc's JSON data. It is scanned here because `JSON.parse` cannot tell 1.0 from 1 or keep an error's line. */
export function parseJsonData(input: Scanner): Data {
  input.expect('{');
  const data = fields(input);
  if (!input.is('end')) input.expected('the end of the file');
  return data;
}

function fields(input: Scanner): Map<string, DataValue> {
  return jsonFields(input, (name) => (name === 'set' && input.accept('[') ? members(input) : value(input)));
}

function value(input: Scanner): DataValue {
  const offset = input.start;
  const fail: Fail = (reason) => input.fail(reason, offset);
  if (input.accept('[')) {
    const items = input.list(']', () => value(input));
    return stack(items, fail);
  }
  if (input.accept('{')) return object(fields(input));
  if (input.accept('null')) return { kind: 'absent' };
  if (input.accept('true')) return true;
  if (input.accept('false')) return false;
  const negative = input.accept('-');
  const { kind, word, number } = input;
  if (kind !== 'int' && kind !== 'float' && (kind !== 'string' || negative)) input.expected('a value');
  input.advance();
  if (kind === 'string') return { kind, value: word };
  const signed = negative ? 0 - number : number;
  return kind === 'float' ? { kind, value: signed } : signed;
}

/** Nested lists are the dimensions of one array. */
function stack(items: DataValue[], fail: Fail): DataValue {
  const rows = items.filter((item) => isKind(item, 'array'));
  if (rows.length === 0) return listOf(items);
  const shape = JSON.stringify(rows[0].indexSets);
  if (rows.length < items.length || rows.some((row) => JSON.stringify(row.indexSets) !== shape)) {
    fail('the rows of this array differ in length');
  }
  return {
    kind: 'array',
    indexSets: [fromOne(rows.length), ...rows[0].indexSets],
    items: rows.flatMap((row) => row.items),
  };
}

/** After `"set": [`: members, and ranges written as pairs. */
function members(input: Scanner): DataValue {
  const offset = input.start;
  const fail: Fail = (reason) => input.fail(reason, offset);
  const items = input.list(']', () => value(input));
  if (!items.some((item) => isKind(item, 'array'))) {
    const named = items.map((item): DataValue => (isKind(item, 'string') ? { kind: 'enum', name: item.value } : item));
    return setOf(named, fail);
  }
  const pairs = items.map((item) => (isKind(item, 'array') ? item.items : [item, item]));
  const bound = (end: DataValue) =>
    typeof end === 'number' ? end : isKind(end, 'float') ? end.value : fail('expected a number');
  const ranges = pairs.map(
    (pair): Range => (pair.length === 2 ? [bound(pair[0]), bound(pair[1])] : fail('a range is a pair')),
  );
  const integers = pairs.flat().every((end) => typeof end === 'number');
  return integers ? { kind: 'set', ranges: unionOf(ranges) } : { kind: 'floatSet', ranges };
}

function object(values: ReadonlyMap<string, DataValue>): DataValue {
  const [set, member, maker, index] = ['set', 'e', 'c', 'i'].map((key) => values.get(key));
  if (values.size === 1 && set !== undefined) return set;
  if (values.size === 1 && isKind(member, 'string')) return { kind: 'enum', name: member.value };
  if (values.size === 2 && isKind(member, 'string') && typeof index === 'number')
    return { kind: 'enum', name: `_(${index})` };
  if (values.size === 2 && isKind(maker, 'string')) {
    const argument = isKind(member, 'enum') ? member.name : isKind(member, 'string') ? member.value : member;
    if (typeof argument === 'string' || typeof argument === 'number')
      return { kind: 'enum', name: `${maker.value}(${argument})` };
  }
  return { kind: 'record', names: [...values.keys()], items: [...values.values()] };
}
