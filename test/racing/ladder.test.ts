import { geometricMean } from 'simple-statistics';
import { expect, test } from 'vitest';
import { fittedLandscape } from '../../bench/racing/fitted.js';
import { secondsToFill } from '../../bench/racing/ladder.js';
import { createTuner } from '../../src/racing/index.js';
import { assignSteps, liesWithin, wantedWindows, windowOf } from '../../src/racing/ladder.js';
import { seededRandom } from '../../src/support/random.js';

const assigned = (difficulties, steps) => assignSteps(difficulties, (one) => one, steps);
const countOf = (difficulties, steps) => assigned(difficulties, steps).filter((one) => one !== undefined).length;

/** Tries every way of giving instances to steps. */
function mostFilled(difficulties, steps, step = 0) {
  if (step === steps) return 0;
  const fitting = difficulties.filter((one) => liesWithin([windowOf(step, steps)], one));
  const without = (one) => difficulties.filter((other) => other !== one);
  return Math.max(
    mostFilled(difficulties, steps, step + 1),
    ...fitting.map((one) => 1 + mostFilled(without(one), steps, step + 1)),
  );
}

test('as many steps are filled as can be, in order, and exactly the wanted times would fill one more', () => {
  const random = seededRandom(1, 'ladder');
  for (let round = 0; round < 200; round++) {
    const steps = 2 + (round % 5);
    const difficulties = Array.from({ length: round % 8 }, () => 1.2 * random() - 0.1);
    const filled = assigned(difficulties, steps).filter((one) => one !== undefined);
    expect(filled, `${difficulties}`).toHaveLength(mostFilled(difficulties, steps));
    expect(filled).toEqual([...new Set(filled)].sort((a, b) => a - b));
    const next = random();
    const fillsOneMore = countOf([...difficulties, next], steps) > filled.length;
    expect(liesWithin(wantedWindows(difficulties, steps), next), `${difficulties} and ${next}`).toBe(fillsOneMore);
  }
});

test('a step takes the instance that is nearest to its aim', () => {
  expect(assigned([0.05, 0.26, 0.4, 0.7, 0.99], 2)).toEqual([0.26, 0.7]);
});

test('no step of a full ladder of 12 from 0.4 to 12 s can take more than twice the one before', () => {
  for (let step = 1; step < 12; step++)
    expect(30 ** (windowOf(step, 12)[1] - windowOf(step - 1, 12)[0])).toBeLessThan(2);
});

test('aiming at the empty steps fills a wide ladder sooner than spreading over the band does', () => {
  const band = { min: 1, max: 1200 };
  const secondsWith = (ladder) =>
    [1, 2, 3].map((seed) => {
      const landscape = fittedLandscape('samples', band, seed);
      const tuner = createTuner('guided', { ...landscape.options, budget: 250, seed, coverage: 'band', ladder });
      return secondsToFill(tuner, landscape, band, 20, 1e6);
    });
  const [aiming, spreading] = [{ steps: 20 }, undefined].map(secondsWith).map(geometricMean);
  expect(aiming).toBeLessThan(0.8 * spreading);
});
