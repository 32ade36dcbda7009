import { describe, expect, test } from 'vitest';
import { createTuner, STRATEGIES } from '../../src/racing/index.js';
import { contains } from '../../src/racing/scale.js';
import { InputError } from '../../src/support/errors.js';
import { drain, drive, integer, keysOf, MIXED, mixedOutcome } from './drive.js';

const SMALL = { parameters: [integer('a', 1, 3), integer('b', 1, 2)] };
const NONE = { parameters: [integer('fixed', 3, 3)] };

describe.each(STRATEGIES)('%s', (strategy) => {
  const create = (options = {}) => createTuner(strategy, { space: MIXED, budget: 200, seed: 1, ...options });

  test.each([0, 1, 2, 11, 12, 37, 130, 250])('a budget of %i is spent exactly, on allowed configurations', (budget) => {
    const trials = drive(create({ budget }), mixedOutcome, { jobs: 3 });
    expect(trials.map(({ id }) => id)).toEqual(Array.from({ length: budget }, (_, index) => index + 1));
    for (const { configuration, seed } of trials) {
      expect(MIXED.parameters.every((parameter) => contains(parameter, configuration[parameter.name]))).toBe(true);
      expect(MIXED.isForbidden(configuration)).toBe(false);
      expect(Number.isInteger(seed) && seed > 0 && seed < 2 ** 31).toBe(true);
    }
  });

  test('an ask that returns nothing, and reading the elites, change nothing', () => {
    const run = (meddles) => {
      const tuner = create({ budget: 90 });
      const between = ({ isStarved }) => {
        if (meddles) tuner.elites();
        if (meddles && isStarved) expect(tuner.ask()).toBeUndefined();
      };
      const first = drive(tuner, mixedOutcome, { jobs: 9, between });
      tuner.extend(200);
      return [...first, ...drive(tuner, mixedOutcome, { jobs: 9, between })];
    };
    const trials = run(false);
    expect(trials).toHaveLength(200);
    expect(run(true)).toEqual(trials);
  });

  test('another seed gives other trials', () => {
    expect(create({ seed: 2 }).ask()).not.toEqual(create().ask());
  });

  test('the budget can be raised while trials are running, and never lowered', () => {
    const tuner = create({ budget: 50 });
    const trials = drive(tuner, (trial) => {
      tuner.extend(trial.id === 20 ? 160 : 10);
      return mixedOutcome(trial);
    });
    expect(trials).toHaveLength(160);
  });

  test.each([
    ['ties', 0],
    ['successes', -1],
    ['rejections', Infinity],
    ['rejections with the other sign', -Infinity],
  ])('it carries on through nothing but %s', (_, penalty) => {
    expect(drive(create(), () => penalty, { jobs: 2 })).toHaveLength(200);
  });

  test('it finishes when every configuration of a small space has been rejected', () => {
    const tuner = create({ space: SMALL });
    const keys = keysOf(drive(tuner, () => Infinity));
    expect([keys.length, new Set(keys).size]).toEqual([6, 6]);
    tuner.extend(1000);
    expect([tuner.ask(), tuner.elites()]).toEqual([undefined, []]);
  });

  test('it gets every instance from a small space whose configurations run out', () => {
    const given = new Map();
    const trials = drive(
      create({ space: SMALL, budget: 2000 }),
      (trial) => {
        const [key] = keysOf([trial]);
        given.set(key, (given.get(key) ?? 0) + 1);
        return given.get(key) > 8 ? Infinity : -1;
      },
      { jobs: 4 },
    );
    expect([...given.values()].filter((count) => count > 8)).toHaveLength(6);
    expect(trials.length).toBeLessThan(600);
  });

  test.each([[NONE], [{ parameters: [] }]])('it works with nothing to tune', (space) => {
    const tuner = create({ space });
    expect(drive(tuner, () => -1, { jobs: 4 })).toHaveLength(200);
    expect(tuner.elites()).toEqual([space === NONE ? { fixed: 3 } : {}]);
  });

  test('it keeps going when nearly everything is forbidden', () => {
    const parameters = ['a', 'b', 'c', 'd'].map((name) => integer(name, 1, 1000));
    const isForbidden = ({ a, b, c }) => a !== b || b !== c;
    const trials = drive(create({ space: { parameters, isForbidden } }), () => 0);
    expect(trials.filter(({ configuration }) => !isForbidden(configuration))).toHaveLength(200);
    expect(new Set(trials.map(({ configuration }) => configuration.a)).size).toBeGreaterThan(8);
  });

  test('a space that allows nothing is refused at creation', () => {
    expect(() => create({ space: { ...SMALL, isForbidden: () => true } })).toThrow(InputError);
  });

  test('initial configurations come first, without repeats and those that do not fit', () => {
    const initial = [{ a: 3, b: 1 }, { a: 9, b: 1 }, { a: 3, b: 1 }, { a: 1 }, { a: 2, b: 2, gone: 5 }];
    const [first, second] = drain(create({ space: SMALL, initial }));
    expect([first.configuration, second.configuration]).toEqual([
      { a: 3, b: 1 },
      { a: 2, b: 2 },
    ]);
  });

  test('the best elite is in the good region', () => {
    const tuner = create({ budget: 250 });
    drive(tuner, mixedOutcome);
    // Only 23..52 can succeed.
    expect(Math.abs(tuner.elites()[0].n - 37.5)).toBeLessThan(15);
  });

  test('an outcome for a trial that is not outstanding, or without a penalty, is refused', () => {
    const tuner = create();
    const { id } = tuner.ask();
    expect(() => tuner.tell(id, { penalty: Number.NaN })).toThrow('not a number');
    tuner.tell(id, { penalty: 0 });
    expect(() => tuner.tell(id, { penalty: 0 })).toThrow('not outstanding');
  });

  test.each([
    [{ budget: 1.5 }, 'budget must be'],
    [{ confidence: 95 }, 'confidence must be'],
    [{ test: 'anova' }, 'test must be'],
    [{ firstTest: 5, eachTest: 2 }, 'multiple of eachTest'],
  ])('the option %o is refused', (options, message) => {
    expect(() => create(options)).toThrow(message);
  });
});

describe.each(['irace', 'random'])('%s', (strategy) => {
  test.each([
    ['a large space', MIXED, mixedOutcome],
    ['a small space', SMALL, ({ configuration, seed }) => ((seed + configuration.a) % 90 === 0 ? Infinity : seed % 3)],
    ['a single configuration', NONE, ({ seed }) => (seed % 150 === 0 ? Infinity : -1)],
  ])('what is evaluated in %s does not depend on jobs or on the order of finishing', (_, space, evaluate) => {
    for (const seed of [1, 2, 3]) {
      const evaluated = (jobs) =>
        drive(createTuner(strategy, { space, budget: 400, seed }), evaluate, { jobs, order: jobs })
          .map((trial) => `${keysOf([trial])} ${trial.seed}`)
          .sort();
      for (const jobs of [2, 7, 64]) expect(evaluated(jobs)).toEqual(evaluated(1));
    }
  });
});

test('an unknown strategy gets a suggestion', () => {
  expect(() => createTuner('giuded', { space: SMALL, budget: 1, seed: 1 })).toThrow('Did you mean "guided"?');
});
