import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test, vi } from 'vitest';
import { assertCompiles, listSolvers, loadProblem, resolveSolver } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, scriptedSolver } from '../support/scripted-solvers.js';
import { GOLOMB, instanceOf, KNAPSACK, LIMITS, sharedRunner } from '../targets/support.js';

// Needs Debian's minizinc package, which brings Gecode.
vi.stubEnv('AUTOIG_MINIZINC', 'minizinc');
const { solve, check } = sharedRunner({ ...LIMITS, memoryBytes: 2 ** 28 });

test('the native Gecode is preferred, and solvers that MiniZinc cannot load are not ready', async () => {
  expect(await resolveSolver({ name: 'GECODE' })).toMatchObject({ build: 'native', warnings: [] });
  expect((await listSolvers()).find(({ name }) => name === 'gurobi')).toMatchObject({ ready: false });
});

test('a native solver proves an optimum that the embedded MiniZinc accepts', async () => {
  const instance = await instanceOf(KNAPSACK, 'capacity = 11;');
  const run = await solve('gecode', instance);
  expect(run).toMatchObject({ claim: 'optimal', stop: 'exited', objective: 17 });
  expect(run.features.setVariables).toBeGreaterThan(0);
  expect(run.flatteningSeconds).toBeLessThanOrEqual(run.seconds);
  expect((await check(instance, run)).verdict).toBe('valid');
  expect((await solve('gecode', await instanceOf(KNAPSACK, 'capacity = 2;'))).claim).toBe('unsatisfiable');
});

test('a native solver whose library cannot compile globals.mzn is refused, and the embedded one is named', async () => {
  const { problem } = await instanceOf('include "globals.mzn"; var 1..2: x;');
  const gecode = await resolveSolver({ name: 'gecode' });
  await expect(assertCompiles(gecode, problem)).rejects.toThrow(/cannot compile .*Use embedded:gecode/s);
  await expect(assertCompiles(gecode, (await instanceOf(GOLOMB)).problem)).resolves.toBeUndefined();
});

test('a native solver keeps its best solution at the limit, and can be stopped at a target', async () => {
  const instance = await instanceOf(GOLOMB, 'n = 14;');
  const run = await solve('gecode', instance, { seconds: 2 });
  expect(run).toMatchObject({ claim: 'satisfiable', stop: 'time-limit', seconds: 2 });
  expect((await solve('gecode', instance, { stopAtObjective: run.trace[0].objective })).stop).toBe('stopped');
});

test('a native solver takes includes, odd encodings and accented paths, and its errors name the original', async () => {
  const directory = scratch({
    'mes modèles/é.mzn': iconv.encode('include "../à part.mzn";\r\nsolve maximize x;', 'utf-16le', { addBOM: true }),
    'à part.mzn': iconv.encode('% déjà\r\nint: n; var 1..n: x;\r\nconstraint assert(n > 1, "low");', 'windows-1252'),
    'bon é.dzn': '\uFEFFn = 5;',
    'bad.dzn': 'n = 1;',
  });
  const problem = await loadProblem(join(directory, 'mes modèles/é.mzn'));
  expect((await solve('gecode', { problem, instancePath: join(directory, 'bon é.dzn') })).objective).toBe(5);
  const { message } = await solve('gecode', { problem, instancePath: join(directory, 'bad.dzn') });
  expect(message).toContain(`${join(directory, 'à part.mzn')}:3:`);
});

test('a native solver takes an Essence problem', async () => {
  const essence = 'given n : int\nfind s : set (size 2) of int(1..n)\nmaximising sum i in s . i\n';
  const instance = await instanceOf(essence, 'letting n be 6', 'problem.essence', 'six.param');
  const run = await solve('gecode', instance);
  expect(run).toMatchObject({ claim: 'optimal', objective: 11 });
  expect((await check(instance, run)).verdict).toBe('valid');
});

test.each([
  ['honest', { claim: 'optimal', objective: 8 }],
  ['garbage', { stop: 'error' }],
  ['crashing', { stop: 'error', message: expect.stringContaining('trail is empty') }],
  ['deaf-to-sigterm', { stop: 'time-limit', objective: 0 }],
  ['forking', { stop: 'time-limit' }],
  ['memory-hog', { stop: 'memory-limit' }],
])('under a native MiniZinc the %s solver ends as it should and leaves nothing', async (script, expected) => {
  const solver = scriptedSolver(script);
  expect(await solve(solver.name, await instanceOf(SCRIPTED_MODEL, 'n = 9;'), { seconds: 5 })).toMatchObject(expected);
  expect(solver.pids().length).toBeGreaterThan(0);
  expect(solver.survivors()).toEqual([]);
});

test("without its driver, Debian's Gecode runs from a configuration file", async () => {
  vi.stubEnv('AUTOIG_MINIZINC', 'none');
  const instance = await instanceOf(GOLOMB, 'n = 6;');
  const configuration = { id: 'org.gecode.gecode', name: 'Gecode', version: '6', executable: 'fzn-gecode' };
  const text = JSON.stringify({ ...configuration, stdFlags: ['-a', '-f', '-p', '-r', '-t'] });
  const run = await solve(join(scratch({ 'gecode.msc': text }), 'gecode.msc'), instance);
  expect(run).toMatchObject({ claim: 'optimal', objective: 17 });
  expect((await check(instance, run)).verdict).toBe('valid');
});
