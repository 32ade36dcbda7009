// Each case plants relations in random samples. Its own predicate, not the analysis, judges the variations.
import { expect, test } from 'vitest';
import { seededRandom, shuffled } from '../../src/support/random.js';
import { dice, isAcyclic, isConnected, plain, range, sorted, studied, sum } from './support.js';

const mixed = (roll, items) => shuffled(seededRandom(roll(1, 1e6)), items);
const lists = (...names) => names.map((name) => `array[1..n] of int: ${name};`).join(' ');

/** Jobs of two to five operations, each a chain. */
function chains(n, roll) {
  const job = range(n).flatMap((own) => range(roll(2, 5)).map(() => own));
  const arcs = range(job.length - 1).flatMap((at) => (job[at - 1] === job[at] ? [[at, at + 1]] : []));
  return { n, ops: job.length, m: arcs.length, job, length: job.map(() => roll(100, 900)), arcs };
}
const CHAINS =
  'int: n; int: ops; int: m; array[1..ops] of int: length; array[1..ops] of var 0..9999: start; array[1..m, 1..2] of int: arcs; constraint forall(a in 1..m)(start[arcs[a, 1]] < start[arcs[a, 2]]);';

/** Routes of two to five legs, each on another of the tracks. */
function routes(n, roll) {
  const all = range(n).map(() =>
    mixed(roll, range(8))
      .slice(0, roll(2, 5))
      .map((track) => [track, roll(10, 90)]),
  );
  const [track, time] = [0, 1].map((column) => all.flat().map((leg) => leg[column]));
  const route = all.flatMap((own, at) => own.map(() => at + 1));
  return { n, tracks: 8, legs: route.length, track, time, route, ...byRoute(route, time) };
}
function byRoute(route, time) {
  const numbers = [...new Set(route)];
  return {
    first: numbers.map((own) => route.indexOf(own) + 1),
    last: numbers.map((own) => route.lastIndexOf(own) + 1),
    total: numbers.map((own) => sum(time.filter((_, at) => route[at] === own))),
    offset: route.map((own, at) => sum(time.slice(route.indexOf(own), at))),
    place: route.map((own, at) => at - route.indexOf(own) + 1),
  };
}

