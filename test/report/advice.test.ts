import { expect, test } from 'vitest';
import { runExperiment } from '../../src/experiment/index.js';
import { adviceFor } from '../../src/report/advice/advice.js';
import { simulatedExperiment } from '../support/simulated.js';
import { simulation } from '../support/simulation.js';

async function advice(verdict, settings = {}) {
  const { run } = await runExperiment(
    simulatedExperiment({ strategy: 'random', ...settings }),
    simulation({ verdict, perConfiguration: 100 }),
  );
  return adviceFor(run).join('\n');
}

const easy = (difficulty) => ({ status: 'too-easy-sat', penalty: 0, difficulty });
const hard = { status: 'too-difficult', penalty: 0, difficulty: 1 };
const graded = (difficulty) => ({ status: 'graded', penalty: -1, difficulty });
const solved = {
  role: 'solver',
  solver: 'chuffed',
  seed: 1,
  limitSeconds: 10,
  claim: 'optimal',
  stop: 'exited',
  trace: [],
};

test('elites at the hard end of a range that is mostly too easy ask for a higher bound', async () => {
  expect(await advice((n) => (n > 26 ? graded(0.6) : easy(n - 27)), { budget: 120 })).toMatch(
    /too easy, and the elites sit at the top of n \(1\.\.30\): raise that bound/,
  );
});

test('the direction comes from the data: where small is hard, the lower bound should fall', async () => {
  expect(await advice((n) => (n < 4 ? graded(0.6) : easy(3 - n)), { budget: 120 })).toMatch(
    /bottom of n \(1\.\.30\): lower that bound/,
  );
});

test('a run of timeouts names no parameter', async () => {
  expect(await advice(() => hard)).toMatch(
    /too difficult, and no parameter clearly drives difficulty yet: allow smaller instances, or raise --max-time \(10s\)/,
  );
});

test('trivially unsatisfiable candidates are traced to their parameter', async () => {
  expect(await advice((n) => (n > 12 ? { ...easy(-1), status: 'too-easy-unsat' } : graded(0.7)))).toMatch(
    /trivially unsatisfiable, mostly at high values of n/,
  );
});

test('solvers that shared their cores are reported first', async () => {
  const runs = [{ ...solved, seconds: 4, cpuSeconds: 1, overheadCpuSeconds: 0 }];
  expect(await advice(() => ({ ...graded(0.7), runs }))).toMatch(/^Solvers typically got only 25% of a core/);
});

test('accepted instances that are mostly flattening are pointed out', async () => {
  const runs = [{ ...solved, seconds: 2, flatteningSeconds: 1.6, cpuSeconds: 2, overheadCpuSeconds: 0 }];
  expect(await advice(() => ({ ...graded(0.7), runs }), { count: 1 })).toMatch(/^Flattening takes 80%/);
});

test('wins that rest on who was ahead at the limit are called fragile', async () => {
  const run = {
    seed: 1,
    limitSeconds: 10,
    claim: 'satisfiable',
    stop: 'time-limit',
    seconds: 10,
    cpuSeconds: 10,
    overheadCpuSeconds: 0,
    trace: [],
  };
  const runs = [
    { ...run, role: 'favoured', solver: 'chuffed' },
    { ...run, role: 'base', solver: 'builtin' },
  ];
  const win = () => ({ status: 'discriminating', penalty: -9999, runs });
  expect(await advice(win, { solver: undefined, favoured: 'chuffed', base: 'builtin' })).toMatch(
    /^(\d+) of the \1 wins rest on an unproved/,
  );
});

test('a healthy run is told so', async () => {
  expect(await advice(() => graded(0.7))).toMatch(/^\d+% of the evaluations were accepted/);
});
