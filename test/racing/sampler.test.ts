import { expect, test } from 'vitest';
import { configurationKey, sampleConfiguration } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';
import { integer } from './drive.js';

function sample(space, count) {
  const random = seededRandom(1);
  return Array.from({ length: count }, () => sampleConfiguration(space, random));
}

test('every allowed configuration is equally likely', () => {
  const space = { parameters: [integer('a', -1, 1), integer('b', -1, 1)], isForbidden: ({ a, b }) => a > b };
  const counts = new Map();
  for (const key of sample(space, 6000).map(configurationKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  expect([...counts.values()].map((count) => Math.abs(count - 1000) < 100)).toEqual(Array(6).fill(true));
});

test('each decade of a log scale is equally likely', () => {
  const values = sample({ parameters: [integer('a', 1, 999, true)] }, 3000).map(({ a }) => a);
  for (const digits of [1, 2, 3]) {
    expect(Math.abs(values.filter((a) => `${a}`.length === digits).length - 1000)).toBeLessThan(90);
  }
});

test('the only allowed configuration of a small space is found', () => {
  const parameters = [integer('a', 1, 300), integer('b', 1, 300)];
  expect(sample({ parameters, isForbidden: ({ a, b }) => a !== 211 || b !== 97 }, 1)).toEqual([{ a: 211, b: 97 }]);
});

test.each([
  ['a small sum', ({ a, b, c, d }) => a + b + c + d > 30],
  ['an exact sum', ({ a, b, c, d }) => a + b !== c || d !== a],
])('a large space that allows only %s gives varied configurations', (_, isForbidden) => {
  const parameters = ['a', 'b', 'c', 'd'].map((name) => integer(name, 1, 2000));
  const configurations = sample({ parameters, isForbidden }, 100);
  expect(configurations.some(isForbidden)).toBe(false);
  expect(new Set(configurations.map(configurationKey)).size).toBeGreaterThan(50);
});

test.each([
  [{ parameters: [integer('a', 1, 9)], isForbidden: () => true }, 'forbid every configuration'],
  [{ parameters: [integer('a', 1, 1e9)], isForbidden: () => true }, 'narrow the ranges'],
  [{ parameters: [integer('a', 2, 1)] }, 'a has the empty range 2..1'],
  [{ parameters: [integer('a', 0, 9, true)] }, 'must be positive'],
  [{ parameters: [integer('a', 0, Infinity)] }, 'needs finite integer bounds'],
  [{ parameters: [integer('a', 0, 1), integer('a', 0, 1)] }, 'a is declared twice'],
  [{ parameters: [{ kind: 'ordinal', name: 'a', values: [] }] }, 'a has no values'],
  [{ parameters: [{ kind: 'categorical', name: 'a', values: [1, 1] }] }, 'a lists a value twice'],
])('bad space %# is refused', (space, message) => {
  expect(() => sample(space, 1)).toThrow(message);
});