const CASES = [
  {
    what: 'a route is cloned with its legs, and its ends, totals and offsets follow them',
    model: `int: n; int: tracks; int: legs; array[1..legs] of 1..tracks: track; array[1..legs] of 1..n: route;
      array[1..legs] of int: time; array[1..legs] of int: offset; array[1..legs] of int: place;
      array[1..n] of 1..legs: first; array[1..n] of 1..legs: last; array[1..n] of int: total;`,
    sample: routes,
    says: ['each of n owns a run of legs', 'total is the sum of time', 'offset is the running total of time'],
    holds: (d) =>
      String(d.route) === String(sorted(d.route)) &&
      new Set(d.route.map((own, at) => `${own} ${d.track[at]}`)).size === d.legs &&
      Object.entries(byRoute(d.route, d.time)).every(([name, values]) => String(d[name]) === String(values)),
  },
  {
    what: 'runs that only their two ends mark stay side by side',
    model:
      'int: n; int: legs; array[1..legs] of int: time; array[1..n] of 1..legs: first; array[1..n] of 1..legs: last;',
    sample: (size, roll) => (({ n, legs, time, first, last }) => ({ n, legs, time, first, last }))(routes(size, roll)),
    says: ['each of n owns a run of legs'],
    holds: ({ legs, first, last }) =>
      last.at(-1) === legs && first.every((own, at) => own === (last[at - 1] ?? 0) + 1 && own < last[at]),
  },
  {
    what: 'shifts do not overlap',
    model: `int: n; ${lists('opens', 'closes')}`,
    sample(n, roll) {
      const opens = range(n).map((at) => 100 * at + roll(0, 30));
      return { n, opens, closes: opens.map((time) => time + roll(20, 65)) };
    },
    sizes: (n) => ({ n: Math.min(n, 30) }),
    says: ['closes + 1 <= the next opens'],
    holds: ({ opens, closes }) => opens.every((time, at) => time < closes[at] && !(time < closes[at - 1])),
  },
  {
    what: 'a job is dropped or cloned with its operations and their chain',
    model: `${CHAINS} array[1..ops] of 1..n: job;`,
    sample: chains,
    says: ['stays within each job', 'each of n owns a run of ops', 'each of n owns a run of m'],
    holds: ({ n, job, arcs }) =>
      new Set(job).size === n &&
      String(arcs) === String(range(job.length - 1).flatMap((at) => (job[at - 1] === job[at] ? [at, at + 1] : []))),
  },
  {
    what: 'edges stay within groups that are not listed in order',
    model: `int: n; ${lists('site')} int: m; array[1..m, 1..2] of 1..n: link;`,
    sample(n, roll) {
      const site = range(n).map((at) => 100 * (1 + (at % 3)));
      return {
        n,
        site,
        ...((link) => ({ m: link.length, link }))(
          range(n - 3, 4).map((to) => [to - 3 * roll(1, Math.floor((to - 1) / 3)), to]),
        ),
      };
    },
    sizes: (n) => ({ n: n + 6 }),
    says: ['stays within each site'],
    holds: ({ site, link }) =>
      link.length > 0 && link.every(([from, to]) => from !== to && site[from - 1] === site[to - 1]),
  },
  {
    what: 'a capacity in a record follows the field that the model packs',
    model: `include "bin_packing.mzn"; record(int: vans, int: room, array[int] of record(int: x, int: load): stops): day;
      array[index_set(day.stops)] of var 1..day.vans: van; constraint bin_packing(day.room, van, [s.load | s in day.stops]);`,
    sample(n, roll) {
      const stops = range(n).map(() => ({ x: roll(20, 60), load: roll(20, 60) }));
      const vans = Math.floor(n / 4);
      return { day: { vans, room: Math.ceil((1.3 * sum(stops.map(({ load }) => load))) / vans), stops } };
    },
    sizes: () => ({}),
    says: ['day.room follows the sum of day.stops.load over day.vans'],
    holds: ({ day }) => day.vans * day.room >= sum(day.stops.map(({ load }) => load)),
  },
  {
    what: 'no course is paired with one period twice',
    model:
      'int: n; int: periods; int: m; array[1..m, 1..2] of int: avoid; array[1..n] of var 1..periods: when; constraint forall(i in 1..m)(when[avoid[i, 1]] != avoid[i, 2]);',
    sample(n, roll) {
      const avoid = range(n).flatMap((course) =>
        mixed(roll, range(6))
          .slice(0, roll(1, 4))
          .map((period) => [course, period]),
      );
      return { n, periods: 6, m: avoid.length, avoid };
    },
    says: ['no two rows agree'],
    holds: ({ avoid, n, periods }) =>
      new Set(avoid.map(String)).size === avoid.length &&
      avoid.every(([course, period]) => course <= n && period <= periods),
  },
  {
    what: 'windows hold their durations within a horizon',
    model: `int: n; int: horizon; ${lists('release', 'length', 'due')} array[1..n] of var 0..horizon: start;`,
    sample(n, roll) {
      const [release, length] = [range(n).map(() => roll(0, 8 * n)), range(n).map(() => roll(1, 9))];
      return {
        n,
        horizon: 8 * n + 14,
        release,
        length,
        due: release.map((time, at) => time + length[at] + roll(0, 5)),
      };
    },
    says: ['release + length <= due', 'horizon follows'],
    holds: (d) =>
      d.due.every(
        (due, at) => d.length[at] >= 1 && d.release[at] >= 0 && d.release[at] + d.length[at] <= due && due <= d.horizon,
      ),
  },
  {
    what: 'distances stay a metric, and the depot stays first',
    model: `int: n; int: capacity; ${lists('demand')} array[1..n, 1..n] of int: distance;`,
    sample(n, roll) {
      const points = range(n).map((at) => [7 * at + roll(0, 5), roll(0, 90)]);
      const distance = points.map(([x, y]) => points.map(([u, v]) => Math.abs(x - u) + Math.abs(y - v)));
      return { n, capacity: 45, demand: range(n).map((at) => (at === 1 ? 0 : roll(1, 40))), distance };
    },
    says: ['distance is symmetric', 'zero diagonal', 'triangle inequality', 'a special first member'],
    holds: ({ distance: d, demand, capacity }) =>
      demand.every((own, at) => (at === 0 ? own === 0 : own > 0 && own <= capacity)) &&
      d.every((row, i) =>
        row.every(
          (own, j) => own === d[j][i] && (own === 0) === (i === j) && row.every((leg, k) => own <= leg + d[k][j]),
        ),
      ),
  },
  {
    what: 'an edge list stays simple and connected, and its incidence matrix agrees',
    model:
      'int: n; int: m; array[1..m, 1..2] of int: edge; array[1..n, 1..m] of bool: touches; array[1..n] of int: degree;',
    sample(n, roll) {
      const all = [
        ...range(n - 1, 2).map((to) => [roll(1, to - 1), to]),
        ...range(n).map(() => sorted([roll(1, n), roll(1, n)])),
      ];
      const edge = [...new Map(all.filter(([a, b]) => a !== b).map((pair) => [String(pair), pair])).values()];
      const touches = range(n).map((node) => edge.map((ends) => ends.includes(node)));
      return { n, m: edge.length, edge, touches, degree: touches.map((row) => sum(row.map(Number))) };
    },
    says: ['touches follows from', 'is connected', 'has no edge twice'],
    holds: ({ n, edge, touches, degree }) =>
      isConnected(n, edge) &&
      new Set(edge.map(String)).size === edge.length &&
      edge.every(([a, b]) => a >= 1 && a < b && b <= n) &&
      touches.every(
        (row, node) =>
          row.every((flag, at) => flag === edge[at].includes(node + 1)) && degree[node] === sum(row.map(Number)),
      ),
  },
  {
    what: 'successors have no cycle whatever their numbering, and predecessors mirror them',
    model: 'int: n; array[1..n] of set of int: after; array[1..n] of set of int: before;',
    sample(n, roll) {
      const order = mixed(roll, range(n));
      const arcs = order.flatMap((from, at) =>
        order.slice(at + 1).flatMap((to) => (roll(1, n) <= 4 ? [[from, to]] : [])),
      );
      const ends = (end) =>
        range(n).map((node) => new Set(arcs.filter((arc) => arc[end] === node).map((arc) => arc[1 - end])));
      return { n, after: ends(0), before: ends(1) };
    },
    says: ['has no cycle', 'follows from'],
    holds: ({ n, after, before }) =>
      isAcyclic(
        n,
        after.flatMap((set, at) => set.map((to) => [at + 1, to])),
      ) && range(n).every((a) => range(n).every((b) => after[a - 1].includes(b) === before[b - 1].includes(a))),
  },
  {
    what: 'parents make one tree, and a tour visits everyone',
    model: `int: n; ${lists('parent', 'next')}`,
    sample(n, roll) {
      const [tree, tour] = [mixed(roll, range(n)), mixed(roll, range(n))];
      const parent = range(n).map((node) =>
        tree[0] === node ? 0 : tree[roll(Math.max(0, tree.indexOf(node) - 3), tree.indexOf(node) - 1)],
      );
      return { n, parent, next: range(n).map((node) => tour[(tour.indexOf(node) + 1) % n]) };
    },
    says: ['parent has no cycle', 'next is a permutation', 'next is connected'],
    holds: ({ n, parent, next }) =>
      isAcyclic(
        n,
        parent.map((to, at) => [at + 1, to]),
      ) &&
      parent.filter((to) => to === 0).length === 1 &&
      parent.every((to) => to <= n) &&
      String(sorted(next)) === String(range(n)) &&
      isConnected(
        n,
        next.map((to, at) => [at + 1, to]),
      ),
  },
  {
    what: 'each job of a shop visits each machine once',
    model: 'int: n; int: m; array[1..n, 1..m] of int: machine; array[1..n, 1..m] of int: time;',
    sample: (n, roll, m = n >> 1) => ({
      n,
      m,
      machine: range(n).map(() => mixed(roll, range(m, 0))),
      time: range(n).map(() => range(m).map(() => roll(20, 99))),
    }),
    sizes: (n) => ({ n, m: 2 + (n % 7) }),
    says: ['each row of machine is a permutation'],
    holds: ({ m, machine, time }) =>
      machine.every((row) => String(sorted(row)) === String(range(m, 0))) &&
      time.flat().every((own) => own >= 20 && own <= 99),
  },
  {
    what: 'teams partition the people, and quotas add up to them',
    model:
      'int: n; int: teams; array[1..teams] of set of 1..n: team; array[1..teams] of int: quota; array[1..n] of int: age;',
    sample(n, roll, teams = 3 + (n % 4)) {
      const [owners, wishes] = [0, 0].map(() =>
        mixed(
          roll,
          range(n).map((at) => (at <= teams ? at : roll(1, teams))),
        ),
      );
      const of = (all, team) => range(n).filter((person) => all[person - 1] === team);
      return {
        n,
        teams,
        team: range(teams).map((team) => new Set(of(owners, team))),
        quota: range(teams).map((team) => of(wishes, team).length),
        age: range(n).map(() => roll(60, 99)),
      };
    },
    sizes: (n) => ({ n, teams: 2 + (n % 3) }),
    says: ['team is a partition', 'quota adds up to n'],
    holds: ({ n, team, quota }) =>
      String(sorted(team.flat())) === String(range(n)) &&
      team.every((set) => set.length > 0) &&
      sum(quota) === n &&
      quota.every((own) => own >= 1),
  },
  {
    what: 'a ragged list follows its counts and offsets',
    model: `int: n; ${lists('count', 'offset')} array[1..sum(count)] of int: entry; int: worth;`,
    sample(n, roll) {
      const count = range(n).map(() => roll(1, 5));
      const entry = range(sum(count)).map(() => roll(200, 900));
      return { n, count, offset: count.map((_, at) => sum(count.slice(0, at))), entry, worth: sum(entry) };
    },
    says: ['owns a run', 'offset is the running total of count', 'worth is the sum of entry'],
    holds: ({ count, offset, entry, worth }) =>
      entry.length === sum(count) && offset.every((own, at) => own === sum(count.slice(0, at))) && worth === sum(entry),
  },
  {
    what: 'deliveries mirror pick-ups in one array, and times between places follow the places',
    model:
      'int: n; int: sites; array[1..2 * n] of int: load; array[1..2 * n] of 1..sites: site; array[1..2 * n, 1..2 * n] of int: time;',
    sample(n, roll) {
      const [picked, site, xs] = [
        range(n).map(() => roll(1, 9)),
        range(2 * n).map((at) => (at <= 5 ? at : roll(1, 5))),
        range(5).map((at) => 10 * at + roll(0, 8)),
      ];
      return {
        n,
        sites: 5,
        load: [...picked, ...picked.map((load) => -load)],
        site,
        time: site.map((a) => site.map((b) => Math.abs(xs[a - 1] - xs[b - 1]))),
      };
    },
    says: ['load[part 2] = -1 * load[part 1]'],
    holds: ({ n, load, site, time }) =>
      range(n, 0).every((at) => load[at] > 0 && load[n + at] === -load[at]) &&
      site.every((a, i) => site.every((b, j) => (a === b) === (time[i][j] === 0))),
  },
  {
    what: 'a capacity keeps its share of the total weight',
    model: `int: n; int: capacity; ${lists('weight')} array[1..n] of var bool: x; constraint sum(i in 1..n)(weight[i] * x[i]) <= capacity;`,
    sample(n, roll) {
      const weight = range(n).map(() => roll(30, 60));
      return { n, capacity: Math.round(sum(weight) / 2), weight };
    },
    says: ['capacity follows the sum of weight'],
    holds: ({ capacity, weight }) => Math.abs(capacity / sum(weight) - 0.5) < 0.02,
  },
];

