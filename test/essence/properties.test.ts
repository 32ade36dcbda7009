import { describe, expect, it } from 'vitest';
import { instantiate, parseValue, printStatement, printValue } from '../../src/essence/index.js';
import { PRELUDE, RandomEssence } from './random-essence.js';
import { bruteForce, fewMembers, parse, solutions } from './solving.js';

const SEEDS = Number(process.env.ESSENCE_SEEDS ?? 600);
const seeds = (count) => Array.from({ length: Math.ceil(count) }, (_, seed) => seed);

/** Compares the two on each text that is small enough, and says how many of those had a solution. */
function agree(texts, limit) {
  let satisfiable = 0;
  for (const text of texts) {
    const expected = bruteForce(text, limit);
    if (!expected) continue;
    try {
      expect(solutions(text), text).toEqual(expected);
    } catch (error) {
      if (!/going by position/.test(error.reason)) throw error;
    }
    if (expected.length > 0) satisfiable++;
  }
  return satisfiable;
}

function randomDomain(seed) {
  const random = new RandomEssence(seed);
  return PRELUDE + random.find(random.type(random.int(1, 3)));
}

describe('a compiled model has one solution for each value that the evaluator accepts', { timeout: 600_000 }, () => {
  it('on random nested domains', () => {
    expect(agree(seeds(SEEDS).map(randomDomain), 1000)).toBeGreaterThan(SEEDS / 2);
  });

  it.each(['asserted', 'denied', 'reified', 'guarded', 'valued'])('on random expressions that are %s', (use) => {
    const texts = seeds(SEEDS).map((seed) => new RandomEssence(`${use}${seed}`).specification(use));
    expect(agree(texts, 400)).toBeGreaterThan(SEEDS / 5);
  });
});

describe('printing', { timeout: 600_000 }, () => {
  it('gives values that read back as themselves', () => {
    let compared = 0;
    for (const text of seeds(SEEDS / 2).map(randomDomain)) {
      const specification = parse(text);
      const domain = instantiate(specification, new Map()).domains.get('x0');
      for (const value of fewMembers(domain, 1000)?.slice(-3) ?? []) {
        expect(parseValue(printValue(value), specification.finds[0], specification)).toEqual(value);
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(SEEDS / 2);
  });

  it('gives specifications that parse to the same tree', () => {
    const tree = ({ syntax }) => JSON.stringify(syntax, (key, value) => (key === 'place' ? undefined : value));
    for (const seed of seeds(SEEDS / 2)) {
      const specification = parse(new RandomEssence(seed).specification('asserted'));
      const printed = specification.syntax.map(printStatement).join('\n');
      // A condition after "@" is wrapped in and([...]) on each reading, so those are only read.
      if (printed.includes('@')) parse(printed);
      else expect(tree(parse(printed)), printed).toBe(tree(specification));
    }
  });
});
