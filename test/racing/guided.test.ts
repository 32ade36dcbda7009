import { mean, sum } from 'simple-statistics';
import { describe, expect, test, vi } from 'vitest';
import { makeLandscape } from '../../bench/racing/landscapes.js';
import { harvest, simulate } from '../../bench/racing/simulate.js';
import { FeatureMap } from '../../src/racing/guided/feature-map.js';
import { Regression } from '../../src/racing/guided/regression.js';
import { Surrogate } from '../../src/racing/guided/surrogate.js';
import { GuidedTuner } from '../../src/racing/guided/tuner.js';
import { WEIGHTS } from '../../src/racing/guided/weights.js';
import { createTuner } from '../../src/racing/index.js';
import { normalQuantile } from '../../src/racing/statistics.js';
import { seededRandom } from '../../src/support/random.js';
import { drain, drive, integer, MIXED, mixedOutcome } from './drive.js';

describe('the regression', () => {
  test('is the conjugate normal model when responses are exact', () => {
    const regression = new Regression({ means: [1], variances: [4] }, { noise: 2, learnsNoise: false });
    for (const y of [3, 5, 4, 7]) regression.observe(Float64Array.of(1), y, y);
    const { mean, deviation } = regression.predict(Float64Array.of(1));
    expect(mean).toBeCloseTo((1 + 3 + 5 + 4 + 7) / 5, 9);
    expect(deviation).toBeCloseTo(Math.sqrt(4 + 4 / 5), 9);
  });

  test('recovers a line and its noise when most responses are censored', () => {
    const random = seededRandom(1);
    const regression = new Regression({ means: [0, 0], variances: [9, 9] }, { noise: 0.5, learnsNoise: true });
    for (let count = 0; count < 2000; count++) {
      const x = 2 * random() - 1;
      const y = 2 + 3 * x + normalQuantile(random());
      regression.observe(Float64Array.of(1, x), Math.min(y, 1), y > 1 ? Infinity : y);
    }
    const found = [...regression.weights, regression.predict(Float64Array.of(1, 0)).deviation];
    expect(found.map((value, index) => Math.abs(value - [2, 3, 1][index]) < 0.2)).toEqual([true, true, true]);
  });
});

