import { complement, type Range, sizeOf, unionOf, valuesOf } from '../../solver/index.js';
import { type DataArray, type DataValue, type IndexSet, indexSetSize, isKind, listOf } from './value.js';

/** Raises a located error. */
export type Fail = (reason: string) => never;

export const UNKNOWN: DataValue = { kind: 'unknown' };
/** The most items that expressions may compute in one file. Literals do not count. */
export const MAX_COMPUTED = 5_000_000;

export const isOpaque = (value: DataValue): boolean => isKind(value, 'unknown') || isKind(value, 'enum');
const numeric = (value: DataValue) =>
  typeof value === 'number' ? value : isKind(value, 'float') ? value.value : undefined;
const intSet = (ranges: readonly Range[]): DataValue => ({ kind: 'set', ranges: unionOf(ranges) });
const outside = (ranges: readonly Range[]) => complement(unionOf(ranges), -Infinity, Infinity);

const ARITHMETIC = new Map<string, (a: number, b: number) => number | boolean>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['div', (a, b) => (a - (a % b)) / b],
  ['mod', (a, b) => a % b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['=', (a, b) => a === b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
]);

export function operate(operator: string, left: DataValue, right: DataValue, fail: Fail): DataValue {
  if (isOpaque(left) || isOpaque(right)) return UNKNOWN;
  const [a, b] = [numeric(left), numeric(right)];
  if (a !== undefined && b !== undefined) {
    const integers = typeof left === 'number' && typeof right === 'number' && operator !== '/';
    if (operator === '..') return integers ? intSet([[a, b]]) : { kind: 'floatSet', ranges: [[a, b]] };
    const value = ARITHMETIC.get(operator)?.(a, b);
    if (typeof value === 'boolean') return value;
    if (value !== undefined) {
      if (!(integers ? Number.isSafeInteger(value) : Number.isFinite(value)))
        fail(`${a} ${operator} ${b} has no exact value`);
      return integers ? value + 0 : { kind: 'float', value };
    }
  }
  if (typeof left === 'boolean' && typeof right === 'boolean') {
    if (operator === '/\\') return left && right;
    if (operator === '\\/') return left || right;
  }
  if (isKind(left, 'set') && isKind(right, 'set')) {
    if (operator === 'union') return intSet([...left.ranges, ...right.ranges]);
    if (operator === 'diff') return intSet(outside([...outside(left.ranges), ...right.ranges]));
    if (operator === 'intersect') return intSet(outside([...outside(left.ranges), ...outside(right.ranges)]));
  }
  if (operator === '++' || operator === 'union') {
    const [first, second] = [left, right].map(enumMembers);
    if (first && second) return { kind: 'enumSet', members: [...new Set([...first, ...second])] };
  }
  if (operator === '++') {
    if (isKind(left, 'string') && isKind(right, 'string')) return { kind: 'string', value: left.value + right.value };
    if (isKind(left, 'array') && isKind(right, 'array')) return listOf(left.items.concat(right.items));
  }
  return fail(`"${operator}" does not apply to these values`);
}

function enumMembers(value: DataValue): readonly string[] | undefined {
  if (isKind(value, 'enumSet')) return value.members;
  return isKind(value, 'set') && value.ranges.length === 0 ? [] : undefined;
}

export function setOf(items: readonly DataValue[], fail: Fail): DataValue {
  if (items.every((item) => typeof item === 'number')) return intSet(items.map((item) => [item, item]));
  if (items.every((item) => typeof item === 'boolean')) return setOf(items.map(Number), fail);
  if (items.every((item) => isKind(item, 'enum')))
    return { kind: 'enumSet', members: [...new Set(items.map(({ name }) => name))] };
  const numbers = items.map(numeric);
  if (numbers.every((item) => item !== undefined)) {
    return { kind: 'floatSet', ranges: [...new Set(numbers)].sort((a, b) => a - b).map((item) => [item, item]) };
  }
  return items.some(isOpaque) ? UNKNOWN : fail('a set holds integers, floats or enum members, and only one of these');
}

/** What a generator ranges over. */
export function itemsOf(value: DataValue, fail: Fail): readonly DataValue[] {
  if (isKind(value, 'array')) return value.items;
  if (isKind(value, 'enumSet')) return value.members.map((name) => ({ kind: 'enum', name }));
  if (!isKind(value, 'set')) return fail('expected a set or an array');
  return sizeOf(value.ranges) <= MAX_COMPUTED ? valuesOf(value.ranges) : fail('this set is too large to list');
}

export function indexSetOf(value: DataValue, fail: Fail): IndexSet {
  if (isKind(value, 'enumSet')) return { kind: 'enum', members: value.members };
  if (isKind(value, 'enum')) return { kind: 'unknown', name: value.name };
  if (isKind(value, 'unknown')) return { kind: 'unknown' };
  if (!isKind(value, 'set') || value.ranges.length > 1) return fail('an index set must be a range or an enum');
  const [min, max] = value.ranges[0] ?? [1, 0];
  return { kind: 'range', min, max };
}

