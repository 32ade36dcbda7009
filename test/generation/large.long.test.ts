// Collections and injections that are too large for propagation. Each case's own predicate judges the candidates.
import { mean, sampleCorrelation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { parseParameters, parseSpecification } from '../../src/essence/index.js';
import { first, historyOf, open } from './support.js';

const N = 600;
const NODES = `letting Node be domain int(1..${N})\n`;
const ORDER = 'find p : matrix indexed by [Node] of Node\nsuch that allDiff(p)';
const ARCS = 'find r : relation (size 900) of (Node * Node)\n';

const plain = (value) =>
  typeof value !== 'object'
    ? value
    : value.images
      ? value.arguments.map((argument, at) => [plain(argument), plain(value.images[at])])
      : value.items.map(plain);
const generatorOf = (text) => open(NODES + text, { format: 'param' });
function valuesIn(generation, text) {
  expect(generation.status, generation.reason).toBe('generated');
  const givens = parseSpecification(
    NODES +
      text
        .match(/^find .*/gm)
        .join('\n')
        .replaceAll('find ', 'given '),
    'givens',
  );
  const values = parseParameters(generation.text, 'candidate', givens);
  return Object.fromEntries([...values].map(([name, value]) => [name, plain(value)]));
}
const distinct = (items) => new Set(items.map(String)).size;
const images = (pairs) => pairs.map(([, image]) => image);
const isPermutation = (p) => distinct(p) === N && p.every((value) => value >= 1 && value <= N);
const has = (r, a, b) => r.some(([x, y]) => x === a && y === b);

test.each([
  [`${ORDER}, forAll i : Node . p[i] != i`, ({ p }) => isPermutation(p) && p.every((value, at) => value !== at + 1)],
  [
    `${ORDER}, forAll i : Node . p[i] != i /\\ |p[i] - i| <= 3`,
    ({ p }) => isPermutation(p) && p.every((value, at) => [1, 2, 3].includes(Math.abs(value - at - 1))),
  ],
  [
    `${ORDER}, p[1] = 7, forAll i : Node . p[i] % 3 = i % 3`,
    ({ p }) => isPermutation(p) && p[0] === 7 && p.every((value, at) => value % 3 === (at + 1) % 3),
  ],
  [
    `${ORDER}\nfind rises : Node\nsuch that rises = sum i : int(2..${N}) . toInt(p[i - 1] < p[i])`,
    ({ p, rises }) => isPermutation(p) && rises === p.filter((value, at) => p[at - 1] < value).length,
  ],
  // Exchanges do not find this one, so the solver does.
  [
    `${ORDER}, forAll i : int(1..${N / 2}) . p[2 * i] + p[2 * i - 1] = ${N + 1}`,
    ({ p }) => isPermutation(p) && p.every((value, at) => value + p[at ^ 1] === N + 1),
  ],
  [
    'find f : function (total, injective) Node --> int(1..10, 1000..900000)',
    ({ f }) => distinct(images(f)) === N && images(f).every((value) => value <= 10 || value >= 1000),
  ],
  [
    'find f : function (total, injective) Node --> (int(-20..20), bool, int(1..12))',
    ({ f }) => distinct(images(f)) === N,
  ],
  [
    'find f : function (minSize 200, injective) Node --> Node',
    ({ f }) => f.length >= 200 && distinct(images(f)) === f.length,
  ],
  [
    'find s : set (size 900) of set (size 2) of Node',
    ({ s }) => distinct(s) === 900 && s.every((edge) => distinct(edge) === 2),
  ],
  [
    'find s : set of (Node, Node)\nsuch that |s| = 700, forAll (a, b) in s . a < b /\\ b - a <= 2',
    ({ s }) => distinct(s) === 700 && s.every(([a, b]) => [1, 2].includes(b - a)),
  ],
  [
    'find s : set (size 400) of (int(1..90000), int(1..90000))\nsuch that forAll (a, b) in s . a + 2 * b = 9000',
    ({ s }) => distinct(s) === 400 && s.every(([a, b]) => a + 2 * b === 9000),
  ],
  [
    'find r : relation (size 20000) of (Node * Node)\nsuch that forAll i : Node . !r(i, i), forAll i : Node . r(1, i) -> i < 5',
    ({ r }) => distinct(r) === 20000 && r.every(([a, b]) => a !== b && (a > 1 || b < 5)),
  ],
  [
    `${ARCS}such that symmetric(r), irreflexive(r)`,
    ({ r }) => distinct(r) === 900 && r.every(([a, b]) => a !== b && has(r, b, a)),
  ],
  [
    'find r : relation (size 400, aSymmetric) of (int(1..30) * int(1..30))',
    ({ r }) => distinct(r) === 400 && r.every(([a, b]) => !has(r, b, a)),
  ],
  [
    `${ARCS}find level : matrix indexed by [Node] of int(1..9)\nfind total : int(0..1000000)
    such that forAll (a, b) in r . level[a] < level[b], total = sum (a, _) in r . a`,
    ({ r, level, total }) =>
      distinct(r) === 900 &&
      r.every(([a, b]) => level[a - 1] < level[b - 1]) &&
      total === r.reduce((sum, [a]) => sum + a, 0),
  ],
  [
    `${ARCS}find some : set (size 300) of (Node, Node)\nsuch that forAll (a, b) in some . r(a, b)`,
    ({ r, some }) => distinct(some) === 300 && some.every(([a, b]) => has(r, a, b)),
  ],
  [
    'find f : function (minSize 300, maxSize 500) (Node, Node) --> int(1..50)\nsuch that forAll ((a, b), w) in f . w <= a',
    ({ f }) => f.length >= 300 && distinct(f.map(([arc]) => arc)) === f.length && f.every(([[a], w]) => w <= a),
  ],
])('%s', async (text, holds) => {
  const generator = await generatorOf(text);
  const one = await first(generator);
  const request = { configuration: {}, seed: 1, history: historyOf([one.fingerprint]) };
  const next = await generator.generate(request);
  expect([one, next].map((generation) => holds(valuesIn(generation, text)))).toEqual([true, true]);
  expect(next.text).not.toBe(one.text);
  expect((await first(generator)).text).toBe(one.text);
});

test('a permutation shows no order, a narrow one is mixed, and arcs spread over the nodes', async () => {
  const drawn = async (text) => valuesIn(await first(await generatorOf(text)), text);
  const { p } = await drawn(ORDER);
  // Four standard errors.
  expect(Math.abs(sampleCorrelation(p, [...p.keys()]))).toBeLessThan(4 / Math.sqrt(N));
  const narrow = (await drawn(`${ORDER}, forAll i : Node . |p[i] - i| <= 3`)).p;
  expect(narrow.filter((value, at) => value === at + 1).length).toBeLessThan(0.3 * N);
  const { s } = await drawn(
    'find s : set (size 900) of (int(1..6000), int(1..6000))\nsuch that forAll (a, b) in s . |a - b| <= 2',
  );
  expect(Math.abs(mean(s.map(([a]) => a)) - 3000)).toBeLessThan((4 * 1732) / Math.sqrt(900));
  expect(distinct(s.map(([a, b]) => a - b))).toBe(5);
});

test.each([`find s : set (size ${N}) of Node`, `${ORDER}, forAll i : Node . p[i] = ${N + 1} - i`])(
  'the one value of %s comes once',
  async (text) => {
    const generator = await generatorOf(text);
    const { fingerprint } = await first(generator);
    const again = await generator.generate({ configuration: {}, seed: 2, history: historyOf([fingerprint]) });
    expect(again.status).toBe('generator-exhausted');
  },
);

test.each([
  ['generator-unsat', `find p : matrix indexed by [int(0..${N})] of Node\nsuch that allDiff(p)`],
  ['generator-unsat', 'find f : function (total, injective) int(1..65) --> (int(1..8), int(1..8))'],
  ['generator-unsat', 'find s : set (size 700) of (Node, Node)\nsuch that forAll (a, b) in s . a = b'],
  ['generator-too-large', 'find s : set (size 1000001) of int(1..100000000)'],
  ['generator-too-large', 'find s : set (size 10001) of int(1..100000000)\nsuch that max(s) < 20000'],
  [
    'generator-too-large',
    'find p : matrix indexed by [int(1..9000)] of int(1..9000)\nsuch that allDiff(p), p[1] <= 2, p[2] <= 2, p[3] <= 2',
  ],
])('%s: %s', async (status, text) => {
  expect((await first(await generatorOf(text))).status).toBe(status);
});