test.each(CASES)('$what', async ({ model, sample, sizes = (n) => ({ n }), says, holds }) => {
  const originals = [12, 17, 31].map((n) => sample(n, dice(n)));
  const { summary, data } = await studied(model, originals);
  for (const said of says) expect(summary).toContain(said);
  for (const [at, original] of originals.entries()) {
    expect(holds(plain(original))).toBe(true);
    expect(data({}, { change: 0, sample: at })).toEqual(plain(original));
  }
  for (const seed of range(40)) {
    const asked = sizes(4 + ((seed * 13) % 60));
    const instance = data(asked, { seed });
    expect(instance).toMatchObject(asked);
    expect(holds(instance), JSON.stringify(instance)).toBe(true);
  }
});

test('independent columns give no rule, and one sample that breaks a rule ends it', async () => {
  const noise = (n, roll = dice(n)) => ({
    n,
    a: range(n).map(() => roll(50, 400)),
    b: range(n).map(() => roll(50, 400)),
    c: range(n).map(() => range(n).map(() => roll(100, 900))),
  });
  const model = `int: n; ${lists('a', 'b')} array[1..n, 1..n] of int: c;`;
  expect(
    (
      await studied(
        model,
        [9, 14, 20].map((n) => noise(n)),
      )
    ).summary,
  ).not.toContain('In every sample');
  const ordered = (n) => ({ ...noise(n), a: sorted(noise(n).a) });
  expect((await studied(model, [ordered(9), ordered(14)])).summary).toContain('a is sorted');
  expect((await studied(model, [ordered(9), ordered(14), noise(20)])).summary).not.toContain('sorted');
});