describe('guided', () => {
  test('learns no inheritance from a trial that was given an unrelated instance in place of a neighbour', () => {
    const inheritances = (unrelated) => {
      const observe = vi.spyOn(Surrogate.prototype, 'observe');
      const tuner = createTuner('guided', { space: { parameters: [integer('n', 1, 3)] }, budget: 60, seed: 1 });
      let asked = 0;
      for (let trial = tuner.ask(); trial; trial = tuner.ask()) {
        asked += Number(trial.parent !== undefined);
        const isGraded = trial.seed % 3 === 0;
        tuner.tell(trial.id, { penalty: -Number(isGraded), difficulty: isGraded ? 0.5 : -1, cpuSeconds: 1, unrelated });
      }
      const learnt = observe.mock.calls.filter(([, , parent]) => parent).length;
      observe.mockRestore();
      expect(asked).toBeGreaterThan(0);
      return learnt / asked;
    };
    expect([inheritances(false), inheritances(true)]).toEqual([1, 0]);
  });

  test('never waits', () => {
    expect(drain(createTuner('guided', { space: MIXED, budget: 70, seed: 1 }))).toHaveLength(70);
  });

  test('takes the same first steps whatever the budget', () => {
    const run = (budget) => drive(createTuner('guided', { space: MIXED, budget, seed: 1 }), mixedOutcome).slice(0, 40);
    expect(run(120)).toEqual(run(40));
  });

  test.each(['steep', 'fragile', 'two-solvers'])(
    "gets three times irace's yield on %s, nearly as widely spread",
    (name) => {
      const [guided, irace] = ['guided', 'irace'].map((strategy) => {
        const harvests = [1, 2, 3, 4, 5, 6].map((seed) => {
          const landscape = makeLandscape(name, { min: 0.5, max: 3 }, seed);
          const tuner = createTuner(strategy, { ...landscape.options, budget: 2000, seed });
          return harvest(simulate(tuner, landscape, 2, 150), landscape);
        });
        return {
          accepted: sum(harvests.map(({ accepted }) => accepted)),
          spread: mean(harvests.flatMap(({ parameterSpread }) => parameterSpread ?? [])),
        };
      });
      expect(guided.accepted).toBeGreaterThan(3 * irace.accepted);
      expect(guided.spread).toBeGreaterThan(0.7 * irace.spread);
    },
  );

  const space = { parameters: [integer('size', 1, 100), integer('other', 1, 100)] };
  const timed = (difficulty) => ({
    penalty: difficulty >= 0 && difficulty <= 1 ? -1 : 0,
    difficulty: Math.min(difficulty, 1),
    censored: difficulty > 1,
    cpuSeconds: 100 ** Math.min(difficulty, 1),
  });
  const lastHalf = (evaluate) =>
    drive(createTuner('guided', { space, budget: 200, seed: 1 }), ({ configuration }) => evaluate(configuration))
      .slice(100)
      .map(({ configuration }) => configuration);

  test('finds the band when larger is easier, fills all of it, and spreads over what does not matter', () => {
    const late = lastHalf(({ size }) => timed((90 - size) / 20)).filter(({ size }) => size >= 70 && size <= 90);
    expect(late.length).toBeGreaterThan(80);
    expect(late.filter(({ size }) => size <= 75).length).toBeGreaterThan(3);
    expect(new Set(late.map(({ other }) => Math.ceil(other / 20))).size).toBe(5);
  });

  test.each([
    ['duplicates', { duplicate: true }],
    ['unwanted instances', { penalty: 0 }],
    ['generator failures', { penalty: Infinity, difficulty: undefined }],
    ['generator timeouts', { penalty: 1, difficulty: undefined }],
  ])('leaves a region that gives only %s', (_, change) => {
    const late = lastHalf(({ size, other }) => ({ ...timed((size - 30) / 30), ...(other < 60 && change) }));
    expect(late.filter(({ other }) => other < 60).length).toBeLessThan(20);
  });

  test('finds a narrow band that no measurement points to', () => {
    const isInBand = ({ size }) => size > 55 && size <= 65;
    expect(lastHalf((values) => timed(isInBand(values) ? 0.5 : -1)).filter(isInBand).length).toBeGreaterThan(20);
  });

  test('still finds the band among extreme and missing measurements', () => {
    const odd = [{ difficulty: -Infinity }, { difficulty: Number.NaN }, { cpuSeconds: 0 }, { cpuSeconds: Infinity }];
    let count = 0;
    const late = lastHalf(({ size }) => ({ ...timed((size - 30) / 20), ...(count < 12 && odd[count++ % 4]) }));
    expect(late.filter(({ size }) => size >= 30 && size <= 50).length).toBeGreaterThan(60);
  });
});

