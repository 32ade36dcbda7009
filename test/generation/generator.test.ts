import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { processTable } from '../../src/processes/process-table.js';
import { sampleConfiguration } from '../../src/racing/index.js';
import { seededRandom } from '../../src/support/random.js';
import { fileWith, first, generateAll, historyOf, LIMITS, open } from './support.js';

const SPLIT = `given n : int(1..50)
given total : int(0..100)
where total <= 9 * n
find parts : matrix indexed by [int(1..n)] of int(0..9)
find AuxFlag : bool
such that sum(parts) = total
`;

const texts = (results) => results.filter(({ status }) => status === 'generated').map(({ text }) => text);

describe('the parameter space', () => {
  test('has a parameter of the right kind for each given', async () => {
    const { space } = await open(`letting Colour be new type enum {red, green}
      given n : int(2..9) given k : int(1..n) given holes : int(1, 3, 8..9) given flag : bool given colour : Colour
      find x : bool`);
    expect(space.parameters).toEqual([
      { kind: 'integer', name: 'n', min: 2, max: 9 },
      { kind: 'integer', name: 'k', min: 1, max: 9 },
      { kind: 'ordinal', name: 'holes', values: [1, 3, 8, 9] },
      { kind: 'categorical', name: 'flag', values: [false, true] },
      { kind: 'categorical', name: 'colour', values: ['red', 'green'] },
    ]);
    const allowed = { n: 4, k: 4, holes: 3, flag: true, colour: 'green' };
    expect([allowed, { ...allowed, k: 5 }].map(space.isForbidden)).toEqual([false, true]);
  });

  test('is narrowed, fixed and log-scaled by settings', async () => {
    const generator = await open(
      `given a, b, c : int(1..100) given open : int(1..) given allowed : set of int(1..9)
       find x : int(1..9) such that x in allowed`,
      {
        parameters: {
          a: { range: [5, 50], log: true },
          b: '2 * 4',
          c: { values: [30, 10] },
          open: { range: [1, 3] },
          allowed: '{7}',
        },
      },
    );
    expect(generator.space.parameters).toEqual([
      { kind: 'integer', name: 'a', min: 5, max: 50, log: true, allowed: [1, 100] },
      { kind: 'integer', name: 'b', min: 8, max: 8, allowed: [1, 100] },
      { kind: 'ordinal', name: 'c', values: [10, 30] },
      { kind: 'integer', name: 'open', min: 1, max: 3, allowed: [-Infinity, Infinity] },
      { kind: 'categorical', name: 'allowed', values: ['{7}'] },
    ]);
    expect((await first(generator, sampleConfiguration(generator.space, seededRandom(1)))).text).toBe('x = 7;\n');
  });

  const places = { 'parameters.n': { file: 'run.yaml', line: 7 }, 'parameters.totl': { file: 'run.yaml', line: 8 } };
  test.each([
    [{ totl: 3 }, /run.yaml:8: .*no parameter "totl". Did you mean "total"/],
    [{ n: 51 }, /run.yaml:7: "n" cannot be 51: it takes the integers 1..50/],
    [{ n: 1.5 }, /run.yaml:7: "n" cannot be 1.5/],
    [{ n: true }, /run.yaml:7: "n" cannot be true/],
    [{ n: 'many' }, /run.yaml:7: .*many/],
    [{ n: { range: [9, 3] } }, /run.yaml:7: the range 9..3 of "n" is empty/],
    [{ n: { range: [10, 60] } }, /run.yaml:7: .*is too wide: it takes the integers 1..50/],
    [{ n: { range: [1.5, 6] } }, /whole numbers/],
    [{ n: { values: [] } }, /list of values for "n" is empty/],
    [{ total: { log: true } }, /generator.essence:2.*log scale needs a range above 0/],
    [{ n: 1, total: { range: [10, 20] } }, /generator.essence:3.*rules out all of those tried/],
  ])('explains the setting %j before any work', async (parameters, message) => {
    await expect(open(SPLIT, { parameters, places })).rejects.toThrow(message);
  });

  test.each([
    ['given n : int(5..1)', /:1.*range of "n" is empty/],
    ['given n : int(1..)', /:1.*"n" is not bounded/],
    ['given s : set of int(1..3)', /:1.*"s" is set of int, which cannot be tuned/],
    ['given a, b : int(1..9)\nwhere a > 1\nwhere a + b > 18', /:3.*rules out 8\d% of those tried/],
    ['given a, b : int(1..1000000)\nwhere a + b < 0', /:2.*rules out all/],
  ])('explains %j with its line', async (givens, message) => {
    await expect(open(`${givens}\nfind x : bool`)).rejects.toThrow(message);
  });
});

