import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readMinion } from '../../../src/formats/minion/index.js';
import { Solver } from '../../../src/solver/index.js';
import { InputError, TooLargeError } from '../../../src/support/errors.js';
import { MINION_CONSTRAINTS, randomMinionFile } from './random-files.js';

const file = (variables, constraints = '', search = '') =>
  `MINION 3\n**VARIABLES**\n${variables}\n**SEARCH**\n${search}\n**CONSTRAINTS**\n${constraints}\n**EOF**`;

/** What each solution prints, in the order found. */
function printed(text) {
  const { model, options, outputs } = readMinion(text, 'test.minion');
  const rows = [];
  const onSolution = (values) =>
    rows.push(outputs.map(({ variables }) => variables.map((x) => values[x]).join(' ')).join(' '));
  new Solver(model).solve({ ...options, solutionLimit: Number.POSITIVE_INFINITY, onSolution });
  return rows;
}

const floor = (x, y) => Math.floor(x / y);
const distinct = (...values) => new Set(values).size;
const LISTS = '**TUPLELIST** t 2 2 0 1 -2 2 **SHORTTUPLELIST** s 2 [(0,1)] [(0,2),(1,0)] c 1 [(0,1),(0,2),(1,0)]';

const MEANINGS = {
  'ineq(x, y, -1)': (x, y) => x <= y - 1,
  'minuseq(x, y)': (x, y) => x === -y,
  'diseq(x, !b)': (x, _y, _z, b) => x !== 1 - b,
  'watchless(x, y)': (x, y) => x < y,
  'weightedsumgeq([2,-3], [x,!b], z)': (x, _y, z, b) => 2 * x - 3 * (1 - b) >= z,
  'sumleq([x,y,1], !b)': (x, y, _z, b) => x + y + 1 <= 1 - b,
  'litsumgeq([x,y,z], [0,1,2], 2)': (x, y, z) => (x === 0) + (y === 1) + (z === 2) >= 2,
  'product(x, !b, z)': (x, _y, z, b) => x * (1 - b) === z,
  'div(x, y, z)': (x, y, z) => y !== 0 && floor(x, y) === z,
  'div_undefzero(x, y, z)': (x, y, z) => (y === 0 ? 0 : floor(x, y)) === z,
  'modulo_undefzero(x, y, z)': (x, y, z) => (y === 0 ? 0 : x - y * floor(x, y)) === z,
  'pow(x, y, z)': (x, y, z) => x ** y === z,
  'abs(x, y)': (x, y) => x === Math.abs(y),
  'difference(x, y, z)': (x, y, z) => Math.abs(x - y) === z,
  'min([x,y], z)': (x, y, z) => Math.min(x, y) === z,
  'element([x,1], y, z)': (x, y, z) => [x, 1][y] === z,
  'watchelement_one_undefzero([x,1], y, z)': (x, y, z) => ([x, 1][y - 1] ?? 0) === z,
  'gacalldiff([x,y,z,b])': (...values) => distinct(...values) === 4,
  'alldiffmatrix([x,y,z,b], 1)': (x, y, z, b) =>
    (x === 1) === (b === 1) && (y === 1) === (z === 1) && (x === 1) !== (y === 1),
  'gcc([x,y], [0,1], [z,b])': (x, y, z, b) => (x === 0) + (y === 0) === z && (x === 1) + (y === 1) === b,
  'occurrenceleq([x,y,z], 1, 1)': (x, y, z) => (x === 1) + (y === 1) + (z === 1) <= 1,
  'nvalueleq([x,y,b], z)': (x, y, z, b) => distinct(x, y, b) <= z,
  'negativetable([x,y], t)': (x, y) => !(x === 0 && y === 1) && !(x === -2 && y === 2),
  'table([x,y], {<1,1>, <2,0>})': (x, y) => (x === 1 && y === 1) || (x === 2 && y === 0),
  'haggisgac([x,y], s)': (x, y) => x === 1 || (x === 2 && y === 0),
  'shortctuplestr2([x,y], c)': (x, y) => x >= 1 && y === 0,
  'lexless[quick]([x,y], [z,b])': (x, y, z, b) => x < z || (x === z && y < b),
  'hamming([x,y], [z,b], 2)': (x, y, z, b) => x !== z && y !== b,
  'not-hamming([x,y], [z,b], 1)': (x, y, z, b) => x === z && y === b,
  'watchvecexists_less([x,y], [z,b])': (x, y, z, b) => x < z || y < b,
  'w-notinrange(x, [-1,1])': (x) => Math.abs(x) > 1,
  'w-inintervalset(x, [-2,-1,2,2])': (x) => x < 0 || x === 2,
  'watched-or({eq(x,y), watched-and({w-literal(z,1), w-notinset(x,[0,1])})})': (x, y, z) =>
    x === y || (z === 1 && x !== 0 && x !== 1),
  'reifyimply(alldiff([x,y,z]), !b)': (x, y, z, b) => b === 1 || distinct(x, y, z) === 3,
};

