import { delimiter, join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { changedBuilds } from '../../src/experiment/builds.js';
import { readyDriver } from '../../src/minizinc/wasm/driver.js';
import { createRunner, listSolvers, resolveSolver } from '../../src/targets/index.js';
import { EMBEDDED_MINIZINC_VERSION, KNOWN_SOLVERS, withCompiler } from '../../src/targets/solvers/catalogue.js';
import { scratch } from '../support/scratch.js';
import { scriptedSolver } from '../support/scripted-solvers.js';
import { hideNativeMiniZinc } from './support.js';

beforeEach(hideNativeMiniZinc);

function install(...configurations: object[]) {
  const folders = configurations.map((configuration) => scriptedSolver('honest', configuration).folder);
  vi.stubEnv('MZN_SOLVER_PATH', folders.join(delimiter));
}

test('names ignore case, and a label tells settings apart', async () => {
  expect(await resolveSolver({ name: 'Chuffed' })).toMatchObject({ name: 'chuffed', label: 'chuffed', build: 'wasm' });
  expect(await resolveSolver({ name: 'COIN-BC', flags: ['-v'] })).toMatchObject({ name: 'cbc', label: 'cbc -v' });
  expect(await resolveSolver({ name: 'builtin-LNS' })).toMatchObject({ build: 'javascript', complete: false });
  expect((await resolveSolver({ name: 'chuffed', incomplete: true })).complete).toBe(false);
});

test('a missing solver is refused with how to get it and what is ready', async () => {
  await expect(resolveSolver({ name: 'picat' })).rejects.toThrow(
    /autoig install picat.*\nReady to use: chuffed, gecode/s,
  );
  await expect(resolveSolver({ name: 'chufed' })).rejects.toThrow('Did you mean "chuffed"?');
  await expect(resolveSolver({ name: 'native:chuffed' })).rejects.toMatchObject({ name: 'InputError' });
});

test.each(['cp-sat', 'com.google.ortools.sat', 'com.google.or-tools'])(
  'a native OR-Tools %s is preferred',
  async (id) => {
    install({ id });
    expect(await resolveSolver({ name: 'ORTools' })).toMatchObject({ name: 'ortools', build: 'native' });
  },
);

test('the embedded build can be asked for beside a native one, and both are listed', async () => {
  install({ id: 'org.chuffed.chuffed' });
  expect(await resolveSolver({ name: 'embedded:chuffed' })).toMatchObject({ label: 'embedded:chuffed', build: 'wasm' });
  expect((await listSolvers()).slice(0, 2)).toMatchObject([
    { name: 'chuffed', build: 'native', ready: true },
    { name: 'embedded:chuffed', build: 'wasm', ready: true },
  ]);
});

test('an installed solver is found by id, name or tag, but an ambiguous tag is refused', async () => {
  install({ id: 'org.a.one', name: 'The First', tags: ['cp', 'cbls'] }, { id: 'org.b.two', tags: ['cp'] });
  for (const name of ['ORG.A.ONE', 'One', 'the first', 'cbls']) {
    expect(await resolveSolver({ name })).toMatchObject({ name: 'one', complete: false });
  }
  await expect(resolveSolver({ name: 'cp' })).rejects.toThrow('org.a.one, org.b.two');
});

test.each([
  ['{\n"id": "a",\n"name" "b"}', /own\.msc:3: .*JSON/],
  ['{"id": "a", "name": "a"}', /own\.msc: "version"/],
  ['{"id": "a", "name": "a", "version": "1", "executable": "./absent",}', /"\.\/absent", which is missing/],
  [JSON.stringify({ id: 'a', name: 'a', version: '1', executable: process.execPath, mznlib: 'lib' }), /library/],
  [
    JSON.stringify({ id: 'a', name: 'a', version: '1', executable: process.execPath, inputType: 'NL' }),
    /native MiniZinc/,
  ],
])('the configuration %j is refused with its fault', async (text, message) => {
  await expect(resolveSolver({ name: join(scratch({ 'own.msc': text }), 'own.msc') })).rejects.toThrow(message);
});

test.each([
  ['spare and missing commas', (program) => `{"id": "a.own", "name": "a" "version": "1", "executable": ${program},,}`],
  [
    'a line break in a string',
    (program) => `{"id": "a.own", "name": "a\nb", "version": "1", "executable": ${program}}`,
  ],
  ['text after the end', (program) => `{"id": "a.own", "name": "a", "version": "1", "executable": ${program}} }`],
  [
    'the notation of data files',
    (program) => `id = "a.own"; name = "a"; version = "1"; executable = ${program}; % the program
      stdFlags = ["-a"]; extraFlags = [| "-x", "something", "int", "1" |];`,
  ],
])('a configuration with %s is accepted, as it is by MiniZinc', async (_, text) => {
  const name = join(scratch({ 'own.msc': text(JSON.stringify(process.execPath)) }), 'own.msc');
  expect(await resolveSolver({ name })).toMatchObject({ name: 'own', version: withCompiler('1') });
});

test("CP-SAT has its own version, and a run that recorded the package's is not warned of a change", async () => {
  const now = await resolveSolver({ name: 'ortools' });
  expect(now.version).toMatch(/^CP-SAT 9\.15 /);
  expect(changedBuilds([{ ...now, version: '0.9.1 (MiniZinc 2.10.0)' }], [now])).toEqual([]);
  expect(changedBuilds([{ ...now, version: '0.9.0 (MiniZinc 2.10.0)' }], [now])).toHaveLength(1);
});

test('no other build stands in for the one that was resolved', async () => {
  install({ id: 'org.chuffed.chuffed' });
  const solver = await resolveSolver({ name: 'chuffed' });
  hideNativeMiniZinc();
  await expect(createRunner().solve({ solver })).rejects.toThrow(/should be the native 1\.0/);
});

test('the catalogue agrees with what the embedded MiniZinc says of itself', async () => {
  const driver = await readyDriver();
  const ask = (flag: string) => {
    const lines = [];
    driver.run({ args: [flag], seconds: 100, onLine: (line) => void lines.push(line) });
    return lines.join('\n');
  };
  expect(ask('--version')).toContain(`version ${EMBEDDED_MINIZINC_VERSION}`);
  const actual = JSON.parse(ask('--solvers-json'));
  const builds = KNOWN_SOLVERS.map(({ own }) => own?.()).filter((build) => build?.route?.kind === 'embedded');
  expect(builds).toHaveLength(actual.length);
  for (const { route, version } of builds) {
    const entry = actual.find(({ id }) => id === route.id);
    expect(version).toBe(withCompiler(entry.version));
    expect(route.standardFlags).toEqual(['-f', '-r'].filter((flag) => entry.stdFlags.includes(flag)));
  }
});
