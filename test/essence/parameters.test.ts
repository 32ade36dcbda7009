import { describe, expect, it } from 'vitest';
import {
  checkSolution,
  compile,
  parseParameters,
  parseValue,
  printParameters,
  violation,
} from '../../src/essence/index.js';
import { parse, solutions } from './solving.js';

describe('the values that a given can take', () => {
  const last = (text) => parse(text).givens.at(-1);

  it.each([
    [
      'given n : int(1..3, 7)',
      [
        [1, 3],
        [7, 7],
      ],
    ],
    ['letting top be 2 ** 4 letting D be domain int(1..top) given n : D', [[1, 16]]],
    ['given a : int(2..5) given n : int(a..2 * a + 1)', [[2, 11]]],
    ['given a : int(2..5) letting b be 100 / a letting D be domain int(-a..b) given n : D', [[-5, 50]]],
    ['given a : int(1..) given n : int(0..min([a, 9]))', [[0, 9]]],
    ['given a : int(1..) given n : int(1..a)', undefined],
    ['given n : int', undefined],
  ])('are known for %s', (text, ranges) => {
    expect(last(text).ranges).toEqual(ranges);
  });

  it('are listed for an enum', () => {
    expect(last('letting E be new type enum {a, b, c} given e : E(b..)').members.map(({ name }) => name)).toEqual([
      'b',
      'c',
    ]);
  });

  it('include every value that any choice of earlier givens allows', () => {
    for (const bound of ['a - b', 'a * b', 'a / b', 'a % b', '|a - b|', '|a| ** |b|', 'max({a, -b})', 'toInt(a > b)']) {
      const specification = parse(`given a : int(-3..4) given b : int(-2..3) given n : int(${bound})`);
      const [[min, max]] = specification.givens[2].ranges;
      for (let a = -3; a <= 4; a++) {
        for (let b = -2; b <= 3; b++) {
          for (const n of [min - 1, max + 1, min - 2, max + 2]) {
            expect(violation(specification, new Map(Object.entries({ a, b, n })))?.reason, bound).toMatch(
              '"n" is outside',
            );
          }
        }
      }
    }
  });
});

describe('a parameter file', () => {
  const specification = parse(`given Colour new type enum
    letting Size be new type enum {small, large}
    given n : int(1..9)
    given price : function (total) Colour --> matrix indexed by [Size] of int(0..)
    where n > 1`);
  const text = `letting Colour be new type enum {red, "sky blue"}
    letting unit be 5, n be 2 * 2
    letting price be function(red --> [unit, 6; Size], "sky blue" --> [7, 8; Size])`;
  const read = (source) => parseParameters(source, 'p.param', specification);

  it('reads back what is printed', () => {
    const bindings = read(text);
    expect([...bindings.keys()]).toEqual(['Colour', 'n', 'price']);
    expect(violation(specification, bindings)).toBeUndefined();
    expect(read(printParameters(bindings))).toEqual(bindings);
  });

  it('is told the nearest name when a given is missing', () => {
    expect(() => read(text.replace('price', 'prices'))).toThrow(
      'p.param: there is no letting for the given "price". Did you mean "prices"?',
    );
  });

  it('is told the line of a value of the wrong type', () => {
    expect(() => read(text.replace('2 * 2', '{1}'))).toThrow(/^p.param:2:\d+: "n" must be int, not \{1\}/);
  });

  it.each([
    ['2 * 2', '1', 5, 'this where condition is false'],
    ['2 * 2', '10', 3, '10 is not in int(1..9)'],
    ['red --> [unit, 6; Size],', '', 4, 'it is not total'],
    ['unit, 6;', 'unit, -6;', 4, '-6 is not in int(0..)'],
  ])('with "%s" changed to "%s" violates line %i', (from, to, line, reason) => {
    const bindings = read(text.replace(from, to));
    expect(violation(specification, bindings)).toMatchObject({
      place: { line },
      reason: expect.stringContaining(reason),
    });
    expect(() => compile(specification, bindings)).toThrow(reason);
  });

  it('supplies the members of an enum to the finds', () => {
    expect(
      solutions('given E new type enum find x : E such that x > min(`E`)', 'letting E be new type enum {z, y, x}'),
    ).toEqual(['x', 'y']);
  });

  it('has a counterpart for one value from a setting', () => {
    const [colour, n] = specification.givens;
    expect(parseValue('3 + 1', n, specification)).toBe(4);
    expect(parseValue('{red, "sky blue"}', colour, specification)).toEqual(read(text).get('Colour'));
    expect(() => parseValue('true', n, specification, { file: 'run.yaml', line: 7 })).toThrow(
      'run.yaml:7: in the value of "n"',
    );
  });
});

describe('checking a solution', () => {
  const specification = parse(
    'find s : set (maxSize 2) of int(1..5)\nsuch that true,\n  3 in s\nminimising 6 / (max(s) - 3)',
  );
  const verdict = (value) =>
    checkSolution(specification, new Map(), new Map(value === undefined ? [] : [['s', value]]));
  const set = (...items) => ({ kind: 'set', items });

  it('gives the objective of a valid one', () => {
    expect(verdict(set(3, 5))).toEqual({ valid: true, objective: 3 });
  });

  it.each([
    [undefined, 1, 'no value'],
    [7, 1, 'must be set of int'],
    [set(1, 2, 3), 1, 'the size of {1, 2, 3} is 3'],
    [set(1, 2), 3, 'violated'],
    [set(3), 4, 'the objective is undefined'],
  ])('rejects %j at line %i', (value, line, reason) => {
    expect(verdict(value)).toMatchObject({ valid: false, place: { line }, reason: expect.stringContaining(reason) });
  });
});
