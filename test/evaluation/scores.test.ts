import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { failure, isStable, pairPoints, scoreContest, standingsOf } from '../../src/evaluation/index.js';

const found = (seconds, objective?, trace = []) => ({ solved: true, proved: false, seconds, objective, trace });
const proved = (seconds, objective?, trace = []) => ({ ...found(seconds, objective, trace), proved: true });
const steps = (...pairs) => pairs.map(([seconds, objective]) => ({ seconds, objective }));
const contest = (sense, ...performances) => ({ sense, limitSeconds: 100, performances });

const anyPerformance = fc.oneof(
  fc.constant(failure(100)),
  fc.tuple(fc.integer({ min: 0, max: 100 }), fc.integer({ min: 1, max: 3 })).map(([t, z]) => found(t, z)),
  fc.integer({ min: 0, max: 100 }).map((t) => proved(t, 0)),
);

describe('the complete score', () => {
  it.each([
    ['an answer beats none, however slow', 'satisfy', found(99), failure(100), [1, 0]],
    ['two failures get nothing', 'minimize', failure(100), failure(100), [0, 0]],
    ['a proof beats the same objective found sooner', 'minimize', proved(90, 5), found(1, 5), [1, 0]],
    ['the lower objective wins a minimisation', 'minimize', found(100, 0), found(100, 1), [1, 0]],
    ['the higher objective wins a maximisation', 'maximize', found(100, 0), found(100, 1), [0, 1]],
    ['equal answers share by time', 'minimize', proved(1, 5), proved(3, 5), [0.75, 0.25]],
    ['two timeouts with one objective tie', 'minimize', found(100, 5), found(100, 5), [0.5, 0.5]],
    ['two instant answers tie', 'satisfy', found(0), found(0), [0.5, 0.5]],
    ['floats that differ by rounding are equal', 'minimize', proved(1, 0.3), proved(1, 0.1 + 0.2), [0.5, 0.5]],
    ['large integers that differ by one are not', 'minimize', found(9, 1e12), found(9, 1e12 + 1), [1, 0]],
  ])('%s', (_, sense, a, b, points) => {
    expect(scoreContest(contest(sense, a, b), 'complete')).toEqual(points);
  });

  it('gives a pair one point unless both failed', () => {
    fc.assert(
      fc.property(anyPerformance, anyPerformance, fc.boolean(), (a, b, proofs) => {
        const total = pairPoints('minimize', a, b, proofs) + pairPoints('minimize', b, a, proofs);
        expect(total).toBeCloseTo(a.solved || b.solved ? 1 : 0, 12);
      }),
      { seed: 1 },
    );
  });

  it('turns 0.9 s against 1.0 s into 1 : 0 with whole seconds', () => {
    expect(scoreContest(contest('satisfy', found(0.9), found(1)), 'complete', true)).toEqual([1, 0]);
  });
});

it('the incomplete score ignores proofs', () => {
  expect(scoreContest(contest('minimize', proved(30, 5), found(10, 5)), 'incomplete')).toEqual([0.25, 0.75]);
});

describe('the area score', () => {
  it.each([
    ['minimize', 1],
    ['maximize', -1],
  ])('integrates the relative gap when we %s', (sense, sign) => {
    const quick = proved(20, 10 * sign, steps([4, 30 * sign], [8, 10 * sign]));
    const stuck = found(100, 20 * sign, steps([2, 20 * sign]));
    // quick: 4/4 + (4 + 4 * 1)/2 + 20/4. stuck: 2/4 + (2 + 98 * 0.5)/2 + 100/4.
    expect(scoreContest(contest(sense, quick, stuck, failure(100)), 'area')).toEqual([10, 51, 100]);
  });

  it('is the run time on a decision problem, and the limit for a failure', () => {
    expect(scoreContest(contest('satisfy', found(7), failure(100)), 'area')).toEqual([7, 100]);
  });
});

describe('the purse', () => {
  it('splits a decision problem half by answer and half by speed', () => {
    expect(scoreContest(contest('satisfy', found(0), found(3), failure(100)), 'purse')).toEqual([1300, 700, 0]);
  });

  it('gives speed points only to those with the best proved answer', () => {
    // Three solved and one leads: 1500 for quality, shared 2 : 2 : 1, and 500 for speed.
    const awards = scoreContest(contest('minimize', proved(50, 10), found(1, 10), found(1, 20)), 'purse');
    expect(awards).toEqual([1100, 600, 300]);
  });

  it('is paid out in full whenever someone solved the instance', () => {
    fc.assert(
      fc.property(fc.array(anyPerformance, { minLength: 1, maxLength: 6 }), (performances) => {
        const total = scoreContest(contest('minimize', ...performances), 'purse').reduce((a, b) => a + b);
        expect(total).toBeCloseTo(performances.some(({ solved }) => solved) ? 2000 : 0, 8);
      }),
      { seed: 1 },
    );
  });
});

describe('standings', () => {
  const options = { scoring: 'complete', wholeSeconds: false, seed: 1 } as const;
  const wins = (a, b) => [
    ...Array(a).fill(contest('satisfy', found(1), failure(100))),
    ...Array(b).fill(contest('satisfy', failure(100), found(1))),
  ];

  it('have the interval of the binomial distribution when every instance is a win or a loss', () => {
    const [first, second] = standingsOf(['a', 'b'], wins(45, 55), options);
    expect([first.solver, first.score, second.score]).toEqual(['b', 55, 45]);
    // Binomial(100, 0.55) has its 2.5% and 97.5% points at 45 and 65, and passes 50 with probability 0.817.
    expect(Math.abs(first.interval[0] - 45)).toBeLessThanOrEqual(1);
    expect(Math.abs(first.interval[1] - 65)).toBeLessThanOrEqual(1);
    expect(Math.abs(first.aheadOfNext - 0.817)).toBeLessThan(0.03);
    expect(isStable(first)).toBe(false);
  });

  it('call a clear lead stable', () => {
    expect(isStable(standingsOf(['a', 'b'], wins(80, 20), options)[0])).toBe(true);
  });

  it('give equal scores one rank', () => {
    expect(standingsOf(['a', 'b'], wins(3, 3), options).map(({ rank }) => rank)).toEqual([1, 1]);
  });

  it('put the smallest area first', () => {
    expect(standingsOf(['a', 'b'], wins(1, 3), { ...options, scoring: 'area' })[0].solver).toBe('b');
  });
});
