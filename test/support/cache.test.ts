import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readCorpus } from '../../src/instance/read.js';
import { cached } from '../../src/support/cache.js';

let home = '';
const entries = () => readdirSync(join(home, 'cache'));

beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), 'autoig-cache-'));
  vi.stubEnv('AUTOIG_HOME', home);
  vi.stubEnv('AUTOIG_CACHE', '');
});
afterEach(() => vi.unstubAllEnvs());

test('work is done once for the same inputs, and again for others', async () => {
  const work = vi.fn(async () => [work.mock.calls.length]);
  expect([await cached('a', work), await cached('a', work), await cached('b', work)]).toEqual([[1], [1], [2]]);
});

test('an error is not kept', async () => {
  await expect(cached('a', () => Promise.reject(new Error('once')))).rejects.toThrow('once');
  expect(await cached('a', async () => 2)).toBe(2);
});

test.each(['{"result": [1', 'null', ''])('the damaged entry %j is made again', async (text) => {
  await cached('a', async () => 1);
  writeFileSync(join(home, 'cache', entries()[0]), text);
  expect([await cached('a', async () => 2), await cached('a', async () => 3)]).toEqual([2, 2]);
});

test('a cache that cannot be written, or is switched off, costs only time', async () => {
  writeFileSync(join(home, 'cache'), 'a file in the way');
  expect([await cached('a', async () => 1), await cached('a', async () => 2)]).toEqual([1, 2]);
  vi.stubEnv('AUTOIG_HOME', join(home, 'other'));
  vi.stubEnv('AUTOIG_CACHE', 'off');
  expect([await cached('a', async () => 1), await cached('a', async () => 2)]).toEqual([1, 2]);
});

test('a copy of a model and its sample is not read again, and an edited one is', async () => {
  const read = async (model, data) => {
    const folder = mkdtempSync(join(home, 'copy-'));
    const [path, file] = [join(folder, 'm.mzn'), join(folder, 'd.dzn')];
    writeFileSync(path, `int: n; int: k = ${model}; solve satisfy;`);
    writeFileSync(file, `n = k + ${data};`);
    const problem = { language: 'minizinc', path, includes: [], sense: 'satisfy', parameters: [{ name: 'n' }] };
    const { samples } = await readCorpus(problem, [{ name: 'd', file }], false);
    return [samples[0].values.get('n'), entries().length];
  };
  expect([await read(10, 1), await read(10, 1), await read(10, 2), await read(20, 2)]).toEqual([
    [11, 1],
    [11, 1],
    [12, 2],
    [22, 3],
  ]);
});
