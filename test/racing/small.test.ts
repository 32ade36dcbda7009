import { expect, test } from 'vitest';
import { SmallTuner } from '../../src/racing/small.js';

const parameters = ['size', 'weight'].map((name) => ({ kind: 'integer', name, min: 1, max: 1000 }));

function trials(space, outcomeOf, budget = 600) {
  const tuner = new SmallTuner({ space, budget, seed: 3 });
  const asked = [];
  for (let trial = tuner.ask(); trial; trial = tuner.ask()) {
    asked.push(trial.configuration);
    tuner.tell(trial.id, { penalty: 0, ...outcomeOf(trial.configuration) });
  }
  return asked;
}

test('it reaches both ends of a range, and raises a parameter less often once that has proved dear', () => {
  const later = trials({ parameters }, ({ size }) => ({ cpuSeconds: 1 + size / 5 })).slice(200);
  const high = (name) => later.filter((configuration) => configuration[name] > 30).length;
  expect(later.map(({ weight }) => weight)).toEqual(expect.arrayContaining([1, 1000]));
  expect(high('size')).toBeLessThan(high('weight') / 4);
});

test('it asks only for allowed configurations, even if every low one is forbidden', () => {
  const asked = trials({ parameters, isForbidden: ({ size, weight }) => size + weight < 50 }, () => ({}), 50);
  expect(asked.filter(({ size, weight }) => size + weight >= 50)).toHaveLength(50);
});

test('it ends when nothing new comes', () => {
  expect(trials({ parameters }, () => ({ duplicate: true }), 100_000).length).toBeLessThan(1000);
});
