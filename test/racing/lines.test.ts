import { expect, test } from 'vitest';
import { createTuner } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';

const space = {
  parameters: [
    { kind: 'categorical', name: 'sample', values: ['broken', 'sound'] },
    { kind: 'integer', name: 'n', min: 2, max: 900, log: true },
    { kind: 'integer', name: 'm', min: 2, max: 900, log: true },
    { kind: 'real', name: 'change', min: 0.05, max: 0.6 },
  ],
};
const lines = ['broken', 'sound'].map((sample) => ({
  origin: { sample, n: 300, m: 150, change: 0.25 },
  exponents: { n: 1, m: 1 },
  size: Math.log(300),
  start: Math.log(0.05),
  loose: { change: 0.05 },
  tight: { change: 0.6 },
}));

/** Only one sample, in about its proportions and with little change, has solutions. The band is near n = 100. */
function secondsToThree(seed, options) {
  const tuner = createTuner('guided', { space, budget: 1000, seed, ...options });
  const random = seededRandom(seed, 'noise');
  let [seconds, accepted] = [0, 0];
  for (let trial = tuner.ask(); trial && accepted < 3; trial = tuner.ask()) {
    const { sample, n, m, change } = trial.configuration;
    const isSound = sample === 'sound' && Math.abs(Math.log(n / m / 2)) < 0.4 && change < 0.2;
    const time = Math.min(5, 0.3 + (isSound ? 2 * (n / 100) ** 8 * Math.exp(2 * random() - 1) : 0));
    const isAccepted = time >= 1 && time < 5;
    const measured = { cpuSeconds: time, difficulty: Math.log(time) / Math.log(5), censored: time === 5 };
    tuner.tell(trial.id, { penalty: -Number(isAccepted), ...measured, looseness: isSound ? undefined : -1 });
    [seconds, accepted] = [seconds + time, accepted + Number(isAccepted)];
  }
  return seconds;
}

test('lines lead to the band in less than half the solver time, past a sample whose variations all fail', () => {
  const total = (options) => [1, 2, 3, 4, 5, 6].reduce((sum, seed) => sum + secondsToThree(seed, options), 0);
  expect(total({ lines })).toBeLessThan(total({}) / 2);
});

test.each(['guided', 'irace', 'random'])(
  '%s starts on a line, unless it has configurations of an earlier run',
  (strategy) => {
    const first = (more) => createTuner(strategy, { space, budget: 200, seed: 1, lines, ...more }).ask().configuration;
    expect(first()).toMatchObject({ sample: 'broken', n: expect.closeTo(15, -1.2), change: 0.25 });
    const earlier = { sample: 'sound', n: 77, m: 5, change: 0.5 };
    expect(first({ initial: [earlier] })).toEqual(earlier);
  },
);
