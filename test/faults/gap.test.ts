import { expect, test } from 'vitest';
import { SameGap } from '../../src/experiment/findings/properties.js';
import { evaluate, hangs, proves, solver } from '../evaluation/simulated.js';

test.each([
  ['is over three times as slow', proves(10), proves(40), 'holds'],
  ['never finishes', proves(10), hangs, 'holds'],
  ['is only twice as slow', proves(10), proves(20), 'fails'],
  ['is far slower, but under the minimum time', proves(1), proves(8), 'fails'],
  ['is the faster one', proves(40), proves(11), 'fails'],
])('a gap of 3 where the base solver %s', async (_, fast, slow, expected) => {
  const goal = { kind: 'discriminating', favoured: solver('fast', fast), base: solver('slow', slow), maxRatio: 4.5 };
  const judge = { evaluate: (_text, { goal, ...more }) => evaluate(goal, 'minimize', more) };
  expect(await new SameGap(judge, goal, 3, 1).test('')).toBe(expected);
});
