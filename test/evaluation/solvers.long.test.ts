// Verdicts on real processes: the embedded Chuffed, and FlatZinc solvers that follow a script.
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { createExecutor } from '../../src/execution/index.js';
import { loadProblem, resolveSolver } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { SCRIPTED_MODEL, scriptedSolver } from '../support/scripted-solvers.js';

vi.stubEnv('AUTOIG_MINIZINC', 'none');
const executor = createExecutor({ kind: 'local', directory: '.' });
afterAll(() => executor.close());

async function evaluate(goal, model = SCRIPTED_MODEL) {
  const folder = scratch({ 'model.mzn': model, 'data.dzn': 'n = 9;' });
  return executor.evaluate('key', {
    goal: { minSeconds: 0, maxSeconds: 60, types: 'all', runsPerInstance: 1, ...goal },
    problem: await loadProblem(join(folder, 'model.mzn')),
    instancePath: join(folder, 'data.dzn'),
    seed: 1,
    memoryBytes: 256 * 2 ** 20,
  });
}

const chuffed = () => resolveSolver({ name: 'chuffed' });

it.each([
  ['honest', 'graded', 60],
  ['infeasible-solution', 'wrong-answer', 60],
  ['false-optimum', 'wrong-answer', 60],
  ['false-unsatisfiable', 'wrong-answer', 60],
  ['garbage', 'solver-error', 60],
  ['crashing', 'solver-error', 60],
  ['silent', 'solver-error', 60],
  ['memory-hog', 'too-difficult', 60],
  ['deaf-to-sigterm', 'too-difficult', 2],
  ['forking', 'too-difficult', 2],
])('a solver scripted as %s gets %s under an oracle, and leaves no process', async (script, status, maxSeconds) => {
  const scripted = scriptedSolver(script);
  const solver = await resolveSolver({ name: scripted.name });
  const result = await evaluate({
    kind: 'graded',
    solver,
    maxSeconds,
    oracle: { solver: await chuffed(), seconds: 60 },
  });
  expect(result.status).toBe(status);
  expect(result.faults.map((fault) => fault.solver)).toEqual(/wrong|error/.test(status) ? [script] : []);
  await expect.poll(scripted.survivors, { timeout: 10_000 }).toEqual([]);
});

it.each([
  ['crashing', 'solver-error'],
  ['false-optimum', 'wrong-answer'],
  ['infeasible-solution', 'wrong-answer'],
])('a base solver scripted as %s gives %s', async (script, status) => {
  const base = await resolveSolver({ name: scriptedSolver(script).name });
  const result = await evaluate({ kind: 'discriminating', favoured: await chuffed(), base, maxRatio: 9999 });
  expect(result).toMatchObject({ status, faults: [{ solver: script }] });
});

it('a base solver that hangs is stopped long before its limit', async () => {
  const scripted = scriptedSolver('await hang();');
  const base = await resolveSolver({ name: scripted.name });
  const result = await evaluate({
    kind: 'discriminating',
    favoured: await chuffed(),
    base,
    maxSeconds: 500,
    maxRatio: 3,
  });
  expect(result).toMatchObject({
    status: 'discriminating',
    censored: true,
    runs: [{ check: 'valid' }, { stop: 'stopped' }],
  });
  expect(result.penalty).toBeCloseTo(-3);
  await expect.poll(scripted.survivors, { timeout: 10_000 }).toEqual([]);
});

it('an incomplete solver is stopped at the optimum, in the sense that the model really has', async () => {
  const { name } = scriptedSolver(
    'solution({ x: 0, y: 1 }); await sleep(0.2); solution({ x: 8, y: 1 }); await hang();',
  );
  const goal = {
    solver: await resolveSolver({ name, incomplete: true }),
    oracle: { solver: await chuffed(), seconds: 60 },
  };
  const result = await evaluate({ kind: 'graded', ...goal }, `/* solve minimize x; */\n${SCRIPTED_MODEL}`);
  expect(result).toMatchObject({ status: 'graded', runs: [{ objective: 8 }, { stop: 'stopped', check: 'valid' }] });
  expect(result.seconds).toBe(result.runs[1].trace[1].seconds);
});

it('an unsatisfiable Essence instance is graded, and can be asked for by type', async () => {
  const folder = scratch({
    'model.essence': 'given n : int\nfind x : int(1..3)\nsuch that x > n\n',
    'data.param': 'letting n be 5\n',
  });
  const task = {
    problem: await loadProblem(join(folder, 'model.essence')),
    instancePath: join(folder, 'data.param'),
    seed: 1,
    memoryBytes: 256 * 2 ** 20,
  };
  const criteria = { minSeconds: 0, maxSeconds: 60, types: 'unsat', runsPerInstance: 1 } as const;
  const [favoured, base] = [await chuffed(), await resolveSolver({ name: 'builtin' })];
  const graded = await executor.evaluate('1', { ...task, goal: { kind: 'graded', solver: favoured, ...criteria } });
  expect(graded).toMatchObject({ status: 'graded', instanceType: 'unsat' });

  const goal = { kind: 'discriminating', favoured, base, ...criteria, minSeconds: 50 } as const;
  expect(await executor.evaluate('2', { ...task, goal })).toMatchObject({
    status: 'base-too-easy',
    instanceType: 'unsat',
    runs: [{ solver: 'chuffed' }, { solver: 'builtin' }],
  });
});