describe('candidates', () => {
  test('are all the solutions, once each whatever the Aux variables do, until the history exhausts them', async () => {
    const results = await generateAll(fileWith('g.essence', SPLIT), { set: { n: '3', total: '2' } });
    const expected = ['0, 0, 2', '0, 1, 1', '0, 2, 0', '1, 0, 1', '1, 1, 0', '2, 0, 0'];
    expect(texts(results).sort()).toEqual(expected.map((parts) => `parts = [${parts}];\n`));
    expect(results.map(({ status }) => status).slice(6)).toEqual(['generator-exhausted']);
  });

  test('depend on the request alone, not on the worker or on what it did before', async () => {
    const configuration = { n: 3, total: 4 };
    const [used, fresh] = [await open(SPLIT), await open(SPLIT)];
    const [past, seen] = [[], []];
    for (let seed = 0; seed < 15; seed++) {
      const { fingerprint, text } = await used.generate({ configuration, seed, history: historyOf(past) });
      past.push(fingerprint);
      seen.push(text);
      await first(used, { n: 5, total: seed });
    }
    for (const seed of [14, 3, 9, 0]) {
      const request = { configuration, seed, history: historyOf(past.slice(0, seed)) };
      expect([(await fresh.generate(request)).text, (await used.generate(request)).text]).toEqual([
        seen[seed],
        seen[seed],
      ]);
    }
  });

  test('ask the history only for what the worker lacks, and for all of it once the worker has let it go', async () => {
    const generator = await open(SPLIT);
    const configuration = { n: 2, total: 9 };
    const past = [];
    const next = async () => {
      const asked = new Set();
      const history = { length: past.length, fingerprint: (index) => asked.add(index) && past[index] };
      past.push((await generator.generate({ configuration, seed: 1, history })).fingerprint);
      return asked.size;
    };
    for (let count = 0; count < 8; count++) expect(await next()).toBeLessThanOrEqual(2);
    for (let total = 0; total < 70; total++) await first(generator, { n: 9, total });
    expect(await next()).toBe(8);
    expect(new Set(past).size).toBe(9);
  });

  test.runIf(process.platform === 'linux')('keep their history when the system kills their worker', async () => {
    const generator = await open(SPLIT);
    const configuration = { n: 2, total: 1 };
    const before = await first(generator, configuration);
    const table = processTable();
    const workers = table.pids.filter(
      (pid) =>
        table.entry(pid)?.parent === process.pid && readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('worker.js'),
    );
    expect(workers).toHaveLength(1);
    process.kill(workers[0], 'SIGKILL');
    const after = await generator.generate({ configuration, seed: 1, history: historyOf([before.fingerprint]) });
    expect(texts([before, after]).sort()).toEqual(['parts = [0, 1];\n', 'parts = [1, 0];\n']);
  });

  test('can be asked for at the same time', async () => {
    const generator = await open(SPLIT);
    const results = await Promise.all([1, 2, 3].map((total) => first(generator, { n: 1, total })));
    expect(texts(results)).toEqual(['parts = [1];\n', 'parts = [2];\n', 'parts = [3];\n']);
  });

  test('carry statistics of their data', async () => {
    const generator = await open(`find n : int(4) find m : matrix indexed by [int(1..4)] of int(0..6)
      find s : matrix indexed by [int(1..2)] of set of int(1..3) such that m = [0, 0, 2, 6], s[1] = {1, 2, 3}, s[2] = {}`);
    expect((await first(generator)).features).toMatchObject({
      'data.n': 4,
      'data.m.count': 4,
      'data.m.mean': 2,
      'data.m.deviation': 2.44949,
      'data.m.min': 0,
      'data.m.max': 6,
      'data.m.zeros': 0.5,
      'data.m.distinct': 3,
      'data.s.meanSize': 1.5,
      'data.s.maxSize': 3,
    });
  });

  test('of a generator with an objective come best first', async () => {
    const notes = [];
    const path = fileWith('g.essence', 'find x, y : int(1..30) such that x + y = 20 maximising x * y');
    const [best, ...next] = texts(await generateAll(path, { count: 3, onNote: (note) => notes.push(note) }));
    expect(best).toBe('x = 10;\ny = 10;\n');
    expect(next.sort()).toEqual(['x = 11;\ny = 9;\n', 'x = 9;\ny = 11;\n']);
    expect(notes).toEqual([expect.stringContaining('objective')]);
  });
});