describe('guided, in a wide band', () => {
  const band = { min: 1, max: 20 };
  const play = (name, seed, weights = {}) => {
    const landscape = makeLandscape(name, band, seed);
    return simulate(
      new GuidedTuner({ ...landscape.options, budget: 250, seed }, { ...WEIGHTS, ...weights }),
      landscape,
      2,
    ).finished;
  };
  const topShare = (finished) => {
    const accepted = finished.filter(({ outcome }) => outcome.accepted);
    return accepted.filter(({ outcome }) => outcome.difficulty >= 0.75).length / accepted.length;
  };

  test('covers what it is asked to, and finds more instances the less that is', () => {
    const [all, inBand, inFeatures, none] = [undefined, 'band', 'features', 'none'].map((coverage) => {
      const landscape = makeLandscape('steep', band, 1);
      const tuner = createTuner('guided', { ...landscape.options, budget: 200, seed: 1, coverage });
      const { accepted, cpuSeconds, bandSpread, parameterSpread } = harvest(simulate(tuner, landscape, 2), landscape);
      return { rate: accepted / cpuSeconds, band: bandSpread, parameters: parameterSpread };
    });
    expect(Math.min(all.band, inBand.band)).toBeGreaterThan(Math.max(inFeatures.band, none.band));
    expect(Math.min(all.parameters, inFeatures.parameters)).toBeGreaterThan(
      Math.max(inBand.parameters, none.parameters),
    );
    expect(none.rate).toBeGreaterThan(Math.max(inBand.rate, inFeatures.rate));
    expect(all.rate).toBeLessThan(Math.min(inBand.rate, inFeatures.rate));
  });

  test('refuses an unknown coverage', () => {
    expect(() => createTuner('guided', { space: MIXED, budget: 1, seed: 1, coverage: 'off' })).toThrow(
      'coverage must be one of all, band, features, none, not off',
    );
  });

  test('gives the dearest quarter its share', () => {
    expect(topShare(play('steep', 1))).toBeGreaterThan(0.15);
    expect(topShare(play('steep', 1, { emptyBand: 0 }))).toBeLessThan(0.1);
  });

  test('gives it its share where the trials that reach it soonest mostly end lower', () => {
    expect(topShare(play('phase', 3))).toBeGreaterThan(0.15);
  });

  test('asks for neighbours only of finished trials of the same configuration that were no timeout', () => {
    const finished = play('phase', 1);
    const children = [...finished.entries()].filter(([, { trial }]) => trial.parent);
    expect(children.length).toBeGreaterThan(10);
    for (const [at, { trial }] of children) {
      const parent = finished.slice(0, at).find((earlier) => earlier.trial.id === trial.parent);
      expect(parent).toMatchObject({ trial: { configuration: trial.configuration }, outcome: { censored: false } });
    }
  });

  test('sets no limit of its own unless the evaluator heeds it', () => {
    const limits = (givesUp) =>
      drain(createTuner('guided', { space: MIXED, budget: 5, seed: 1, bandRatio: 100, givesUp })).filter(
        ({ giveUpAt }) => giveUpAt < 1,
      );
    expect([limits(true).length > 0, limits(undefined)]).toEqual([true, []]);
  });
});

test('the feature map stretches the parameter that moves the features, on its log scale', () => {
  const map = new FeatureMap([integer('size', 1, 1000), integer('label', 1, 1000)]);
  const random = seededRandom(1);
  const gap = (a, b) => Math.hypot(...map.place(a).map((value, axis) => value - map.place(b)[axis]));
  const origin = { size: 10, label: 10 };
  const ratio = () => gap(origin, { ...origin, size: 100 }) / gap(origin, { ...origin, label: 100 });
  expect(ratio()).toBeCloseTo(1);
  for (let count = 0; count < 200; count++) {
    const [size, label] = [1, 2].map(() => Math.ceil(1000 * random()));
    map.observe({ size, label }, { 'data.count': size ** 2, 'data.constant': 3, 'flatzinc.variables': 7 * size });
  }
  // Size has half of the parameters' group and both of the others.
  expect(ratio()).toBeCloseTo(Math.sqrt(2.5 / 0.5), 1);
});

test("guided starts from what another tuner's run has shown", () => {
  const past = drive(createTuner('random', { space: MIXED, budget: 150, seed: 1 }), mixedOutcome).map((trial) => ({
    configuration: trial.configuration,
    outcome: mixedOutcome(trial),
  }));
  const trials = drain(createTuner('guided', { space: MIXED, budget: 30, seed: 2, past }));
  // Only 23..52 can succeed.
  expect(trials.filter(({ configuration: { n } }) => n >= 23 && n <= 52).length).toBeGreaterThan(26);
  expect(trials.filter(({ parent }) => parent !== undefined)).toEqual([]);
});
