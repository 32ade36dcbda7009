// Solvers that must share their core. Pinning them to one with two busy processes gives each a third of it, anywhere.
import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { mainThreadWait } from '../../src/processes/clock.js';
import { ProcessTree } from '../../src/processes/process-tree.js';
import { SCRIPTED_MODEL, scriptedSolver } from '../support/scripted-solvers.js';
import { GOLOMB, hideNativeMiniZinc, instanceOf, LIMITS, sharedRunner } from './support.js';

hideNativeMiniZinc();
vi.stubEnv('AUTOIG_WARM_UP', 'on');
const { solve } = sharedRunner();
const on = (clock, seconds) => ({ limits: { ...LIMITS, seconds, clock } });

/** Until the test ends, this process and all that it has started or starts share one core with some busy ones. */
async function shareOneCore(busy = 2) {
  const allowed = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
  const pin = (cores) => {
    const tree = new ProcessTree('no process has this mark', process.pid);
    tree.measure();
    return Promise.all(tree.running.map((pid) => execa('taskset', ['-acp', cores, String(pid)], { reject: false })));
  };
  await pin(/\d+/.exec(allowed)[0]);
  const rivals = Array.from({ length: busy }, () =>
    execa('sh', ['-c', 'while :; do :; done'], { detached: true, reject: false }),
  );
  onTestFinished(async () => {
    for (const rival of rivals) rival.kill('SIGKILL');
    await pin(allowed);
  });
}

const spin = (seconds) => `while (process.cpuUsage().user + process.cpuUsage().system < ${seconds}e6);`;

describe.runIf(mainThreadWait() !== undefined)('beside busy processes', () => {
  // CP-SAT stops early by its longest step, which a longer limit makes a small part. Other test files share the core too.
  test.each([
    ['chuffed', 1],
    ['builtin', 1],
    ['ortools', 3],
  ])('%s gets all of its limit of %i s, and is not charged for waiting', { retry: 1 }, async (name, seconds) => {
    const instance = await instanceOf(GOLOMB, 'n = 14;');
    await solve(name, instance, { seconds: 0.1 });
    await shareOneCore();
    const run = await solve(name, instance, on('net', seconds));
    expect(run).toMatchObject({ stop: 'time-limit', seconds });
    expect(run.starved).toBeUndefined();
    expect(run.cpuSeconds).toBeGreaterThan(0.7 * seconds);
    expect(run.waitSeconds).toBeGreaterThan(seconds);
    expect(run.wallSeconds - run.waitSeconds).toBeGreaterThan(0.7 * seconds);
    const plain = await solve(name, instance, on('wall', 1));
    expect(plain.cpuSeconds).toBeLessThan(0.7 * plain.wallSeconds);
  });

  test("a program's trace counts what its tree ran and slept, and not its wait", async () => {
    const script = `await new Promise((done) => spawn(process.execPath, ['-e', '${spin(0.6)}']).on('exit', done));
      solution({ x: 0, y: 1 }); await sleep(0.5); solution({ x: 8, y: 1 }); complete();`;
    const instance = await instanceOf(SCRIPTED_MODEL, 'n = 9;');
    await solve(scriptedSolver('honest').name, instance);
    await shareOneCore();
    const run = await solve(scriptedSolver(script).name, instance);
    expect(run.claim).toBe('optimal');
    expect(run.trace[0].seconds).toBeGreaterThan(0.55);
    expect(run.trace[0].seconds).toBeLessThan(1.5 * run.cpuSeconds);
    expect(run.trace[1].seconds - run.trace[0].seconds).toBeGreaterThan(0.3);
    expect(run.wallSeconds).toBeGreaterThan(1.4 * run.seconds);
  });

  test('a solver that hardly runs is ended by the cap on wall time, and the timeout is marked', async () => {
    const instance = await instanceOf(GOLOMB, 'n = 14;');
    await solve('chuffed', instance, { seconds: 0.1 });
    vi.stubEnv('AUTOIG_WARM_UP', 'off');
    // A forty-first of a core is a quarter of the limit by the cap, far enough from a fair share for any scheduler.
    await shareOneCore(40);
    const run = await solve('chuffed', instance, on('net', 0.5));
    expect(run).toMatchObject({ stop: 'time-limit', starved: true });
  });
});

test.runIf(process.platform === 'linux')(
  'sleeping costs nothing on the CPU clock, and counts on the others',
  async () => {
    const instance = await instanceOf(SCRIPTED_MODEL, 'n = 9;');
    const { name } = scriptedSolver('await sleep(1); unsatisfiable();');
    const cpu = await solve(name, instance, on('cpu', 20));
    expect(cpu.wallSeconds - cpu.seconds).toBeGreaterThan(0.7);
    for (const clock of ['net', 'wall'])
      expect((await solve(name, instance, on(clock, 20))).seconds).toBeGreaterThan(0.95);
  },
);
