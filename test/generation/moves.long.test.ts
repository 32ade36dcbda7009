// One contract for every kind of source. The referee reads the text of each candidate, and knows nothing of its source.
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openGenerator } from '../../src/generation/index.js';
import { loadProblem } from '../../src/targets/index.js';
import { dice, range, sum } from '../samples/support.js';
import { scratch } from '../support/scratch.js';
import { historyOf, LIMITS } from './support.js';

const PROBLEM = `int: jobs; int: links; int: total; int: crew;
  array[1..jobs] of 1..40: opens; array[1..jobs] of 1..90: closes; array[1..jobs] of 1..50: work;
  array[1..links, 1..2] of 1..jobs: link;
  array[1..jobs] of var 0..90: start;
  constraint forall(j in 1..jobs)(start[j] >= opens[j] /\\ start[j] <= closes[j]);
  solve minimize sum(l in 1..links)(start[link[l, 2]] - start[link[l, 1]]) + total * crew + sum(work);`;

const ESSENCE = `given jobs : int(2..40) given links : int(0..60) given crew : int(1..9)
  find opens : matrix indexed by [int(1..jobs)] of int(1..40)
  find closes : function (total) int(1..jobs) --> int(1..90)
  find work : sequence (size jobs) of int(1..50)
  find link : set (size links) of (int(1..jobs), int(1..jobs))
  find total : int(0..2000)
  such that forAll j : int(1..jobs) . opens[j] < closes(j), forAll (a, b) in link . a < b,
    total = sum (_, w) in work . w`;

const MINIZINC = `2..40: jobs; 0..60: links; 1..9: crew;
  array[1..jobs] of var 1..40: opens; array[1..jobs] of var 1..90: closes; array[1..jobs] of var 1..50: work;
  array[1..links, 1..2] of var 1..jobs: link;
  var 0..2000: total;
  constraint forall(j in 1..jobs)(opens[j] < closes[j]) /\\ forall(l in 1..links)(link[l, 1] < link[l, 2]);
  constraint forall(k, l in 1..links where k < l)(link[k, 1] != link[l, 1] \\/ link[k, 2] != link[l, 2]);
  constraint total = sum(work);`;

function sample(jobs, links) {
  const roll = dice(jobs);
  const opens = range(jobs).map(() => roll(1, 40));
  const work = range(jobs).map(() => roll(1, 50));
  const pairs = new Map();
  while (pairs.size < links) {
    const [a, b] = [roll(1, jobs), roll(1, jobs)];
    if (a < b) pairs.set(`${a} ${b}`, [a, b]);
  }
  const closes = opens.map((first) => first + roll(1, 50));
  return JSON.stringify({
    jobs,
    links,
    total: sum(work),
    crew: roll(1, 9),
    opens,
    closes,
    work,
    link: [...pairs.values()],
  });
}

const SIZES = { jobs: 16, links: 9, crew: 3 };
const SOURCES = {
  'an Essence generator': { files: { 'g.essence': ESSENCE }, path: 'g.essence', configuration: SIZES },
  'a MiniZinc generator': { files: { 'g.mzn': MINIZINC }, path: 'g.mzn', configuration: SIZES },
  samples: {
    files: { 'data/a.json': sample(14, 8), 'data/b.json': sample(21, 13), 'data/c.json': sample(30, 16) },
    configuration: { sample: 'b.json', jobs: 16, links: 9, change: 0.3 },
  },
};

function assertValid({ jobs, links, total, opens, closes, work, link }) {
  expect([opens.length, closes.length, work.length, link.length]).toEqual([jobs, jobs, jobs, links]);
  expect(opens.every((first, job) => first >= 1 && first <= 40 && first < closes[job] && closes[job] <= 90)).toBe(true);
  expect(work.every((amount) => amount >= 1 && amount <= 50)).toBe(true);
  expect(link.every(([a, b]) => a >= 1 && a < b && b <= jobs)).toBe(true);
  expect([total, new Set(link.map(String)).size]).toEqual([sum(work), links]);
}

const rowsOf = ({ opens, closes, work }) => opens.map((first, job) => `${first} ${closes[job]} ${work[job]}`);
const linksOf = ({ link }) => link.map(String).sort();
const someJobs = fc.uniqueArray(fc.nat(SIZES.jobs - 1), { minLength: 1, maxLength: 5 });

