import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { friedman, holm, losers, ranks, studentP, TESTS, wilcoxonP } from '../../src/racing/statistics.js';

const recorded = JSON.parse(readFileSync(new URL('../fixtures/racing/statistics.json', import.meta.url), 'utf8'));
const differencesOf = ([first, second]) => first.map((cost, row) => cost - second[row]);

test('ties share their mean rank', () => {
  expect(ranks([0, -1, 0, 2, 0])).toEqual([3, 1, 3, 5, 3]);
});

test("Friedman's statistic and p-value are R's, with and without ties", () => {
  for (const { columns, statistic, p } of recorded.many) {
    expect(friedman(columns, 0.05)).toMatchObject({ statistic: expect.closeTo(statistic, 8), p: expect.closeTo(p, 7) });
  }
});

test('the critical difference separates the two worst columns of a worked example', () => {
  const columns = [
    [-1, -1, -1, 0, -1],
    [-1, 0, -1, -1, 0],
    [0, 0, 0, 0, 0],
    [2, 0, 2, 2, 2],
  ];
  expect(friedman(columns, 0.05).criticalDifference).toBeCloseTo(4.57896, 4);
  expect(losers(columns, 'friedman', 0.95)).toEqual([false, false, true, true]);
  expect(losers(columns, 'friedman', 0.995)).toEqual([false, false, false, false]);
});

test.each(TESTS)('%s eliminates the configurations that R irace eliminates', (name) => {
  const expected = recorded.many.map(({ lost }) => lost[name]);
  expect(expected.flat()).toContain(true);
  expect(recorded.many.map(({ columns }) => losers(columns, name, 0.95))).toEqual(expected);
});

test("paired p-values are R's, exact and approximate", () => {
  for (const { columns, wilcoxon, student } of recorded.pairs) {
    expect(wilcoxonP(differencesOf(columns))).toBeCloseTo(wilcoxon, 7);
    expect(studentP(differencesOf(columns))).toBeCloseTo(student, 7);
  }
});

test('of two configurations, the loser is the one that R irace drops', () => {
  const lost = recorded.pairs.map(({ columns }) => losers(columns, 'friedman', 0.95));
  expect(lost).toEqual(recorded.pairs.map((pair) => pair.lost));
});

test.each(TESTS)('%s drops nobody when all are tied', (name) => {
  for (const count of [2, 4]) {
    expect(losers(Array(count).fill([0, -1, 0, 0, -1]), name, 0.95)).toEqual(Array(count).fill(false));
  }
});

test("Holm's adjustment never reverses the order of p-values", () => {
  expect(holm([0.04, 0.01, 0.03, 0.9])).toEqual([0.09, 0.04, 0.09, 0.9].map((p) => expect.closeTo(p, 12)));
});
