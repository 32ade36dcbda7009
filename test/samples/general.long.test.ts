// Each case plants a relation that has no special rule. Its own predicate judges the variations.
import { expect, test } from 'vitest';
import { Comparisons } from '../../src/instance/comparisons.js';
import { analyse } from '../../src/samples/analysis.js';
import { freedomOf } from '../../src/samples/variation/freedom.js';
import { vary } from '../../src/samples/variation/vary.js';
import { seededRandom, shuffled } from '../../src/support/random.js';
import { dice, isConnected, range, studied, sum } from './support.js';

/** Studies samples of an Essence problem, which are read much faster than MiniZinc's. */
function studiedEssence(model, samples) {
  const text = (value) => (Array.isArray(value) ? `[${value.map(text)}]` : value);
  const file = (sample) =>
    Object.entries(sample)
      .map(([name, value]) => `letting ${name} be ${text(value)}`)
      .join('\n');
  return studied(model, Object.fromEntries(samples.map((sample, at) => [`${at}.param`, file(sample)])));
}

const scalars = (...names) => names.map((name) => `given ${name} : int(1..)\n`).join('');
const over = (sizes, ...names) =>
  names
    .map((name) => `given ${name} : matrix indexed by [${sizes.map((size) => `int(1..${size})`)}] of int\n`)
    .join('');
const ANY = 'find x : bool\n';
const rolls = (count, roll, min, max) => range(count).map(() => roll(min, max));
const column = (table, at) => table.map((row) => row[at]);

