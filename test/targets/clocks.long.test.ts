// Solvers that must share their core. Pinning them to one with two busy processes gives each a third of it, anywhere.
import { readFileSync, rmSync } from 'node:fs';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { mainThreadWait } from '../../src/processes/clock.js';
import { processTable } from '../../src/processes/process-table.js';
import { patience } from '../../src/targets/running/attempt.js';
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
    // Process numbers wrap round, so a child can have a lower one than its parent.
    const table = processTable();
    const entries = [...table.pids].flatMap((pid) => table.entry(pid) ?? []);
    const family = [process.pid];
    for (const member of family)
      family.push(...entries.filter(({ parent }) => parent === member).map(({ pid }) => pid));
    return Promise.all(family.map((pid) => execa('taskset', ['-acp', cores, String(pid)], { reject: false })));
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
  test.each(['chuffed', 'builtin', 'ortools'])(
    '%s gets all of its limit, and is not charged for waiting',
    async (name) => {
      const instance = await instanceOf(GOLOMB, 'n = 14;');
      await solve(name, instance, { seconds: 0.1 });
      await shareOneCore();
      const run = await solve(name, instance, on('net', 1));
      expect(run).toMatchObject({ stop: 'time-limit', seconds: 1 });
      expect(run.starved).toBeUndefined();
      expect(run.cpuSeconds).toBeGreaterThan(0.9);
      expect(run.waitSeconds).toBeGreaterThan(1);
      expect(run.wallSeconds - run.waitSeconds).toBeGreaterThan(0.9);
      const plain = await solve(name, instance, on('wall', 1));
      expect(plain.cpuSeconds).toBeLessThan(0.7 * plain.wallSeconds);
    },
  );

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

test.runIf(process.platform === 'linux')('waiting for a slow disk neither ends a run nor counts in it', async () => {
  const instance = await instanceOf(GOLOMB);
  vi.stubEnv('AUTOIG_WARM_UP', 'off');
  rmSync(instance.instancePath);
  await execa('mkfifo', [instance.instancePath]);
  // The second end of the pipe opens once the worker reads, and the data comes after a worker would have been killed.
  const seconds = 0.001;
  const script = `exec > "$0"; sleep ${patience(seconds, 'wall').seconds + 1}; echo 'n = 14;'`;
  const writing = execa('sh', ['-c', script, instance.instancePath]);
  const run = await solve('chuffed', instance, on('wall', seconds));
  await writing;
  expect(run.stop).toBe('time-limit');
  expect(run.wallSeconds).toBeLessThan(10);
});
