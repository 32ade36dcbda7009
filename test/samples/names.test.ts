import { expect, test } from 'vitest';
import * as names from '../../src/instance/names.js';
import { dice, range, studied } from './support.js';

test.each([
  [
    (name) => names.suggests(name, 'minimum'),
    'min_gap minGap RACK_MIN tmin mindist minimumLoad min2',
    'minutes terminals incoming admin mine',
  ],
  [
    names.suggestsCapacity,
    'cap capacities vehicleCapacity rcap maxcap Q weight_limit box.capacity supplies',
    'lower_limit min_capacity captain capital escape unavailable delimiter',
  ],
  [
    names.suggestsCount,
    'n nJobs NShips nb_days numcities nnodes binSize no_links',
    'country name nonZero not_fixed numeral',
  ],
  [
    names.suggestsDuration,
    'p dur opDur maxlen setupTimes traveltime',
    'start_time releaseTime processor endurance lifetimer',
  ],
  [(name) => names.suggests(name, 'endpoint'), 'depot startNode sinks', 'resources restart carroot'],
  [(name) => names.suggests(name, 'first'), 'first_leg offsets', 'firstly'],
  [
    names.suggestsTimeSpan,
    'H t_max maxT maxtime TIMESTEPS n_periods deadLineDay MaxDay',
    'horizontal setup_time max_timer',
  ],
])('guess %# goes by whole words', (guess, accepted, refused) => {
  expect(`${accepted} ${refused}`.split(' ').filter((name) => guess(name))).toEqual(accepted.split(' '));
});

test('a minimum is paired only with its own maximum', () => {
  expect(names.suggestsMinAndMax('terminalsMin', 'terminalsMax')).toBe(true);
  expect(names.suggestsMinAndMax('min_work', 'max_rest')).toBe(false);
  expect(names.suggestsMinAndMax('n', 'N')).toBe(false);
});

test('a capacity in minutes is a limit, and a lower limit is none', async () => {
  const roll = dice(1);
  const { analysis } = await studied(
    `int: n; int: budget_minutes; int: lower_limit; array[1..n] of int: cost; array[1..n] of var 0..1: x;
     constraint sum(i in 1..n)(cost[i] * x[i]) <= budget_minutes; constraint sum(x) >= lower_limit;`,
    [12, 20].map((n) => ({ n, budget_minutes: 31 * n + 5, lower_limit: 7, cost: range(n).map(() => roll(20, 90)) })),
  );
  expect(analysis.limits.map(({ field, kind }) => [field.name, kind])).toEqual([['budget_minutes', 'total']]);
});