const CASES = [
  {
    what: 'two lists over different entities keep one total',
    model: `${scalars('n', 'm')}${over(['n'], 'made')}${over(['m'], 'sold')}${ANY}`,
    sample(n, roll, m = roll(5, 9)) {
      const flows = range(n).map(() => rolls(m, roll, 10, 40));
      return { n, m, made: flows.map(sum), sold: range(m, 0).map((at) => sum(column(flows, at))) };
    },
    says: 'the sum of made = the sum of sold',
    holds: ({ made, sold }) => sum(made) === sum(sold) && [...made, ...sold].every((amount) => amount > 0),
    fresh: 'made',
  },
  {
    what: 'a rent stays a multiple of the weeks, counted with both ends',
    model: `${scalars('n')}${over(['n'], 'enters', 'leaves', 'rent')}${ANY}`,
    sample(n, roll) {
      const [enters, weeks] = [rolls(n, roll, 100, 140), rolls(n, roll, 1, 9)];
      return {
        n,
        enters,
        leaves: enters.map((week, at) => week + weeks[at] - 1),
        rent: weeks.map((own) => own * roll(200, 390)),
      };
    },
    says: 'rent is a multiple of leaves - enters + 1',
    holds: ({ enters, leaves, rent }) =>
      rent.every((own, at) => leaves[at] >= enters[at] && own % (leaves[at] - enters[at] + 1) === 0),
    fresh: 'rent',
  },
  {
    what: 'the parts of each row add up to its budget',
    model: `${scalars('n')}${over(['n'], 'staff', 'rooms', 'travel')}${scalars('grant')}${ANY}`,
    sample(n, roll, grant = 900 + 7 * n) {
      const [staff, travel] = [rolls(n, roll, 300, 600), rolls(n, roll, 50, 99)];
      return { n, staff, rooms: staff.map((own) => grant - own), travel, grant };
    },
    says: 'grant = staff + rooms',
    holds: ({ staff, rooms, grant }) => staff.every((own, at) => own + rooms[at] === grant),
    fresh: 'staff',
  },
  {
    what: 'tiles fit a floor and do not cover more than its area',
    model: `${scalars('n', 'across', 'along')}${over(['n'], 'wide', 'deep')}
find left : matrix indexed by [int(1..n)] of int(0..across)
find back : matrix indexed by [int(1..n)] of int(0..along)
such that forAll i : int(1..n) . left[i] + wide[i] <= across /\\ back[i] + deep[i] <= along`,
    sample(n, roll) {
      const [wide, deep] = [rolls(n, roll, 200, 590), rolls(n, roll, 200, 590)];
      const across = 700 + 30 * n;
      return { n, across, along: Math.ceil((1.1 * sum(wide.map((own, at) => own * deep[at]))) / across), wide, deep };
    },
    says: 'the sum of wide * deep <= across * along',
    holds: ({ across, along, wide, deep }) =>
      Math.max(...wide) <= across &&
      Math.max(...deep) <= along &&
      sum(wide.map((own, at) => own * deep[at])) <= across * along,
    fresh: 'wide',
  },
  {
    what: 'lessons fill the terms within their least and greatest load',
    model: `${scalars('n', 'terms', 'light', 'heavy')}${over(['n'], 'hours')}
find term : matrix indexed by [int(1..n)] of int(1..terms)
such that forAll t : int(1..terms) . (sum i : int(1..n) . hours[i] * toInt(term[i] = t)) <= heavy
such that forAll t : int(1..terms) . (sum i : int(1..n) . hours[i] * toInt(term[i] = t)) >= light`,
    sample(n, roll, terms = roll(3, 6)) {
      const hours = rolls(n, roll, 100, 190);
      const load = (share) => Math.round((share * sum(hours)) / terms);
      return { n, terms, light: load(0.7 + n / 300), heavy: load(1.1 + n / 300), hours };
    },
    says: 'terms * light <= the sum of hours',
    holds: ({ terms, light, heavy, hours }) => terms * light <= sum(hours) && sum(hours) <= terms * heavy,
  },
  {
    what: 'every row of a sparse table keeps its two entries',
    model: `${scalars('n', 'm')}${over(['n', 'm'], 'uses')}${ANY}`,
    sample: (n, roll, m = roll(6, 9)) => ({
      n,
      m,
      uses: range(n).map(() =>
        shuffled(
          seededRandom(roll(1, 1e6)),
          range(m).map((at) => (at <= 2 ? roll(40, 90) : 0)),
        ),
      ),
    }),
    sizes: (n) => ({ n, m: 3 + (n % 9) }),
    says: 'the number of entries in each row of uses = 2',
    holds: ({ uses }) => uses.every((row) => row.filter(Boolean).length === 2),
  },
  {
    what: 'the runs of a line and the gaps between them fit its length',
    model: `${scalars('n', 'length')}${over(['n', 12], 'runs')}find x : matrix indexed by [int(1..length)] of bool\n`,
    sample(n, roll, length = 60 + n) {
      const line = (runs = []) => {
        const run = roll(3, 19);
        return runs.length < 12 && sum(runs) + runs.length + run <= length ? line([...runs, run]) : runs;
      };
      return { n, length, runs: range(n).map(() => [...line(), ...range(12).fill(-1)].slice(0, 12)) };
    },
    sizes: (n) => ({ n, length: 40 + n }),
    says: 'the sum of each row of runs + the number of entries in each row of runs <= length + 1',
    holds: ({ length, runs }) =>
      runs.every((row) => sum(row.filter((run) => run > 0).map((run) => run + 1)) <= length + 1),
  },
  {
    what: 'counts add up to the ones of a square matrix',
    model: `${scalars('n')}${over(['n', 'n'], 'marked')}${over(['n'], 'quota')}${ANY}`,
    sample(n, roll) {
      const marked = range(n).map(() => range(n).map(() => Number(roll(1, 4) === 1)));
      const owners = rolls(sum(marked.flat()), roll, 1, n);
      return { n, marked, quota: range(n).map((row) => owners.filter((owner) => owner === row).length) };
    },
    says: 'the sum of quota = the sum of marked',
    holds: ({ marked, quota }) => sum(quota) === sum(marked.flat()),
  },
  {
    what: 'the links of a sparse matrix go on joining everyone',
    model: `${scalars('n')}${over(['n', 'n'], 'toll')}${ANY}`,
    sample(n, roll) {
      const toll = range(n).map(() => range(n).fill(0));
      for (const to of range(n - 1)) {
        const from = roll(0, to - 1);
        toll[from][to] = toll[to][from] = roll(100, 900);
      }
      return { n, toll };
    },
    says: 'the entries of toll connect all members',
    holds: ({ n, toll }) =>
      toll.every((row, i) => row.every((own, j) => own === toll[j][i])) &&
      isConnected(
        n,
        toll.flatMap((row, i) => row.flatMap((own, j) => (own > 0 ? [[i + 1, j + 1]] : []))),
      ),
  },
  {
    what: 'a bound that the samples compute by a formula keeps it',
    model: `${scalars('n', 'truck', 'trips')}${over(['n'], 'load')}${ANY}`,
    sample(n, roll, truck = roll(61, 79)) {
      const load = rolls(n, roll, 40, 60);
      return { n, truck, trips: Math.ceil(sum(load) / truck), load };
    },
    says: 'trips = the sum of load / truck, rounded up',
    holds: ({ truck, trips, load }) => trips === Math.ceil(sum(load) / truck),
    fresh: 'load',
  },
];

