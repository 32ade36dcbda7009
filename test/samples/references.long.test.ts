// Amounts are not taken for references, and a window opens before it closes whatever its times are taken for.
import { expect, test } from 'vitest';
import { dice, range, studied } from './support.js';

const referring = ({ analysis }) => analysis.fields.filter(({ target }) => target).map(({ name }) => name);

test('counts that the model equates with sums are amounts, though they stay below a size', async () => {
  const model = `int: n; array[1..n] of int: quota; array[1..n, 1..n] of var 0..1: x;
    constraint forall(i in 1..n)(sum(j in 1..n)(x[i, j]) = quota[i]);`;
  const samples = [
    { n: 6, quota: [2, 5, 3, 1, 4, 4] },
    { n: 9, quota: [8, 2, 6, 3, 3, 5, 7, 4, 2] },
  ];
  expect(referring(await studied(model, samples))).toEqual([]);
});

test('a few factors that happen to be below a size are amounts', async () => {
  const model =
    'int: n; array[1..n] of int: rate; array[1..n] of var 0..9: x; solve maximize sum(i in 1..n)(rate[i] * x[i]);';
  const samples = [
    { n: 3, rate: [3, 1, 2] },
    { n: 6, rate: [2, 6, 1, 4, 5, 5] },
  ];
  expect(referring(await studied(model, samples))).toEqual([]);
});

test('a value that is compared with an index refers to its entity, however few members it names', async () => {
  const model = `int: n; int: vans; array[1..n] of int: van; array[1..vans] of int: room; array[1..n] of var bool: x;
    constraint forall(v in 1..vans, i in 1..n)(van[i] = v -> (x[i] -> room[v] > 50));`;
  const sample = { n: 5, vans: 9, van: [2, 4, 4, 3, 2], room: [70, 40, 90, 55, 20, 85, 35, 60, 45] };
  expect(referring(await studied(model, [sample]))).toEqual(['van']);
});

const USES = {
  ordered: 'opens[i] <= at[i] /\\ at[i] <= closes[i]',
  'a range': 'at[i] in opens[i]..closes[i]',
  'a range of indices': 'exists(t in opens[i]..closes[i])(busy[t])',
};
const WINDOWS = ['int', '0..day'].flatMap((domain) =>
  [false, true].flatMap((hasTariff) => Object.keys(USES).map((use) => ({ domain, hasTariff, use }))),
);

test.each(WINDOWS)(
  'windows of $domain, used as $use, with a tariff: $hasTariff',
  async ({ domain, hasTariff, use }) => {
    const model = `int: n; int: day; array[1..n] of ${domain}: opens; array[1..n] of int: pay; array[1..n] of ${domain}: closes;
    ${hasTariff ? 'array[0..day] of int: tariff;' : ''} array[1..n] of var 0..day: at; array[0..day] of var bool: busy;
    constraint forall(i in 1..n)(${USES[use]});`;
    const sample = (n, day, roll = dice(n)) => {
      const opens = range(n).map((at) => (at === 2 ? 0 : roll(0, day - 2)));
      const closes = opens.map((time) => Math.min(day - (n % 2), time + roll(1, 9)));
      const tariff = hasTariff ? range(day + 1).map(() => roll(100, 900)) : undefined;
      return { n, day, opens, pay: range(n).map(() => roll(100, 900)), closes, tariff };
    };
    const found = await studied(model, [sample(14, 24), sample(25, 36), sample(40, 48)]);
    if (use !== 'a range of indices') expect(referring(found)).toEqual([]);
    for (const seed of range(20)) {
      const { day, opens, closes } = found.data({ n: 5 + 3 * seed, day: 10 + ((seed * 7) % 60) }, { seed });
      for (const [at, time] of opens.entries()) expect(time >= 0 && time < closes[at] && closes[at] <= day).toBe(true);
    }
  },
);