test.each(Object.entries(MEANINGS))('%s means what Minion says, also when reified', (constraint, meaning) => {
  const values = [-2, -1, 0, 1, 2];
  const all = values.flatMap((x) => values.flatMap((y) => values.flatMap((z) => [0, 1].map((b) => [x, y, z, b]))));
  const variables = `DISCRETE x {-2..2} BOUND y {-2..2} SPARSEBOUND z {-2,-1,0,1,2} BOOL b ${LISTS}`;
  const where = (wanted) => all.filter((row) => meaning(...row) === wanted).map((row) => row.join(' '));
  expect(printed(file(variables, constraint))).toEqual(where(true));
  expect(printed(file(variables, `reify(${constraint}, 0)`))).toEqual(where(false));
});

describe('declarations and search', () => {
  test('slices, aliases and nested lists flatten by rows', () => {
    const variables = 'DISCRETE m[2,3] {0..9} # a comment\nALIAS corners[2,1] = [[m[0,0]], [m[1,2]]]';
    const text = file(variables, 'table(m, {<1,2,3,4,5,6>})', 'PRINT [m[_,1], [corners, 7,], m[1,_]]');
    expect(printed(text)).toEqual(['2 5 1 6 7 4 5 6']);
    expect(readMinion(text, 'f').outputs.map(({ name }) => name)).toEqual(['m[_,1]', 'row2', 'm[1,_]']);
  });

  test('each variable has its own value order', () => {
    expect(printed(file('BOOL b[2]', '', 'VARORDER [b[1],b[0]] VALORDER [d,a]'))).toEqual(['0 1', '1 1', '0 0', '1 0']);
  });

  test('auxiliary and unlisted variables tell no solutions apart', () => {
    expect(printed(file('BOOL b[3]', '', 'VARORDER [b[0]] VARORDER AUX SDF [b[1]]'))).toEqual(['0 0 0', '1 0 0']);
  });

  test('a list of objectives is ordered lexicographically', () => {
    const text = file('BOUND x {1..3} BOUND y {-5..5}', 'sumleq([x,y], 4)', 'MAXIMISING [x,y]');
    expect(printed(text).at(-1)).toBe('3 1');
  });
});

describe('bad input', () => {
  test.each([
    ['MINION 2\n', '1:8: the MINION 2 format is not supported'],
    [file('BOOL b', 'aldiff([b])'), '7:1: unknown constraint "aldiff". Did you mean "alldiff"?'],
    [file('BOOL b', 'frameupdate([b])'), '7:1: the constraint "frameupdate" is not supported'],
    [file('BOOL bit', 'eq(bits, 1)'), '7:4: "bits" is not declared. Did you mean "bit"?'],
    [file('BOOL b[2]', 'eq(b[2], 1)'), '7:6: index 2 is outside "b"'],
    [file('BOOL b[2]', 'eq(b, 1)'), '7:4: expected one variable, found a matrix'],
    [file('BOOL b[2]', 'lexleq(b, [1])'), '7:1: lexleq: its lists have 2 and 1 entries'],
    [file('BOOL b', 'table([b], {<1,1>})'), '7:1: table: a tuple of 2 values does not fit 1 variables'],
    [file('BOUND x {0..2}', 'reify(true(), x)'), '7:1: reify: the last argument must be a 0/1 variable'],
    [file('BOUND x {2..1}'), '3:13: the range 2..1 is empty'],
    [file('BOUND x {0..4294967296}'), '3:13: integers must lie within'],
    [file('BOOL b[100000,100000]'), '3:6: "b" takes the model past the limit'],
    [file('BOOL b', `alldiff(${'['.repeat(50_000)})`), 'lists may nest at most 100 deep'],
    [file('BOOL b', 'reify('.repeat(50_000)), 'constraints may nest at most 100 deep'],
    [
      'MINION 3\n**VARIABLES**\nBOOL b\n',
      '4:1: expected a section header such as **CONSTRAINTS** or **EOF**, found the end',
    ],
  ])('is refused with its place and cause (%#)', (text, message) => {
    expect(() => readMinion(text, 'f')).toThrow(message);
  });

  test('a damaged file gives a model that can be searched, or a located error', () => {
    const junk = [
      '',
      ...'[](){}<>,!_#-*=\n😀',
      '..',
      '0',
      '-1',
      '2147483646',
      'x',
      'b',
      'ALIAS a',
      '**SEARCH**',
      'VARORDER',
      'VALORDER',
      'PRINT',
      'MINIMISING',
    ];
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...junk), fc.boolean()), { minLength: 1, maxLength: 3 });
    const outcomes = { solved: 0, refused: 0 };
    const property = fc.property(fc.constantFrom(...MINION_CONSTRAINTS), fc.nat(), edits, (name, seed, changes) => {
      const search = '**SEARCH** VARORDER SDF [x,!b[0]] VALORDER [a,d] MAXIMISING [y,z] PRINT [b[_]] **CONSTRAINTS**';
      const tokens = randomMinionFile(name, seed).replace('**CONSTRAINTS**', search).split(/\b/);
      for (const [at, token, replaces] of changes) tokens.splice(at % tokens.length, replaces ? 1 : 0, token);
      try {
        const { model, options } = readMinion(tokens.join(''), 'f');
        new Solver(model).solve({ ...options, nodeLimit: 100, seconds: 0.05 });
        outcomes.solved++;
      } catch (error) {
        if (!(error instanceof TooLargeError) && !(error instanceof InputError && error.place.line >= 1)) throw error;
        outcomes.refused++;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
    expect(Math.min(outcomes.solved, outcomes.refused)).toBeGreaterThan(100);
  });
});
