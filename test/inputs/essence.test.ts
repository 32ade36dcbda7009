import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseParameters, parseSpecification, readSpecification } from '../../src/essence/index.js';
import { withCopies } from '../../src/inputs/copies.js';
import { solveFile } from '../../src/solving/solve.js';
import { describeEssenceProblem } from '../../src/targets/essence/problem.js';
import { convertData } from '../../src/targets/worker/data-formats.js';
import { scratch } from '../support/scratch.js';

const specificationOf = (domain: string) => parseSpecification(`given Hue new type enum\ngiven g : ${domain}`, 'm');
const fromJson = (domain: string, value: string) =>
  parseParameters(`{"note": 0, "Hue": ["red", "blue"],\n"g": ${value}}`, 'p.json', specificationOf(domain));

test.each([
  ['int', '-3', '-3'],
  ['int', '"3"', '3'],
  ['bool', 'true', 'true'],
  ['Hue', '"blue"', 'blue'],
  ['matrix indexed by [int(1..2), int(1..1)] of int', '[[5], [7]]', '[[5], [7]]'],
  ['matrix indexed by [int(-1, 9..10)] of int', '{"10": 3, "9": 2, "-1": 1}', '[1, 2, 3; int(-1, 9..10)]'],
  ['matrix indexed by [Hue] of int', '{"blue": 2, "red": 1}', '[1, 2; Hue]'],
  ['matrix indexed by [Hue] of int', '[1, 2]', '[1, 2; Hue]'],
  ['matrix indexed by [bool] of int', '[1, 2]', '[1, 2; bool]'],
  ['matrix indexed by [int(1..0)] of int', '[]', '[]'],
  ['set of set of int', '[[2, 1], []]', '{{1, 2}, {}}'],
  ['mset (size 2) of int', '[1, 1]', 'mset(1, 1)'],
  ['sequence (size 2) of int', '[4, 3]', 'sequence(4, 3)'],
  ['sequence (size 2) of int', '{"2": 3, "1": 4}', 'sequence(4, 3)'],
  ['tuple (int, bool)', '[1, false]', '(1, false)'],
  ['record {w : int, h : Hue}', '{"w": 2, "h": "red"}', 'record {w = 2, h = red}'],
  ['variant {w : int, h : Hue}', '{"h": "red"}', 'variant {h = red}'],
  ['function Hue --> int', '{"blue": 1}', 'function(blue --> 1)'],
  ['function (int, int) --> int', '[[[1, 2], 9]]', 'function((1, 2) --> 9)'],
  ['relation of (int * Hue)', '[[1, "red"]]', 'relation((1, red))'],
  ['partition from int(1..3)', '[[1, 3], [2]]', 'partition({1, 3}, {2})'],
  ['permutation of int(1..3)', '[[1, 3]]', 'permutation((1, 3))'],
])('a %s is read from %s', (domain, json, literal) => {
  const text = `letting Hue be new type enum {red, blue}\nletting g be ${literal}`;
  expect(fromJson(domain, json)).toEqual(parseParameters(text, 'p.param', specificationOf(domain)));
});

test.each([
  ['int', '1.5', /p\.json:2:6: in the value of "g": expected int but found 1\.5/],
  ['set of Hue', '["red",\n "bleu"]', /p\.json:3:2: .*no member "bleu"/],
  ['tuple (int, int)', '[1, 2, 3]', /p\.json:2:6: .*found a list of 3/],
  ['set of int', '[1 2]', /p\.json:2:9: expected "," or "]"/],
])('a %s is not read from %j', (domain, json, message) => {
  expect(() => fromJson(domain, json)).toThrow(message);
});

const MODEL = `language Essence 1.3
given Hue new type enum
given most, n :
  int(1..9) $ two at once
given worth : function (total) Hue --> int(1..most), banned : set of Hue
given extra : matrix indexed by [int(1..n)] of int
find pick : Hue
such that !(pick in banned)
maximising worth(pick) * n + sum(extra)`;

function shared<Result>(common: object, use: (model: string, folder: string) => Result) {
  const folder = scratch({
    'm.essence': MODEL,
    'hues.param': 'letting Hue be new type enum {red, blue}',
    'common.json': JSON.stringify(common),
    'day.json': '{"n": 2, "extra": [1, 1]}',
  });
  const data = ['hues.param', 'common.json'].map((name) => join(folder, name));
  return withCopies({ problem: join(folder, 'm.essence'), data }, undefined, async ({ problem }) =>
    use(problem, folder),
  );
}

test('shared givens become lettings, and a program gets them with each instance', () =>
  shared({ most: 5, worth: { red: 2, blue: 5 }, banned: [] }, async (model, folder) => {
    const { givens, finds } = readSpecification(model);
    expect(givens.map(({ name }) => name)).toEqual(['n', 'extra']);
    expect(finds[0].place.line).toBe(7);
    const [instancePath, file] = ['day.json', 'input.json'].map((name) => join(folder, name));
    expect(solveFile(model, { parameters: instancePath }).objective).toBe(12);
    await convertData({ problem: describeEssenceProblem(model), instancePath, format: 'json', file });
    expect(solveFile(join(folder, 'm.essence'), { parameters: file }).objective).toBe(12);
    expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({ Hue: ['red', 'blue'], most: 5, n: 2 });
  }));

test.each([
  [{ most: 4, worth: { red: 2, blue: 5 } }, /common\.json: this data does not fit the model: .*test-\w+\/m\.essence:5/],
  [{ extra: [1] }, /"extra" cannot be shared alone, because its domain depends on "n"/],
])('the shared data %j is refused', async (common, message) => {
  await expect(shared(common, String)).rejects.toThrow(message);
});
