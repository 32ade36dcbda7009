import { expect, test } from 'vitest';
import { complement, MAX_VALUE, rangesOf, valuesOf } from '../../src/solver/index.js';

test('a complement holds exactly the missing values between its bounds', () => {
  const universe = [-2, -1, 0, 1, 2, 3];
  for (let mask = 0; mask < 2 ** universe.length; mask++) {
    const held = universe.filter((_, bit) => (mask >> bit) & 1);
    for (const low of universe) {
      for (const high of universe) {
        const missing = universe.filter((value) => value >= low && value <= high && !held.includes(value));
        expect(valuesOf(complement(rangesOf(held), low, high))).toEqual(missing);
      }
    }
  }
});

test('a complement reaches the limits of a variable, unless its bounds are infinite', () => {
  expect(complement([])).toEqual([[-MAX_VALUE, MAX_VALUE]]);
  expect(complement([[1, Infinity]], -Infinity, Infinity)).toEqual([[-Infinity, 0]]);
  expect(complement([[-Infinity, 0]], -Infinity, Infinity)).toEqual([[1, Infinity]]);
});