describe('a configuration without a candidate', () => {
  test('is unsatisfiable when it never had one', async () => {
    const generator = await open('given n : int(1..9) find x, y : int(1..3) such that x + y = n');
    expect((await first(generator, { n: 7 })).status).toBe('generator-unsat');
  });

  test.each([
    ['a matrix of 10^9 cells', 'find m : matrix indexed by [int(1..n), int(1..n), int(1..n)] of bool'],
    ['a huge comprehension', 'find x : int(0..9) such that x = sum([1 | a, b, c, d : int(1..n), a + b + c + d < 0])'],
    ['numbers beyond 32 bits', 'find x : int(1..n ** 4)'],
  ])('is too large with %s, and the next one is served', async (_, body) => {
    const generator = await open(`given n : int(1..1000)\n${body}`);
    expect(await first(generator, { n: 1000 })).toMatchObject({
      status: 'generator-too-large',
      reason: expect.any(String),
    });
    expect((await first(generator, { n: 2 })).status).toBe('generated');
  });

  test('is too large when its worker passes the memory limit', async () => {
    const generator = await open(
      'given n : int(1..900) find m : matrix indexed by [int(1..n), int(1..n)] of int(1..9)',
      {
        limits: { ...LIMITS, memoryBytes: 130 * 2 ** 20 },
      },
    );
    expect(await first(generator, { n: 900 })).toMatchObject({
      status: 'generator-too-large',
      reason: expect.stringContaining('130 MiB'),
    });
    expect((await first(generator, { n: 2 })).status).toBe('generated');
  });

  const PIGEONS = `given n : int(2..30) find hole : matrix indexed by [int(0..n)] of int(1..n)
    such that forAll a, b : int(0..n) . a < b -> |hole[a] - hole[b]| > 0`;

  test('times out when search takes too long, and its worker lives on', async () => {
    const generator = await open(PIGEONS, { limits: { ...LIMITS, seconds: 1 } });
    const { status, reason } = await first(generator, { n: 20 });
    expect(status).toBe('generator-timeout');
    expect(String(reason)).not.toContain('killed');
  });

  test('rejects when aborted, and the generator can be used again', async () => {
    const generator = await open(PIGEONS);
    const request = { configuration: { n: 20 }, seed: 1, history: historyOf() };
    await expect(generator.generate(request, AbortSignal.timeout(300))).rejects.toThrow(/timeout/);
    expect((await first(generator, { n: 2 })).status).toBe('generator-unsat');
  });
});

describe('a repair model', () => {
  const GENERATOR = `given size_min, size_max, n : int(1..20) where n <= size_max
    find low, high, count : int(1..20) such that low = size_min, high = size_max, count = n`;
  const repaired = (text) => open(GENERATOR, { repairPath: fileWith('repair.essence', text) });

  test('orders pairs, mends what where would forbid, and reports the change', async () => {
    const generator = await repaired(`given size_max, n : int(1..20) find repaired_n : int(1..20)
      such that repaired_n <= size_max minimising |repaired_n - n|`);
    expect(generator.space.isForbidden).toBeUndefined();
    expect(await first(generator, { size_min: 9, size_max: 4, n: 15 })).toMatchObject({
      text: 'low = 4;\nhigh = 9;\ncount = 9;\n',
      repaired: { size_min: 4, size_max: 9, n: 9 },
    });
    expect(await first(generator, { size_min: 1, size_max: 4, n: 2 })).not.toHaveProperty('repaired');
  });

  test('that fails, or leaves a where false, makes the configuration unsatisfiable', async () => {
    const generator = await repaired('given n : int(1..20) find repaired_n : int(1..19) such that repaired_n = n');
    const failure = (n) => first(generator, { size_min: 1, size_max: 2, n });
    expect(await failure(20)).toMatchObject({ status: 'generator-unsat', reason: 'the repair model has no solution' });
    expect(await failure(9)).toMatchObject({
      status: 'generator-unsat',
      reason: expect.stringMatching(/essence:1.*where/),
    });
  });

  test.each([
    ['find n : int(1..9)', /needs a find named repaired_/],
    ['\nfind repaired_sizemax : int(1..9)', /repair.essence:2.*Did you mean "size_max"/],
    ['find repaired_n : bool', /"n" has another type/],
  ])('is checked up front: %j', async (text, message) => {
    await expect(repaired(text)).rejects.toThrow(message);
  });
});

describe('generating instances of one configuration', () => {
  test('gives the same ones for the same seed only', async () => {
    const run = async (seed) =>
      texts(await generateAll(fileWith('g.essence', SPLIT), { set: { n: '9', total: '40' }, count: 3, seed }));
    const once = await run(1);
    expect(once).toHaveLength(3);
    expect(await run(1)).toEqual(once);
    expect(await run(2)).not.toEqual(once);
  });

  test.each([
    [{ n: '3' }, /:2.*--set total=VALUE.*\n {2}total: the integers 0..100/],
    [{ n: '3', totals: '1' }, /no parameter "totals". Did you mean "total"/],
    [{ n: '0', total: '1' }, /:1.*"n" cannot be 0/],
    [{ n: 'x', total: '1' }, /:1.*value of "n"/],
    [{ n: '1', total: '10' }, /:3.*where condition is false/],
  ])('explains %j', async (set, message) => {
    await expect(generateAll(fileWith('g.essence', SPLIT), { set })).rejects.toThrow(message);
  });
});
