import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, scriptedSolver } from '../support/scripted-solvers.js';
import { hideNativeMiniZinc, instanceOf, LIMITS, sharedRunner } from './support.js';

hideNativeMiniZinc();
const { solve, check } = sharedRunner({ ...LIMITS, memoryBytes: 2 ** 28 });
const linux = process.platform === 'linux';
const nine = () => instanceOf(SCRIPTED_MODEL, 'n = 9;');

async function play(script: string, options = {}, configuration = {}) {
  const solver = scriptedSolver(script, configuration);
  const instance = await nine();
  const run = await solve(solver.name, instance, options);
  expect(solver.pids().length).toBeGreaterThan(0);
  expect(solver.survivors()).toEqual([]);
  return { run, solver, instance };
}

test('an honest solver gives its trace, and a solution that passes the check', async () => {
  const { run, instance } = await play('honest');
  expect(run).toMatchObject({ claim: 'optimal', stop: 'exited', trace: [{ objective: 0 }, { objective: 8 }] });
  expect(run.features).toMatchObject({ variables: 2, 'constraints.int_lin_le': 1 });
  expect((await check(instance, run)).verdict).toBe('valid');
});

test('an infeasible solution is passed on as claimed, and fails the check', async () => {
  const { run, instance } = await play('infeasible-solution');
  expect(run).toMatchObject({ claim: 'optimal', objective: 9 });
  expect((await check(instance, run)).verdict).toBe('invalid');
});

test.each([
  ['false-optimum', { claim: 'optimal', stop: 'exited', objective: 0 }],
  ['false-unsatisfiable', { claim: 'unsatisfiable', stop: 'exited' }],
  ['silent', { claim: 'unknown', stop: 'exited' }],
  ['garbage', { claim: 'unknown', stop: 'error', message: expect.stringContaining('Lorem ipsum') }],
  ['say("usage: solver FILE")', { stop: 'error', message: expect.stringContaining('usage: solver FILE') }],
  ['crashing', { stop: 'error', message: 'the solver exited with code 3\nassertion failed: trail is empty' }],
  ['solution({ x: 1 }); complete();', { stop: 'error', message: expect.stringContaining('a value for y') }],
  ['solution({ x: 1, y: "[[" }); complete();', { claim: 'unknown', stop: 'error', solution: undefined }],
  ['complete();', { stop: 'error', message: expect.stringContaining('no solution') }],
  ['unsatisfiable(); await hang();', { claim: 'unsatisfiable', stop: 'exited' }],
])('the script %j ends as it should', async (script, expected) => {
  expect((await play(script)).run).toMatchObject(expected);
});

test('banners, warnings and comments are kept in the output wherever they stand, and read past', async () => {
  const { run, instance } =
    await play(`say('Example solver 1.0 (c) = free'); say('** Warning: % unsupported_option(threads(1))');
    solution({ x: 0, y: 1 }); say('x = 8; % better'); say('restarting'); say('y ='); say('% soon'); say('1;');
    say('----------'); say('%%%mzn-stat: nodes=3'); complete(); say('bye');`);
  expect(run).toMatchObject({ claim: 'optimal', stop: 'exited', trace: [{ objective: 0 }, { objective: 8 }] });
  expect(run.output).toContain('** Warning: % unsupported_option');
  expect((await check(instance, run)).verdict).toBe('valid');
});

test.each([
  [{ stdFlags: ['-p'] }, ''],
  [{ id: 'yuck', stdFlags: ['-p'] }, '-p 1'],
  [
    { stdFlags: [], extraFlags: [['--output-throttling-interval', 'ms', 'int', '1000']] },
    '--output-throttling-interval 0',
  ],
])('a solver with %j gets no flag that restates its default', async (configuration, flags) => {
  const { run } = await play("say('% [' + args.slice(0, -1).join(' ') + ']'); unsatisfiable();", {}, configuration);
  expect(run.output).toContain(`% [${flags}]`);
});

test('a solver deaf to SIGTERM is gone at the limit, and its solution is kept', async () => {
  const { run } = await play('deaf-to-sigterm', { seconds: 2 }, { stdFlags: [] });
  expect(run).toMatchObject({ claim: 'satisfiable', stop: 'time-limit', seconds: 2, objective: 0 });
});

test('a solver is stopped once it reaches the target', async () => {
  const { run } = await play('solution({ x: 1, y: 1 }); solution({ x: 5, y: 1 }); await hang();', {
    stopAtObjective: 4,
  });
  expect(run).toMatchObject({ claim: 'satisfiable', stop: 'stopped', objective: 5, seconds: run.trace[1].seconds });
});

test.runIf(linux)('children are gone too, whether they left the session or dropped their environment', async () => {
  const script = 'fork(DEAF, { detached: true }); fork(DEAF, { env: {} }); unsatisfiable(); process.exit();';
  const { run, solver } = await play(script);
  expect(run).toMatchObject({ claim: 'unsatisfiable', stop: 'exited' });
  expect(solver.pids()).toHaveLength(3);
});

test.runIf(linux)("a child's memory and CPU time count as the solver's", async () => {
  const { run } = await play('memory-hog');
  expect(run).toMatchObject({ claim: 'unknown', stop: 'memory-limit' });
  const busy = await play('fork("while (process.cpuUsage().user < 500_000);");');
  expect(busy.run.cpuSeconds).toBeGreaterThan(0.5);
});

test("a solver gets its library, the flags that it lists and the user's, and prints a hidden objective", async () => {
  const library = scratch({
    'fzn_all_different_int.mzn': 'predicate fzn_all_different_int(array[int] of var int: x);',
  });
  const script = `say('% ' + args.slice(0, -1).join(' '));
    solution({ x: 3, y: 1, [/maximize (\\w+)/.exec(flatZinc)[1]]: 7 });
    say('% ' + flatZinc.match(/output_var/g).length + ' outputs');`;
  const { name } = scriptedSolver(script, { mznlib: library, stdFlags: ['-a', '-f', '-p', '-r'] });
  const model =
    'include "all_different.mzn"; var 1..3: x; var 1..3: y; constraint all_different([x, y]); solve maximize 2 * x + y;';
  const run = await solve({ name, flags: ['-p', '2', '--own'] }, await instanceOf(model), { seed: 42 });
  expect(run.output).toContain('% -a -f -r 42 -p 2 --own\n');
  expect(run.output).toContain('% 3 outputs');
  expect(run.features['constraints.fzn_all_different_int']).toBe(1);
  expect(run).toMatchObject({ objective: 7, solution: 'x = 3;\ny = 1;\n_objective = 7;\n' });
});

test.runIf(linux)('no solver and no temporary file outlives a SIGKILL of the program that ran it', async () => {
  const solver = scriptedSolver('forking');
  const temporary = scratch();
  const request = JSON.stringify({ ...(await nine()), seed: 1, limits: { ...LIMITS, seconds: 500 } });
  const source = `import { createRunner, resolveSolver } from '${pathToFileURL(packagePath('dist/targets/index.js'))}';
    await createRunner().solve({ ...${request}, solver: await resolveSolver({ name: ${JSON.stringify(solver.name)} }) });`;
  const options = { reject: false, detached: true, env: { TMPDIR: temporary } };
  const parent = execa(process.execPath, ['--input-type=module', '-e', source], options);
  await expect.poll(() => solver.survivors(), { timeout: 90_000 }).toHaveLength(4);
  expect(readdirSync(temporary)).toHaveLength(1);
  process.kill(-parent.pid, 'SIGKILL');
  await expect.poll(() => [...solver.survivors(), ...readdirSync(temporary)], { timeout: 20_000 }).toEqual([]);
});
