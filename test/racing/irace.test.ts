import { mean, standardDeviation } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { createTuner, TESTS } from '../../src/racing/index.js';
import { Breeder } from '../../src/racing/irace/model.js';
import { countNewcomers, makePlan, minimumBudget } from '../../src/racing/irace/plan.js';
import { runRace } from '../../src/racing/irace/race.js';
import { resolveSettings } from '../../src/racing/settings.js';
import { seededRandom } from '../../src/support/random.js';
import { drain, drive, integer, keysOf, MIXED, mixedOutcome } from './drive.js';

const DEFAULTS = resolveSettings({});

describe('the plan', () => {
  test.each([
    [1, 2, 42, 166],
    [5, 4, 180, 83],
    [8, 5, 300, 66],
    [16, 6, 504, 55],
  ])("for %i parameters is irace's", (dimensions, iterations, least, entrants) => {
    const plan = makePlan(dimensions, 2000, DEFAULTS);
    const first = { iteration: 1, budget: Math.floor(2000 / iterations), elites: 0, oldSeeds: 0 };
    expect(plan).toEqual({ iterations, minSurvivors: iterations });
    expect(minimumBudget(plan, DEFAULTS)).toBe(least);
    expect(countNewcomers(first, plan, DEFAULTS)).toBe(entrants);
  });

  test('gives up iterations, and then survivors, on a small budget', () => {
    expect(makePlan(8, 100, DEFAULTS)).toEqual({ iterations: 2, minSurvivors: 5 });
    expect(makePlan(8, 20, DEFAULTS)).toEqual({ iterations: 1, minSurvivors: 2 });
  });
});

describe('a race', () => {
  /** Seeds 1 to `old` are old, and later ones new. Returns the survivors and how often each entrant ran. */
  function race({ elites = {}, newcomers, old = 0, budget = 1000, remaining = 1000, minSurvivors = 1 }) {
    const oldSeeds = Array.from({ length: old }, (_, index) => index + 1);
    const enter = (costs, seeds) =>
      Object.entries(costs).map(([name, cost]) => ({
        configuration: { name },
        cost,
        costs: new Map(seeds.map((seed) => [seed, cost(seed)])),
      }));
    const runs = {};
    let left = remaining;
    const schedule = runRace({
      elites: enter(elites, oldSeeds),
      newcomers: enter(newcomers, []),
      oldSeeds,
      seedAt: (step) => (step === 1 ? old + 1 : step <= old + 1 ? step - 1 : step),
      budget,
      remaining: () => left,
      minSurvivors,
      settings: DEFAULTS,
    });
    for (let next = schedule.next(); ; next = schedule.next()) {
      if (next.done) return { survivors: next.value.map(({ configuration }) => configuration.name), runs };
      for (const { entrant, seeds } of next.value) {
        for (const seed of seeds) {
          entrant.costs.set(seed, entrant.cost(seed));
          runs[entrant.configuration.name] = (runs[entrant.configuration.name] ?? 0) + 1;
          left--;
          if (entrant.cost(seed) === Infinity) break;
        }
      }
    }
  }
  const tied = { a: () => 0, b: () => 0, c: () => 0 };

  test('of tied configurations lasts seven steps', () => {
    expect(race({ newcomers: tied })).toEqual({ survivors: ['a', 'b', 'c'], runs: { a: 7, b: 7, c: 7 } });
  });

  test('eliminates at the fifth step, and not before', () => {
    const newcomers = { a: () => 2, b: () => 0, c: () => 1 };
    expect(race({ newcomers })).toEqual({ survivors: ['b'], runs: { a: 5, b: 5, c: 5 } });
  });

  test.each([[{ budget: 20 }], [{ remaining: 20 }]])('stops before a step that %o cannot pay for', (limit) => {
    expect(race({ newcomers: tied, ...limit }).runs).toEqual({ a: 6, b: 6, c: 6 });
  });

  test('keeps a beaten elite until it has passed its old seeds, which it does not repeat', () => {
    const newcomers = { a: () => 0, b: () => 2 };
    expect(race({ elites: { elite: () => 1 }, newcomers, old: 9 })).toEqual({
      survivors: ['a'],
      runs: { elite: 1, a: 10, b: 5 },
    });
  });

  test('drops even a protected elite at once when it is rejected', () => {
    const elites = { elite: (seed) => (seed > 6 ? Infinity : -1) };
    expect(race({ elites, newcomers: { a: () => 0 }, old: 6 })).toEqual({ survivors: ['a'], runs: { elite: 1, a: 7 } });
  });

  test('ranks survivors by their rank sums', () => {
    const newcomers = { a: (seed) => seed % 2, b: (seed) => (seed === 1 ? 0 : seed % 2), c: (seed) => seed % 2 };
    expect(race({ newcomers, minSurvivors: 3 }).survivors).toEqual(['b', 'a', 'c']);
  });
});