test.each(CASES)('$what', async ({ model, sample, sizes = (n) => ({ n }), says, holds, fresh }) => {
  const originals = [12, 17, 31, 44].map((n) => sample(n, dice(n)));
  const { summary, data } = await studiedEssence(model, originals);
  expect(summary).toContain(says);
  const known = new Set(originals.flatMap((original) => original[fresh] ?? []));
  const values = range(24).flatMap((seed) => {
    const asked = sizes(6 + ((seed * 13) % 50));
    const instance = data(asked, { seed });
    expect(instance).toMatchObject(asked);
    expect(holds(instance), JSON.stringify(instance)).toBe(true);
    return instance[fresh] ?? [];
  });
  // Freezing the data, or copying whole rows, would keep the rule too.
  if (fresh && known.size > 25)
    expect(values.filter((value) => !known.has(value)).length).toBeGreaterThan(0.1 * values.length);
});

test('independent data seldom gives a rule, whether there is one sample or several', async () => {
  const model = `${scalars('n', 'm', 'u', 'v')}${over(['n'], 'a', 'b', 'c', 'd')}${over(['m'], 'e', 'f')}${over(['n', 'm'], 'g')}${ANY}`;
  const noise = (roll, n = roll(8, 30), m = roll(4, 12)) => ({
    ...{ n, m, u: roll(100, 900), v: roll(100, 900) },
    ...{ a: rolls(n, roll, 40, 99), b: rolls(n, roll, 40, 160), c: rolls(n, roll, 50, 900), d: rolls(n, roll, 35, 70) },
    ...{ e: rolls(m, roll, 40, 300), f: rolls(m, roll, 40, 99), g: range(n).map(() => rolls(m, roll, 35, 120)) },
  });
  const { corpus } = await studiedEssence(
    model,
    range(36).map((seed) => noise(dice(seed))),
  );
  const wrong = range(12, 0).filter((trial) => {
    const samples = corpus.samples.slice(3 * trial, 3 * trial + 1 + (trial % 3));
    return analyse({ ...corpus, samples }).rules.some(({ minor, stage }) => !minor && stage === 'amounts');
  });
  expect(wrong.length).toBeLessThanOrEqual(1);
});

test('a total of kept data is not lost without a word when members go', async () => {
  const { model, sample } = CASES[0];
  const { analysis } = await studiedEssence(
    model,
    [12, 17, 31].map((n) => sample(n, dice(n))),
  );
  const [{ size }] = analysis.entities;
  const variation = {
    sample: analysis.samples[0],
    asked: new Map([[size, 5]]),
    firm: new Set(),
    change: 0.3,
    tightness: 1,
  };
  expect(vary(freedomOf(analysis, ['made', 'sold']), variation, seededRandom(1))).toMatch(
    /cannot be kept.*the sum of made/,
  );
});

