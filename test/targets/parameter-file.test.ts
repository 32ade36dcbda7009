import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { checkLayer } from '../../src/settings/layer.js';
import { resolveSolver, withParameterFile } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { hideNativeMiniZinc } from './support.js';

beforeEach(hideNativeMiniZinc);

const msc = (version: string) => JSON.stringify({ id: 'org.example.x', name: 'X', version, executable: 'sh' });

function read(options: object | string, more = {}) {
  const text = typeof options === 'string' ? options : JSON.stringify(options, null, 2);
  const folder = scratch({ 'fast.mpc': text, 'x.msc': msc('1') });
  return { folder, ...withParameterFile({ name: join(folder, 'fast.mpc'), ...more }) };
}

test('options become flags, and those of the choice come last', () => {
  const options = { solver: 'gecode', '-O': 2, parallel: 4, 'random-seed': 7, a: [1, 'b c'], on: true, off: false };
  expect(read(options, { flags: ['--mine'], label: 'mine' }).choice).toEqual({
    name: 'gecode',
    label: 'mine',
    flags: ['-O2', '-p', '4', '-r', '7', '--a', '1', '--a', 'b c', '--on', '--mine'],
    freeSearch: false,
  });
});

test('search is free only if the file or the choice says so', () => {
  expect(read({ '--solver': 'gecode', 'free-search': true }).choice).toMatchObject({ flags: [], freeSearch: true });
  expect(read({ solver: 'gecode' }, { freeSearch: true }).choice.freeSearch).toBe(true);
});

test('options about printing are dropped, and those that autoig overrules are named', () => {
  const { choice, notes } = read({
    solver: 'gecode',
    'intermediate-solutions': true,
    'solver-statistics': true,
    'time-limit': 5000,
    'all-satisfaction': true,
    'cmdline-data': ['n = 1'],
  });
  expect(choice.flags).toEqual([]);
  expect(notes.map((note) => /"(.*)" is left out/.exec(note)[1])).toEqual([
    'time-limit',
    'all-satisfaction',
    'cmdline-data',
  ]);
});

test('a program that no MiniZinc driver starts gets its backend flags bare, and no optimisation level', async () => {
  const { folder, choice } = read({ solver: 'x.msc', '-O': 3, 'backend-flags': { '-k': 'a b', restarts: true } });
  expect(choice).toMatchObject({
    name: join(folder, 'x.msc'),
    flags: ['-O3', '--backend-flags', '-k "a b" --restarts'],
  });
  expect(await resolveSolver(choice)).toMatchObject({
    choice: { flags: ['-k', 'a b', '--restarts'] },
    warnings: [expect.stringContaining('-O3 is left out')],
  });
});

test('an id with a version is that version if it is installed, and another with a warning if not', async () => {
  vi.stubEnv('MZN_SOLVER_PATH', scratch({ 'one.msc': msc('1'), 'two.msc': msc('2') }));
  const found = (name: string) => resolveSolver(read({ solver: name }).choice);
  expect(await found('org.example.x@1')).toMatchObject({ version: expect.stringMatching(/^1 /), warnings: [] });
  expect(await found('org.chuffed.chuffed@0.14.0')).toMatchObject({ name: 'chuffed', warnings: [] });
  expect((await found('org.chuffed.chuffed@0.10.4')).warnings).toEqual([
    expect.stringMatching(/@0\.10\.4 is not installed, so chuffed 0\.14\.0 /),
  ]);
  await expect(found('org.example.y@1')).rejects.toThrow('There is no solver "org.example.y@1"');
});

test('an experiment names it by a relative path in any role, and keeps what it says', () => {
  const directory = scratch({
    'a.mpc': '{"solver": "gecode", "-p": 2, "time-limit": 1}',
    'b.mpc': '{"solver": "sat"}',
  });
  const input = { favoured: 'a.mpc', base: ['chuffed', { name: 'b.mpc', flags: '--x' }], oracle: 'b.mpc' };
  expect(checkLayer(input, { directory })).toMatchObject({
    settings: {
      favoured: { name: 'gecode', flags: ['-p', '2'] },
      base2: { name: 'sat', flags: ['--x'] },
      oracle: { name: 'sat' },
    },
    notes: [expect.stringContaining('"time-limit" is left out')],
  });
});

test.each([
  ['{\n"solver": "gecode",\n"node": null}', /fast\.mpc:3: "node" must be a string/],
  ['{\n"solver": 3}', /fast\.mpc:2: "solver" must name a solver/],
  ['{"solver": "gecode",\n"free-search": "yes"}', /fast\.mpc:2: "free-search" must be true or false/],
  ['{"solver": "gecode",\n"param-file": "b.mpc"}', /fast\.mpc:2: "param-file" is not read/],
  ['{\n\n"solver" "gecode"}', /fast\.mpc:3: .*expected ":"/],
  ['{"model": "m.mzn"}', /fast\.mpc: "solver" is missing/],
  ['', /fast\.mpc:1: expected a JSON object/],
])('%j is refused with its place', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
