// Every rule has one shape, so these tests need to know nothing about the kinds of rule.
import { expect, test } from 'vitest';
import { checkSketch } from '../../src/drafting/check.js';
import { EssenceSketch } from '../../src/drafting/essence/sketch.js';
import { addRegularities } from '../../src/drafting/regularities.js';
import { analyse } from '../../src/samples/analysis.js';
import { FINDERS } from '../../src/samples/finders.js';
import { summaryOf } from '../../src/samples/summary.js';
import { freedomOf } from '../../src/samples/variation/freedom.js';
import { brokenRule, restoreRules } from '../../src/samples/variation/restore.js';
import { seededRandom } from '../../src/support/random.js';
import { lastIsLargestRules } from './last-is-largest.js';
import { dice, range, studied } from './support.js';

/** Studies Essence samples of a size `n` and some lists of that size. `columns` makes the lists of one sample. */
async function studiedLists(columns) {
  const samples = [14, 19].map((n) => ({ n, lists: Object.entries(columns(n, dice(n))) }));
  const givens = samples[0].lists.map(([name]) => `given ${name} : matrix indexed by [int(1..n)] of int`);
  const files = samples.map(({ n, lists }) => [
    `${n}.param`,
    [`letting n be ${n}`, ...lists.map(([name, values]) => `letting ${name} be [${values}]`)].join('\n'),
  ]);
  return studied(['given n : int(1..)', ...givens, 'find x : bool'].join('\n'), Object.fromEntries(files));
}

/** A copy of the first sample in which one list has a new first value. */
function withFirst(analysis, name, value) {
  const field = analysis.fields.find((one) => one.name === name);
  const instance = analysis.samples[0].copy();
  instance.set(field, instance.numbers(field).with(0, value));
  return { field, instance };
}

test('a rule that is one file and one more finder is shown, checked, repaired and drafted', async () => {
  const { corpus, analysis: without } = await studiedLists((n, roll) => ({
    height: range(n).map((at) => (at === n ? 900 : roll(100, 800))),
    width: range(n).map((at) => (at === 3 ? 90 : roll(30, 80))),
  }));
  const analysis = analyse(corpus, [...FINDERS, lastIsLargestRules]);
  const text = 'the last value of height is its largest';
  expect(summaryOf(analysis).match(/the last value.*/g)).toEqual([text]);

  const { field, instance } = withFirst(analysis, 'height', 950);
  expect(brokenRule(analysis, instance).text).toBe(text);
  expect(brokenRule(without, withFirst(without, 'height', 950).instance)).toBeUndefined();
  expect(restoreRules(freedomOf(analysis), instance, new Set(), seededRandom(1))).toBeUndefined();
  expect(instance.numbers(field).at(-1)).toBe(950);

  const sketch = new EssenceSketch(corpus, analysis);
  expect(checkSketch(sketch, analysis, addRegularities(analysis, sketch))).toEqual([]);
  expect(sketch.regularities).toContainEqual({
    text: 'such that forAll i : int(1..n) . height[i] <= height[n]',
    guess: text,
  });
});

function shifts(n, roll) {
  const opens = range(n).map(() => roll(100, 500));
  const weight = range(n).map(() => roll(1000, 9000));
  return {
    rank: range(n).map((at) => 10_000 + 50 * at + roll(0, 40)),
    opens,
    closes: opens.map((time) => time + roll(20, 60)),
    weight,
    double: weight.map((value) => 2 * value),
  };
}

const BREAKS = [
  { stage: 'structure', name: 'rank', value: 10_500, rule: 'rank is sorted' },
  { stage: 'amounts', name: 'opens', value: 700, rule: /^opens \+ \d+ <= closes/ },
  { stage: 'derived', name: 'weight', value: 1500, rule: 'double = 2 * weight' },
];

test.each(BREAKS)('a rule of the stage $stage is repaired, unless it is dropped', async ({ name, value, rule }) => {
  const { analysis } = await studiedLists(shifts);
  const { instance } = withFirst(analysis, name, value);
  const broken = brokenRule(analysis, instance);
  expect(broken.text).toMatch(rule);
  const rest = { ...analysis, rules: analysis.rules.filter((other) => other !== broken && !other.minor) };
  restoreRules(freedomOf(rest), instance, new Set(), seededRandom(1));
  expect(broken.holds(instance)).toBe(false);
  expect(restoreRules(freedomOf(analysis), instance, new Set(), seededRandom(1))).toBeUndefined();
  expect(brokenRule(analysis, instance)).toBeUndefined();
});

test.each([
  ['rank', 'rank is sorted'],
  ['double', 'double = 2 * weight'],
])('a firm %s keeps its values, and the rule that it breaks is named', async (name, rule) => {
  const { analysis } = await studiedLists(shifts);
  const { field, instance } = withFirst(analysis, name, 10_500);
  const before = instance.numbers(field);
  expect(restoreRules(freedomOf(analysis), instance, new Set([field]), seededRandom(1)).text).toBe(rule);
  expect(instance.numbers(field)).toEqual(before);
});
