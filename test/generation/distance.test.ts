import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listValue, pair, setValue } from '../../src/essence/value.js';
import { differingValues, unpackProfile } from '../../src/instance/distance.js';
import { packedProfile } from './support.js';

const profileOf = (values, most?) => unpackProfile(packedProfile(values), most);
const differing = (a, b) => differingValues(profileOf(a), profileOf(b));

test('matrices differ in the cells that one fills and the other does not match', () => {
  const cells = fc.array(fc.integer({ min: -2, max: 3 }), { minLength: 36, maxLength: 36 });
  const matrix = (flat) => ({
    m: listValue([0, 1, 2, 3, 4, 5].map((row) => listValue(flat.slice(6 * row, 6 * row + 6)))),
  });
  const unmatched = (a, b) => a.filter((value, at) => value !== 0 && value !== b[at]).length;
  fc.assert(
    fc.property(cells, cells, (a, b) => {
      expect(differing(matrix(a), matrix(b))).toBe(Math.max(unmatched(a, b), unmatched(b, a)));
    }),
    { seed: 1 },
  );
});

test('sets differ in their members, wherever those are listed', () => {
  const edges = (from, to) => ({ e: setValue(Array.from({ length: to - from }, (_, at) => pair(from + at, 0))) });
  expect([differing(edges(0, 50), edges(1, 51)), differing(edges(0, 50), edges(0, 43))]).toEqual([1, 7]);
});

test('the same values under another name are other values', () => {
  expect(differing({ a: 1, b: 2 }, { a: 2, b: 1 })).toBe(2);
});

test.each([
  [undefined, 0.05],
  [256, 0.35],
])('a sample of %s values of a large instance estimates the difference', (most, tolerance) => {
  const list = (changed) => ({ x: listValue(Array.from({ length: 100_000 }, (_, at) => (at < changed ? 2 : 1))) });
  const estimate = differingValues(profileOf(list(0), most), profileOf(list(25_000)));
  expect(Math.abs(estimate / 25_000 - 1)).toBeLessThan(tolerance);
});
