// Stated rules for Essence problems. The referees are predicates written here.
import { describe, expect, test } from 'vitest';
import { dice, range, sum } from '../samples/support.js';
import { problemWith } from './stated-support.js';

const MODEL = `given Kind new type enum
given n : int(1..)
letting Row be domain int(1..n)
given boxes : matrix indexed by [Row] of int(1..)
given weight : function (total) Row --> int(1..)
given kind : matrix indexed by [Row] of Kind
given allowed : matrix indexed by [Row] of set of Kind
given links : relation of (Row * Row)
letting step be [boxes[i] + 1 | i : Row]
find van : matrix indexed by [Row] of int(1..3)
letting first be van[1]
such that first = 1`;

const samples = [8, 12, 16].map((n, at) => {
  const roll = dice(at);
  const boxes = range(n / 2)
    .flatMap(() => [roll(1, 7)])
    .flatMap((one) => [one, 8 - one]);
  const kinds = boxes.map(() => 'abcd'[roll(0, 3)]);
  const links = range(n).flatMap((from) =>
    range(n).flatMap((to) => ((from + to) % 3 === 0 && roll(0, 3) === 0 ? `(${from}, ${to})` : [])),
  );
  return `letting Kind be new type enum {a, b, c, d}
letting n be ${n}
letting boxes be [${boxes}]
letting weight be function(${boxes.map((one, row) => `${row + 1} --> ${1 + (one + 1) * roll(5, 40)}`)})
letting kind be [${kinds}]
letting allowed be [${kinds.map((one) => `{${[...new Set([one, 'abcd'[roll(0, 3)]])]}}`)}]
letting links be relation(${links})`;
});

function dataOf({ text }) {
  const value = (name) => new RegExp(`letting ${name} be ([^;\\n]*)`).exec(text)[1];
  const numbers = (part) => part.match(/\d+/g).map(Number);
  return {
    n: Number(value('n')),
    boxes: numbers(value('boxes')),
    weight: numbers(value('weight')).filter((_, at) => at % 2 === 1),
    kind: value('kind').match(/\w+/g),
    allowed: value('allowed').match(/\{.*?\}/g),
    links: value('links')
      .match(/\d+, \d+/g)
      .map(numbers),
  };
}

describe('stated rules in Essence', () => {
  test('matrices, functions, enumerated types, sets, relations and sizes are repaired', async () => {
    const { several, findings } = await (await problemWith(MODEL, samples)).under(`letting one be 1
such that forAll i : Row . (weight(i) - one) % step[i] = 0,
  forAll i : Row . kind[i] in allowed[i]
such that forAll (from_, to_) in toSet(links) . (from_ + to_) % 3 = 0
where n % 4 = 0 /\\ sum(boxes) = 4 * n`);
    expect(findings.notes).toEqual(['Every instance obeys 4 stated rules.']);
    const made = (await several(4, { n: 21 })).map(dataOf);
    for (const { n, boxes, weight, kind, allowed, links } of made) {
      expect([n, sum(boxes)]).toEqual([20, 80]);
      expect(weight.filter((own, at) => (own - 1) % (boxes[at] + 1) !== 0)).toEqual([]);
      expect(kind.filter((own, at) => !allowed[at].includes(own))).toEqual([]);
      expect(links.filter((link) => sum(link) % 3 !== 0)).toEqual([]);
    }
    const known = new Set(samples.flatMap((text) => dataOf({ text }).weight));
    expect(made.flatMap(({ weight }) => weight).filter((own) => !known.has(own)).length).toBeGreaterThan(15);
  });

  test('data that gives a quantifier its domain is constant for that rule, and settled first', async () => {
    const { several } = await (await problemWith(MODEL, samples)).under(`such that sum(boxes) = 4 * n
such that forAll i : Row . exists rest : int(boxes[i]..boxes[i]) . (weight(i) - 1) % (rest + 1) = 0`);
    for (const { boxes, weight } of (await several(3, { n: 14 })).map(dataOf)) {
      expect(sum(boxes)).toBe(56);
      expect(weight.filter((own, at) => (own - 1) % (boxes[at] + 1) !== 0)).toEqual([]);
    }
  });

  test('a range that is set for an array holds, and one that leaves no room is an error', async () => {
    const problem = await problemWith(MODEL, samples);
    const rules = 'such that sum(boxes) = 4 * n';
    const { several } = await problem.under(rules, { set: { boxes: { range: [3, 12] } } });
    for (const { boxes } of (await several(2, { n: 15 })).map(dataOf))
      expect([sum(boxes), Math.min(...boxes)]).toEqual([60, 3]);
    await expect(problem.under(rules, { set: { boxes: { range: [5, 12] } } })).rejects.toThrow(
      /rules.essence:1.*no instance with --set boxes=5..12 can obey this rule\./,
    );
  });

  test('faults and contradictions name their line', async () => {
    const problem = await problemWith(MODEL, samples);
    const cases = [
      ['\nsuch that van[1] = 1', /rules.essence:2.*decision variable "van"/],
      ['such that first = 1', /rules.essence:1.*decision variable "first"/],
      ['such that sum(boxs) > 0', /rules.essence:1.*boxs/],
      ['such that n > 0\nsuch that n > )', /rules.essence:2/],
      ['find x : bool', /rules.essence:1.*has no find/],
      ['minimising n', /rules.essence:1.*has no objective/],
      ['such that n > 0,\n  n != 12', /rules.essence:2.*the sample s1.param breaks this rule/],
    ];
    for (const [rules, message] of cases) await expect(problem.under(rules), rules).rejects.toThrow(message);
    await expect(problem.under('such that n > 2\nsuch that n % 4 = 0', { set: { n: 9 } })).rejects.toThrow(
      /rules.essence:2.*no instance with --set n=9 can obey this rule\./,
    );
  });
});