test('tightness divides a capacity, which never falls below the heaviest item', async () => {
  const { model, sample } = CASES.at(-1);
  const original = sample(20, dice(1));
  const { data } = await studied(model, [original]);
  expect(data({}, { change: 0, tightness: 2 }).capacity).toBe(Math.ceil(original.capacity / 2));
  expect(data({}, { change: 0, tightness: 100 }).capacity).toBe(Math.max(...original.weight));
});

test('members are spliced in from the other samples', async () => {
  // In the first sample `a` and `b` are close, and so they are in any mixture of its members.
  const column = (n, values) => range(n).map((at) => values[at % values.length]);
  const model = `int: n; ${lists('a', 'b')}`;
  const { data } = await studied(
    model,
    [
      { n: 30, a: range(30).map((at) => 100 + 13 * at), b: range(30).map((at) => 100 + 13 * at + (at % 5)) },
      { n: 8, a: column(8, [470]), b: column(8, [130]) },
    ].map((own, at) =>
      at === 0
        ? { ...own, a: own.a.toSpliced(3, 2, own.a[4], own.a[3]), b: own.b.toSpliced(3, 2, own.b[4], own.b[3]) }
        : own,
    ),
  );
  const rows = range(10).flatMap((seed) => {
    const { a, b } = data({}, { seed, sample: 0, change: 0.6 });
    return a.map((own, at) => `${own} ${b[at]}`);
  });
  expect(rows).toContain('470 130');
});

test('an edge list that is sorted by its tails is sorted again row by row', async () => {
  const roll = dice(3);
  const rows = range(20).flatMap((tail) =>
    [1, roll(2, 5), roll(6, 9)].map((gap) => [tail, tail + gap, roll(100, 999)]),
  );
  const [tail, head, weight] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
  const model =
    'int: n; int: m; array[1..m] of 1..n: tail; array[1..m] of 1..n: head; array[1..m] of int: weight; array[1..n] of var bool: x;';
  const { analysis } = await studied(model, [{ n: 37, m: rows.length, tail, head, weight }]);
  const columns = ['tail', 'head', 'weight'].map((name) => analysis.fields.find((field) => field.name === name));
  const instance = analysis.samples[0].copy();
  for (const field of columns) instance.set(field, instance.cells(field).toReversed());
  analysis.rules.find(({ text }) => text === 'tail is sorted').mend(instance, seededRandom(1));
  const mended = rows.map((_, row) => columns.map((field) => instance.cells(field)[row]));
  expect(mended).toEqual(rows.toReversed().sort(([a], [b]) => a - b));
});
