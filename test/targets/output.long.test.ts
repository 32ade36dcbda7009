// A solver is not charged for what autoig does with its output. Each test makes that work slow on purpose.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { FLATZINC_FILE } from '../../src/minizinc/compile.js';
import { readyDriver } from '../../src/minizinc/wasm/driver.js';
import { mainThreadWait, Timer, uncharged } from '../../src/processes/clock.js';
import { withDeadline } from '../../src/processes/deadline.js';
import { resolveSolver } from '../../src/targets/index.js';
import { runProgram } from '../../src/targets/running/program.js';
import { routeOf } from '../../src/targets/solvers/resolve.js';
import { jobs } from '../../src/targets/worker/jobs.js';
import { SCRIPTED_MODEL } from '../support/scripted-solvers.js';
import { standInMiniZinc } from '../support/stand-in-minizinc.js';
import { GOLOMB, hideNativeMiniZinc, instanceOf, LIMITS, sharedRunner } from './support.js';

hideNativeMiniZinc();
const { solve } = sharedRunner();

const block = (seconds: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);

describe.runIf(mainThreadWait() !== undefined)('a program', () => {
  /** Runs a script, takes `pause(line)` seconds over each line, and notes when the lines that start with "at" came. */
  async function read(script: string, pause: (line: string) => number, limits = {}) {
    const times: number[] = [];
    const end = await runProgram({
      command: { file: 'sh', args: ['-c', script] },
      limits: { ...LIMITS, ...limits },
      transcript: { add() {}, answered: false, failed: false, reachedTarget: false },
      onLine(line, seconds) {
        if (line.startsWith('at')) times.push(seconds);
        block(pause(line));
      },
    });
    return { ...end, times };
  }
  const flood = `yes ${'x'.repeat(10_000)} | head -n 600`;

  test.each(['net', 'wall'])('that waits for us to read is not charged for that on the %s clock', async (clock) => {
    const end = await read(`${flood}; echo at`, () => 0.004, { clock, seconds: 2 });
    expect(end.stop).toBe('exited');
    expect(end.wallSeconds).toBeGreaterThan(2);
    expect(end.times[0]).toBeLessThan(0.5 * end.wallSeconds);
  });

  test('is charged for its own sleep after a flood', async () => {
    const { times } = await read(`${flood}; echo at; sleep 1; echo at`, () => 0.001);
    expect(times[1] - times[0]).toBeGreaterThan(0.7);
  });

  test('that prints little is charged for its sleep while we are busy', async () => {
    const { times } = await read('echo first; sleep 1; echo at', (line) => (line === 'first' ? 0.8 : 0));
    expect(times[0]).toBeGreaterThan(0.7);
  });
});

test.each(['chuffed', 'builtin'])('%s is not charged while its solutions are passed on', async (name) => {
  const solver = await resolveSolver({ name });
  const request = { solver, ...(await instanceOf(GOLOMB, 'n = 5;')), seed: 1, limits: { ...LIMITS, clock: 'wall' } };
  const route = await routeOf(solver);
  await jobs.solve({ request, route }, () => {});
  let solutions = 0;
  const began = performance.now();
  const end = await jobs.solve({ request, route }, (event) => {
    if (event.kind === 'solution' && solutions++ === 0) block(1);
  });
  expect(end.stop).toBe('exited');
  expect((performance.now() - began) / 1000 - end.seconds).toBeGreaterThan(0.99);
});

test('an embedded solver is not charged for the copy of the FlatZinc that only autoig reads', async () => {
  const solver = await resolveSolver({ name: 'chuffed' });
  const request = { solver, ...(await instanceOf(GOLOMB, 'n = 5;')), seed: 1, limits: { ...LIMITS, clock: 'wall' } };
  const drivers = Object.getPrototypeOf(await readyDriver());
  const { read } = drivers;
  const slowRead = vi.spyOn(drivers, 'read').mockImplementation(function (name) {
    if (name === FLATZINC_FILE) block(1);
    return read.call(this, name);
  });
  onTestFinished(() => slowRead.mockRestore());
  const began = performance.now();
  const end = await jobs.solve({ request, route: await routeOf(solver) }, () => {});
  expect(end.stop).toBe('exited');
  expect((performance.now() - began) / 1000 - end.seconds).toBeGreaterThan(0.99);
});

test('a pause puts off the deadline by as much', () => {
  const timer = new Timer(1, 'wall');
  const finished = withDeadline(timer, () => {
    for (let pause = 0; pause < 60; pause++) uncharged(() => block(0.025));
    return true;
  });
  expect(finished).toEqual({ value: true });
});

test('a native MiniZinc is not charged for the copy of the FlatZinc that only autoig reads', async () => {
  const script = `fs.writeFileSync(valueOf('--fzn'), '%'); sleep(1); fs.appendFileSync(valueOf('--fzn'), '%');
    say({ type: 'status', status: 'UNSATISFIABLE' });`;
  standInMiniZinc('2.9.3', [{ id: 'org.example.slow' }], script);
  const run = await solve('slow', await instanceOf(SCRIPTED_MODEL, 'n = 9;'), { limits: { ...LIMITS, clock: 'wall' } });
  expect(run.claim).toBe('unsatisfiable');
  expect(run.wallSeconds - run.seconds).toBeGreaterThan(0.9);
});
