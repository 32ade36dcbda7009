import { expect, test } from 'vitest';
import { parseData } from '../../src/minizinc/data/index.js';
import { survivesMutations } from '../formats/mutations.js';

const range = (min, max) => ({ kind: 'range', min, max });
const array = (indexSets, items) => ({ kind: 'array', indexSets, items });
const list = (...items) => array([range(1, items.length)], items);
const set = (...ranges) => ({ kind: 'set', ranges });
const member = (name) => ({ kind: 'enum', name });
const members = (...names) => ({ kind: 'enumSet', members: names });
const float = (value) => ({ kind: 'float', value });
const colours = { kind: 'enum', members: ['R', 'G'] };

const DZN = [
  ['-3 + 2 * n - 7 div -2 mod 2', 4],
  ['0x1f', 31],
  ['-1.5e1', float(-15)],
  ['2.0', float(2)],
  ['"a\\"; %" ++ "\\n"', { kind: 'string', value: 'a"; %\n' }],
  ['[true, <>, ]', list(true, { kind: 'absent' })],
  ['{5, 1, 2} union 7..n + 5 diff {2}', set([1, 1], [5, 5], [7, 8])],
  ['(1..9) intersect {0, 4}', set([4, 4])],
  ['3..1', set()],
  ['0.5..1.0', { kind: 'floatSet', ranges: [[0.5, 1]] }],
  ["Colour ++ {'light blue'} ++ Node(1..2)", members('R', 'G', "'light blue'", 'Node(1)', 'Node(2)')],
  ['anon_enum(2)', members('_(1)', '_(2)')],
  ['[to_enum(Colour, 2), Node(1)]', list(member('G'), member('Node(1)'))],
  ['[1] ++ [] ++ [2]', list(1, 2)],
  ['[| 1, 2, | 3, 4 |]', array([range(1, 2), range(1, 2)], [1, 2, 3, 4])],
  ['[||]', array([range(1, 0), range(1, 0)], [])],
  ['[| R: G: | 0: 1, 2 | 1: 3, 4 |]', array([range(0, 1), colours], [1, 2, 3, 4])],
  ['[-1: 5, 6]', array([range(-1, 0)], [5, 6])],
  ['[R: {}, G: 1..2]', array([colours], [set(), set([1, 2])])],
  ['[(0, R): 1, (0, G): 2, (1, R): 3, (1, G): 4]', array([range(0, 1), colours], [1, 2, 3, 4])],
  ['array3d(0..0, Colour, 1..n - 2, [1, 2])', array([range(0, 0), colours, range(1, 1)], [1, 2])],
  ['array2d(1..2, 1..0, [])', array([range(1, 2), range(1, 0)], [])],
  ['array2d(ROWS, 1..2, [1, 2, 3, 4])', array([{ kind: 'unknown', name: 'ROWS', size: 2 }, range(1, 2)], [1, 2, 3, 4])],
  ['1..definedInTheModel', { kind: 'unknown' }],
  ['[10 * i + j | i, j in 1..n where i < j]', list(12, 13, 23)],
  ['[n | i in 1..2, n in 2..n - 1]', list(2, 2)],
  ['if not exists(i in 1..n)(i > n) then sum(i in 1..2)(later[i]) elseif true then 0 else 1 endif', 15],
  ['(1, (a: 2.5))', { kind: 'tuple', items: [1, { kind: 'record', names: ['a'], items: [float(2.5)] }] }],
];
const CONTEXT = 'n = 3; /* block; */ Colour = {R, G}; % line\nlater = [7, 8]';

test.each(DZN)('%s is read with its type and index sets', (text, value) => {
  expect(parseData(`x = ${text};\n${CONTEXT}`, 'd.dzn').get('x')).toEqual(value);
});

const JSON_DATA = [
  ['[[1, -2], [3, 4]]', array([range(1, 2), range(1, 2)], [1, -2, 3, 4])],
  ['[1.0, null]', list(float(1), { kind: 'absent' })],
  ['[{"set": [[1, 3], 7]}, {"set": []}]', list(set([1, 3], [7, 7]), set())],
  ['{"set": [{"e": "R"}, {"c": "Node", "e": 2}]}', members('R', 'Node(2)')],
  ['{"a": true}', { kind: 'record', names: ['a'], items: [true] }],
  ['"\\u00e9"', { kind: 'string', value: '\u00e9' }],
];

test.each(JSON_DATA)('JSON %s is read with its type', (text, value) => {
  expect(parseData(`{"x": ${text}}`, 'd.json').get('x')).toEqual(value);
});

test.each([
  ['a = 1\nb = 2;', '2:1: expected ";" but found "b"'],
  ['a = 1; a = 2;', '1:8: "a" is assigned twice'],
  ['a = b; b = a;', '1:12: "a" is defined in terms of itself'],
  ['a = [| 1, 2\n | 3 |];', '2:4: this row has 1 items but the first has 2'],
  ['a = array1d(0..2, [1, 2]);', '1:5: the index sets have room for 3 items but the array has 2'],
  ['a = [1: 0, 3: 0];', '1:5: the indices must be consecutive and ascending'],
  ['a = 1 div 0;', '1:5: 1 div 0 has no exact value'],
  ['a = 9007199254740991 + 2;', '1:5: 9007199254740991 + 2 has no exact value'],
  ['a = sum([9007199254740991, 2, -2]);', '1:5: this sum has no exact value'],
  ['a = [0 | i in 1..9999999999];', '1:5: this set is too large to list'],
  ['a = "open;', '1:5: this string is never closed'],
  ['{"a": [[1], [2, 3]]}', '1:7: the rows of this array differ in length'],
])('%j is refused at its place', (text, message) => {
  expect(() => parseData(text, 'd.dzn')).toThrow(`d.dzn:${message}`);
});

test.each(['(', '[', '{', '-', 'not ', 'f(', 'a[', '[|', 'if ', 'if true then 1 else ', 'sum(i in s)(', '[0|i in '])(
  'deep nesting of %j is refused',
  (opening) => {
    expect(() => parseData(`a = ${opening.repeat(50_000)}`, 'd.dzn')).toThrow(/^d.dzn:1:\d+: this is nested more than/);
  },
);

test('deep JSON and long chains of names are refused, and a long chain of operators is read', () => {
  expect(() => parseData(`{"a":${'[{"b":'.repeat(50_000)}`, 'd.json')).toThrow('nested more than');
  const chain = Array.from({ length: 20_000 }, (_, i) => `a${i} = a${i + 1};`);
  expect(() => parseData(chain.join(''), 'd.dzn')).toThrow('nested more than');
  expect(parseData(`a = 0${' + 1'.repeat(50_000)};`, 'd.dzn').get('a')).toBe(50_000);
});

test('values that double at each step are refused before they fill the memory', () => {
  const steps = Array.from({ length: 40 }, (_, i) => `a${i + 1} = a${i} ++ a${i};`);
  expect(() => parseData(`a0 = [1]; ${steps.join('')}`, 'd.dzn')).toThrow('the file computes more than');
});

test('a damaged file gives data or a located error', () => {
  survivesMutations(DZN.map(([text], i) => `x${i} = ${text};\n`).join('') + CONTEXT, 'd.dzn', parseData);
  survivesMutations(`{${JSON_DATA.map(([text], i) => `"x${i}": ${text}`).join(',\n')}}`, 'd.json', parseData);
});