describe('the sampling model', () => {
  const children = (parameter, value, entry) => {
    const random = seededRandom(1);
    const breeder = new Breeder([parameter]);
    return Array.from({ length: 4000 }, () => breeder.child([entry], { x: value }, random).x);
  };
  const shareOf = (values, value) => values.filter((other) => other === value).length / values.length;

  test('centres integers on the parent', () => {
    const values = children(integer('x', 1, 100), 40, 0.05);
    expect(Math.abs(mean(values) - 40)).toBeLessThan(0.25);
    expect(Math.abs(standardDeviation(values) - 5)).toBeLessThan(0.25);
  });

  test('truncates at a bound, where clamping would pile children up', () => {
    // (pnorm(0.05) - pnorm(-0.05)) / pnorm(0.05) in R.
    expect(Math.abs(shareOf(children(integer('x', 1, 100), 1, 0.1), 1) - 0.0767)).toBeLessThan(0.015);
  });

  test('is symmetric in the logarithm on a log scale', () => {
    const values = children(integer('x', 1, 1_000_000, true), 1000, 0.1);
    expect(Math.abs(mean(values.map(Math.log10)) - 3)).toBeLessThan(0.04);
  });

  test('draws both neighbours of an ordinal level equally often', () => {
    const values = children({ kind: 'ordinal', name: 'x', values: ['a', 'b', 'c'] }, 'b', 1 / 3);
    expect(Math.abs(shareOf(values, 'a') - shareOf(values, 'c'))).toBeLessThan(0.04);
  });

  test('narrows round an elite, and widens again on a soft restart', () => {
    const breeder = new Breeder([integer('x', 1, 10), { kind: 'categorical', name: 'y', values: ['a', 'b'] }]);
    const narrow = (model) => breeder.narrow(model, { x: 1, y: 'b' }, 16, 0.5);
    const once = narrow(breeder.initialModel);
    const cap = Math.sqrt(0.2);
    expect(once.flat()).toEqual([0.45 / 4, 0.25 / (0.25 + cap), cap / (0.25 + cap)].map((x) => expect.closeTo(x, 9)));
    const [deviation, [a]] = breeder.widen(narrow(narrow(once)), 16);
    expect(deviation).toBeCloseTo(0.45 / 4, 9);
    expect(a).toBeGreaterThan(narrow(narrow(once))[1][0]);
  });
});

describe('iterated racing', () => {
  const space = { parameters: [integer('x', 1, 200), integer('y', 1, 200)] };
  const bowl = ({ configuration: { x, y }, seed }) => Math.hypot(x - 60, y - 150) + 5 * seededRandom(seed, x, y)();

  test.each(TESTS)('finds the bottom of a noisy bowl with %s', (name) => {
    const tuner = createTuner('irace', { space, budget: 1000, seed: 1, test: name });
    drive(tuner, bowl);
    const [{ x, y }] = tuner.elites();
    expect(Math.hypot(x - 60, y - 150)).toBeLessThan(4);
  });

  test('hands out the next seed before the first test without waiting for the others', () => {
    const tuner = createTuner('irace', { space, budget: 1000, seed: 1 });
    const [first, second, ...others] = drain(tuner);
    expect(new Set(keysOf(others)).size).toBe(53);
    expect(second.seed).toBe(first.seed);
    tuner.tell(first.id, { penalty: 0 });
    tuner.tell(second.id, { penalty: Infinity });
    expect(keysOf(drain(tuner))).toEqual(keysOf([first]));
  });

  test('a soft restart keeps children apart', () => {
    const distinct = (softRestart) =>
      new Set(keysOf(drive(createTuner('irace', { space, budget: 3000, seed: 1, softRestart }), bowl))).size;
    expect(distinct(true)).toBeGreaterThan(1.2 * distinct(false));
  });

  test('after the last allowed iteration the budget goes to the elites', () => {
    const tuner = createTuner('irace', { space, budget: 600, seed: 1, iterations: 1 });
    const keys = keysOf(drive(tuner, bowl));
    expect([keys.length, new Set(keys).size]).toEqual([600, 100]);
  });

  test.each([
    [{ firstTest: 2 }],
    [{ firstTest: 6, eachTest: 3 }],
    [{ elitistNewInstances: 0 }],
    [{ elitistNewInstances: 8 }],
    [{ elitistLimit: 0 }],
    [{ minSurvivors: 1 }],
  ])('spends every budget exactly with %o', (settings) => {
    for (let budget = 1; budget < 700; budget += 23) {
      const tuner = createTuner('irace', { space: MIXED, budget, seed: budget, ...settings });
      expect(drive(tuner, mixedOutcome, { jobs: 5 })).toHaveLength(budget);
    }
  });
});
