import { expect, test } from 'vitest';
import { historyOf, open } from './support.js';

const unmatched = (a, b) => a.filter((value, at) => String(value) !== String(b[at])).length / a.length;
const unshared = (a, b) => {
  const others = new Set(b.map(String));
  return a.filter((member) => !others.has(String(member))).length / a.length;
};
const pairsOf = (text) => [...text.matchAll(/\(\d+, \d+\)/g)].map(String);
const numbersOf = (text) => text.match(/\d+(?=[,;])/g);

async function family(text) {
  const generator = await open(text, { format: 'param' });
  const first = await generator.generate({ configuration: {}, seed: 1, history: historyOf() });
  const history = historyOf([first.fingerprint]);
  const child = (seed, change = 0.3) =>
    generator.generate({ configuration: {}, seed, history, parent: { choices: first.choices, change } });
  return { first, child };
}

const list = (name, size, domain) => `find ${name} : matrix indexed by [int(1..${size})] of int(${domain})\n`;

test.each([
  ['a list with a total', `${list('x', 100, '0..99')}such that sum(x) = 5000`, numbersOf, unmatched],
  ['a permutation', `${list('x', 60, '1..60')}such that allDiff(x)`, numbersOf, unmatched],
  ['a large permutation', `${list('x', 600, '1..600')}such that allDiff(x)`, numbersOf, unmatched],
  [
    'what follows from hidden choices',
    `${list('AuxA, AuxB', 80, '1..50')}${list('x', 80, '1..2500')}such that forAll i : int(1..80) . x[i] = AuxA[i] * AuxB[i]`,
    numbersOf,
    unmatched,
  ],
  [
    'a large set',
    'find e : set (size 400) of (int(1..300), int(1..300)) such that forAll (a, b) in e . a < b',
    pairsOf,
    unshared,
  ],
])('a neighbour makes about the asked share of %s again', async (_, text, read, distance) => {
  const { first, child } = await family(text);
  const [one, other, same] = [await child(2), await child(3), await child(2)];
  for (const { text } of [one, other]) {
    expect(distance(read(first.text), read(text))).toBeGreaterThan(0.22);
    expect(distance(read(first.text), read(text))).toBeLessThan(0.4);
  }
  expect(other.text).not.toBe(one.text);
  expect(same.text).toBe(one.text);
});

test('a neighbour is never its parent, and there is none when the parent was the last', async () => {
  const two = await family('find x : int(1..2)');
  expect((await two.child(2, 0)).text).not.toBe(two.first.text);
  const one = await family('find x : int(1..2) such that x > 1');
  expect((await one.child(2)).status).toBe('generator-exhausted');
});
