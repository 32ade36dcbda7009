import { expect, test } from 'vitest';
import { SampleTurns } from '../../src/generation/sample-turns.js';
import { seededRandom } from '../../src/support/random.js';

/** Each sample gives an instance with its own chance. */
function share(chances, count) {
  const turns = new SampleTurns(Object.keys(chances));
  const random = seededRandom(1);
  let attempts = 0;
  for (let written = 0; written < count; attempts++) {
    const turn = turns.next();
    if (random() < chances[turn.sample]) turns.succeed(turn, ++written);
    else turns.fail(turn, 'screened-out');
  }
  return { counts: turns.all.map(({ instances }) => instances.length), attempts };
}

test('samples that fail now and then still give the same number', () => {
  expect(share({ a: 1, b: 0.5, c: 0.7 }, 31).counts).toEqual([11, 10, 10]);
});

test('a sample that never works costs few attempts', () => {
  const { counts, attempts } = share({ a: 0, b: 1, c: 1 }, 200);
  expect(counts).toEqual([0, 100, 100]);
  expect(attempts).toBeLessThanOrEqual(310);
});