describe.each(Object.entries(SOURCES))('the moves of %s', (_, { files, path = '', configuration }) => {
  let [source, removeFolder] = [];
  beforeAll(async () => {
    const folder = scratch({ 'p.mzn': PROBLEM, ...files }, undefined, (remove) => (removeFolder = remove));
    source = await openGenerator({
      path: join(folder, path),
      ...(!path && { samples: { from: [join(folder, 'data')], probes: false } }),
      problem: await loadProblem(join(folder, 'p.mzn')),
      format: 'json',
      limits: LIMITS,
    });
  });
  afterAll(() => source.close().then(removeFolder));

  /** Every candidate is valid, and its source knows it again as the instance that its text holds. */
  async function read(candidate, asked = configuration) {
    expect(candidate.reason ?? candidate.status).toBe('generated');
    const data = JSON.parse(candidate.text);
    assertValid(data);
    const origin = { configuration: candidate.movedTo ?? asked, choices: candidate.choices };
    const { entities, fields } = await source.outline(origin);
    expect(entities).toContainEqual({ name: 'jobs', size: data.jobs });
    const field = (wanted) => fields.find(({ name }) => name === wanted);
    expect(field('work')).toMatchObject({ over: ['jobs'], refersTo: [], cells: data.work, low: 1, high: 50 });
    expect(field('link[_,2]')).toMatchObject({
      over: ['links'],
      refersTo: ['jobs'],
      cells: data.link.map(([, b]) => b),
    });
    const history = historyOf([candidate.fingerprint]);
    return { data, origin, history, edit: (edit, seed = 1) => source.edit({ ...origin, edit, seed, history }) };
  }
  const drawn = async (seed) => read(await source.generate({ configuration, seed, history: historyOf() }));
  const forAll = (values, check) =>
    fc.assert(
      fc.asyncProperty(fc.nat(1000), values, async (seed, value) => check(await drawn(seed), value, seed)),
      { seed: 22, numRuns: 4, endOnFailure: true },
    );

  test('changing a share gives a new instance that keeps most of its members', () =>
    forAll(fc.nat(1000), async ({ data, origin, history }, seed) => {
      const request = { configuration, seed, history, parent: { choices: origin.choices, change: 0.25 } };
      const child = await source.generate(request);
      const { data: changed } = await read(child);
      expect(changed).not.toEqual(data);
      expect(rowsOf(changed).filter((row, job) => row === rowsOf(data)[job]).length).toBeGreaterThan(SIZES.jobs / 3);
      expect((await source.generate(request)).text).toBe(child.text);
    }));

  test('changing a part changes nothing else but what follows from it', () =>
    forAll(someJobs, async ({ data, edit }, jobs, seed) => {
      const positions = [...new Set([...jobs, 7, 8])];
      const part = { fields: ['work'], members: { entity: 'jobs', positions } };
      const { data: changed } = await read(await edit({ kind: 'change', part }, seed));
      const outside = (one) => ({ ...one, total: 0, work: one.work.filter((_, job) => !positions.includes(job)) });
      expect(changed.work).not.toEqual(data.work);
      expect(outside(changed)).toEqual(outside(data));
    }));

  test('dropping members keeps the others and the links between them', () =>
    forAll(someJobs, async ({ data, edit }, positions) => {
      const smaller = await read(await edit({ kind: 'drop', members: { entity: 'jobs', positions } }));
      const staying = range(data.jobs).filter((job) => !positions.includes(job - 1));
      const link = data.link
        .map((ends) => ends.map((job) => staying.indexOf(job) + 1))
        .filter((ends) => !ends.includes(0));
      expect(rowsOf(smaller.data)).toEqual(staying.map((job) => rowsOf(data)[job - 1]));
      expect([linksOf(smaller.data), smaller.data.crew]).toEqual([linksOf({ link }), data.crew]);

      // A shrinker goes on from there.
      const edited = await smaller.edit({ kind: 'drop', members: { entity: 'jobs', positions: [0] } });
      expect(rowsOf((await read(edited, smaller.origin.configuration)).data)).toEqual(rowsOf(smaller.data).slice(1));
    }));

  test('setting values gives them, and repairs only the rows that need it', () =>
    forAll(
      fc.tuple(fc.nat(SIZES.jobs - 1), fc.integer({ min: 1, max: 50 })),
      async ({ data, edit }, [position, value]) => {
        const settings = [
          { field: 'work', position, value },
          { field: 'opens', position, value: 40 },
          { field: 'crew', position: 0, value: 7 },
        ];
        const { data: changed } = await read(await edit({ kind: 'set', settings }));
        expect([changed.work[position], changed.opens[position], changed.crew]).toEqual([value, 40, 7]);
        expect(rowsOf(changed).toSpliced(position, 1)).toEqual(rowsOf(data).toSpliced(position, 1));
        expect(linksOf(changed)).toEqual(linksOf(data));
      },
    ));

  test.each([
    ['a value outside its domain', { work: 51 }],
    ['values that break a rule together', { opens: 30, closes: 20 }],
    ['a link that points backwards', { 'link[_,1]': 9, 'link[_,2]': 2 }],
  ])('%s is refused with a reason', async (_, values) => {
    const settings = Object.entries(values).map(([field, value]) => ({ field, position: 3, value }));
    const { edit } = await drawn(1);
    expect(await edit({ kind: 'set', settings })).toMatchObject({
      status: 'generator-unsat',
      reason: expect.any(String),
    });
  });

  test('a name or a position that the instance lacks is an error that says so', async () => {
    const { edit } = await drawn(1);
    await expect(edit({ kind: 'change', part: { fields: ['wrk'] } })).rejects.toThrow(
      'no field "wrk". Did you mean "work"?',
    );
    const members = { entity: 'jobs', positions: [16] };
    await expect(edit({ kind: 'drop', members })).rejects.toThrow('"jobs" has no position 16');
  });
});