test('ranks that the model orders stay ranks, also from one small sample', async () => {
  const model = `${scalars('n')}${over(['n', 'n'], 'place')}find x : int(1..n)\nsuch that place[1, x] < place[2, x]`;
  const place = range(5).map((seed) => shuffled(seededRandom(seed), range(5)));
  const { data } = await studiedEssence(model, [{ n: 5, place }]);
  for (const n of [3, 8, 13])
    for (const row of data({ n }, { seed: n }).place) expect(row.toSorted((a, b) => a - b)).toEqual(range(n));
});

test('weights under a capacity are not taken for the sides of squares', async () => {
  const model = `${scalars('n', 'room')}${over(['n'], 'mass')}find on : matrix indexed by [int(1..n)] of bool
such that (sum i : int(1..n) . mass[i] * toInt(on[i])) <= room`;
  const samples = [9, 14].map((n, _, __, mass = rolls(n, dice(n), 100, 400)) => ({
    n,
    room: Math.ceil(1.02 * Math.hypot(...mass)),
    mass,
  }));
  expect((await studiedEssence(model, samples)).summary).not.toContain('mass * mass');
});

test('a rule that others imply is left out', async () => {
  const sample = (n, roll = dice(n)) => {
    const low = rolls(n, roll, 100, 500);
    const middle = low.map((own) => own + roll(0, 400));
    return { n, low, middle, high: middle.map((own) => own + roll(0, 400)) };
  };
  const { analysis } = await studiedEssence(
    `${scalars('n')}${over(['n'], 'low', 'middle', 'high')}${ANY}`,
    [40, 50, 60].map((n) => sample(n)),
  );
  const orders = analysis.rules.map(({ text }) => text.replace(/ \+ \d+ <=/, ' <='));
  expect(orders).toEqual(expect.arrayContaining(['low <= middle', 'middle <= high']));
  expect(orders).not.toContain('low <= high');
});

test('a size that the model divides stays a multiple, unless the user sets it', async () => {
  const model = `${scalars('players', 'side')}${over(['players'], 'skill')}find team : matrix indexed by [int(1..players)] of int(1..players / side)\n`;
  const samples = [21, 35, 56].map((players) => ({ players, side: 7, skill: rolls(players, dice(players), 100, 900) }));
  const { analysis, data } = await studiedEssence(model, samples);
  const [players] = analysis.entities;
  const instance = analysis.samples[0].copy();
  instance.set(players.size, [30]);
  const resize = (entity, size) => instance.set(entity.size, [size]);
  for (const rule of analysis.rules)
    rule.fitSizes?.({ sample: analysis.samples[0], instance, isMovable: () => true, resize });
  expect(instance.scalar(players.size)).toBe(28);
  expect(data({ players: 30, side: 7 })).toMatchObject({ players: 30, side: 7 });
});

test('comparisons are followed through variables, definitions and predicates, and keep their direction', async () => {
  const model = `int: n; int: room; int: floor; int: day; array[1..n] of int: mass; array[1..n] of int: takes; array[1..n] of int: gain;
    set of int: Time = 0..day; array[1..n] of var Time: start; array[1..n] of var 0..1: on; var int: held = sum(i in 1..n)(mass[i] * on[i]);
    predicate ends(var int: from, int: length, var int: by) = from + length <= by;
    constraint held <= room /\\ sum(i in 1..n)(gain[i] * on[i]) >= floor;
    constraint forall(i in 2..n)(ends(start[i - 1], takes[i], start[i]));`;
  const { analysis } = await studied(model, [
    { n: 2, room: 9, floor: 3, day: 20, mass: [4, 7], takes: [5, 6], gain: [8, 3] },
  ]);
  const comparisons = new Comparisons(analysis);
  const fields = analysis.fields.filter(({ name, hidden }) => !hidden && name !== 'n');
  const below = fields.flatMap((one) =>
    fields
      .filter((other) => other !== one && comparisons.isBelow(one, other))
      .map((other) => `${one.name} ${other.name}`),
  );
  expect(below.toSorted()).toEqual(['floor gain', 'mass room', 'takes day']);
});
