import { expect, test } from 'vitest';
import { normal } from '../../bench/comparing/changes.js';
import { isSurelyAbove, meanInterval } from '../../src/comparison/statistics.js';

const VALUES = [0.1, 0.5, -0.2, 0.3, 0.9, 0.4, -0.3, 0.7, 0.2, 1.1, 0.6, 0];
const exact = (value, family = '') => ({ family, pairs: [[value, value]] });

// The expected values are R's: the Bayes factor by `integrate` over `dt`, `survreg`, `anova` and `t.test`.
test('the interval ends where the Bayes factor of the t-test reaches 20', () => {
  const observations = VALUES.map((value) => exact(value));
  expect(meanInterval(observations, 0.05).halfWidth).toBeCloseTo(0.45990814, 5);
  expect(meanInterval(observations.slice(0, 2), 0.05).halfWidth).toBe(Infinity);
});

test('an effect that a family shares widens the interval', () => {
  const observations = VALUES.map((value, at) => exact(value, 'abaabacbabbc'[at]));
  expect(meanInterval(observations, 0.05).halfWidth).toBeCloseTo(0.64990736, 5);
});

test('censored ratios give the maximum likelihood mean, and count as their bounds once they are most', () => {
  const censored = (above) =>
    VALUES.map((value) => ({
      family: '',
      pairs: [[value === -0.3 ? -Infinity : value, value > above ? Infinity : value]],
    }));
  expect(meanInterval(censored(0.65), 0.05)).toMatchObject({ mean: expect.closeTo(0.41735517, 4), isBound: false });
  expect(meanInterval(censored(0), 0.05)).toMatchObject({ mean: expect.closeTo(4.3 / 12, 9), isBound: true });
});

test('fresh seeds confirm a gap by the one-sided t-test', () => {
  expect([0.358, 0.3582].map((bound) => isSurelyAbove([0.5, 0.7, 0.65], bound, 0.025))).toEqual([true, false]);
});

test.each([
  ['normal', (z) => [z, z]],
  ['heavy-tailed', (z) => [z ** 3, z ** 3]],
  ['censored on one side', (z) => (z > 0.8 ? [0.8, Infinity] : [z, z])],
])('an interval that is looked at after each of 40 %s ratios ever misses in under 5%% of runs', (_, pairOf) => {
  const misses = Array.from({ length: 200 }, (_, run) => {
    const all = Array.from({ length: 40 }, (_, at) => ({ family: '', pairs: [pairOf(normal(run, at))] }));
    return all.some((_, at) => {
      const { mean, halfWidth } = meanInterval(all.slice(0, at + 1), 0.05);
      return Math.abs(mean) > halfWidth;
    });
  });
  expect(misses.filter(Boolean).length).toBeLessThanOrEqual(10);
});