export function reshape(indexSets: readonly IndexSet[], items: readonly DataValue[], fail: Fail): DataArray {
  const sizes = indexSets.map(indexSetSize);
  const open = sizes.filter((size) => size === undefined).length;
  const cells = sizes.reduce((product: number, size) => product * (size ?? 1), 1);
  if (open === 0 || cells === 0 ? cells !== items.length : items.length % cells !== 0) {
    fail(
      `the index sets have room for ${open > 0 ? 'a multiple of ' : ''}${cells} items but the array has ${items.length}`,
    );
  }
  const sized = (set: IndexSet): IndexSet =>
    set.kind === 'unknown' && open === 1 && cells > 0 ? { ...set, size: set.size ?? items.length / cells } : set;
  return { kind: 'array', indexSets: indexSets.map(sized), items };
}

export function itemAt(array: DataValue, indices: readonly DataValue[], fail: Fail): DataValue {
  if (isOpaque(array)) return UNKNOWN;
  if (!isKind(array, 'array') || array.indexSets.length !== indices.length) {
    return fail(`expected an array with ${indices.length} dimensions`);
  }
  let cell = 0;
  for (const [dimension, set] of array.indexSets.entries()) {
    const index = indices[dimension];
    const size = indexSetSize(set) ?? 0;
    let position: number;
    if (set.kind === 'range' && typeof index === 'number') position = index - set.min;
    else if (set.kind === 'enum' && isKind(index, 'enum')) position = set.members.indexOf(index.name);
    else return UNKNOWN;
    if (position < 0 || position >= size) fail('the index is out of range');
    cell = cell * size + position;
  }
  return array.items[cell];
}

const FOLDS = new Map<string, (items: readonly number[]) => number>([
  ['sum', (items) => items.reduce((a, b) => (Number.isSafeInteger(a) ? a + b : Number.NaN), 0)],
  ['min', (items) => items.reduce((a, b) => Math.min(a, b), Infinity)],
  ['max', (items) => items.reduce((a, b) => Math.max(a, b), -Infinity)],
]);

/** A call that is no function we know is read as an enum constructor, if it has the form of one. */
export function call(name: string, args: readonly DataValue[], fail: Fail): DataValue {
  const [first] = args;
  const last = args.at(-1) ?? fail(`${name} needs an argument`);
  const dimensions = /^array([1-6])d$/.exec(name)?.[1];
  if (dimensions) {
    if (isOpaque(last)) return UNKNOWN;
    if (!isKind(last, 'array')) return fail(`the last argument of ${name} must be an array`);
    if (name === 'array1d' && args.length === 1) return listOf(last.items);
    if (args.length !== Number(dimensions) + 1) fail(`${name} takes ${dimensions} index sets and an array`);
    const indexSets = args.slice(0, -1).map((set) => indexSetOf(set, fail));
    return reshape(indexSets, last.items, fail);
  }
  if (name === 'to_enum' && args.length === 2) {
    if (!isKind(first, 'enumSet') || typeof last !== 'number') return UNKNOWN;
    return { kind: 'enum', name: first.members[last - 1] ?? fail(`the enum has no member ${last}`) };
  }
  if (name === 'not' && typeof first === 'boolean') return !first;
  if ((name === 'exists' || name === 'forall') && isKind(first, 'array') && !first.items.some(isOpaque)) {
    return name === 'exists' ? first.items.includes(true) : !first.items.includes(false);
  }
  const fold = FOLDS.get(name);
  if (fold || name === 'card' || name === 'length') {
    if (args.some(isOpaque)) return UNKNOWN;
    const items = args.length === 1 ? itemsOf(first, fail) : args;
    if (!fold) return items.length;
    if (!items.every((item) => typeof item === 'number'))
      return items.some(isOpaque) ? UNKNOWN : fail(`${name} needs integers`);
    const result = fold(items);
    return Number.isSafeInteger(result) ? result : fail(`this ${name} has no exact value`);
  }
  if (args.length > 1 || !/^(anon_enum|[_A-Z'].*)$/.test(name)) return UNKNOWN;
  if (isKind(first, 'unknown')) return UNKNOWN;
  const member = (item: DataValue): string => {
    const argument = isKind(item, 'enum')
      ? item.name
      : typeof item === 'number'
        ? item
        : fail(`${name} needs an integer or an enum member`);
    return `${name === 'anon_enum' ? '_' : name}(${argument})`;
  };
  const members = name === 'anon_enum' && typeof first === 'number' ? intSet([[1, first]]) : first;
  if (typeof members === 'number' || isKind(members, 'enum')) return { kind: 'enum', name: member(members) };
  return { kind: 'enumSet', members: itemsOf(members, fail).map(member) };
}
