import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { GuardedProcess } from '../../src/processes/guarded-process.js';
import { parsePs } from '../../src/processes/process-table.js';
import { SupervisedWorker } from '../../src/processes/supervised-worker.js';
import { InputError, TooLargeError } from '../../src/support/errors.js';
import { packagePath } from '../../src/support/package.js';
import { isRunning } from '../support/processes.js';

const script = packagePath('test/fixtures/targets/worker.mjs');
const posix = process.platform !== 'win32';

function newWorker(memoryBytes?: number) {
  const worker = new SupervisedWorker({ script, memoryBytes });
  onTestFinished(() => worker.close());
  return worker;
}

function parentProgram(body: string) {
  const module = pathToFileURL(packagePath('dist/processes/supervised-worker.js'));
  const source = `import { SupervisedWorker } from '${module}';
    const worker = new SupervisedWorker({ script: ${JSON.stringify(script)} }); ${body}`;
  return execa(process.execPath, ['--input-type=module', '-e', source], { reject: false, detached: posix });
}

test('a worker has 300 s to start, 1800 s to set up, and the limit of the call for its work', async () => {
  const watch = vi.spyOn(GuardedProcess.prototype, 'watch');
  onTestFinished(() => watch.mockRestore());
  await newWorker().call({ action: 'echo', setUpSeconds: 0.001 }, { seconds: 77 });
  expect(watch.mock.calls.map(([{ seconds }]) => seconds)).toEqual([300, 77, 1800, 77]);
});

test('one process answers queued calls, with values and errors intact', async () => {
  const worker = newWorker();
  const value = new Map([[1n, 'x'.repeat(2 ** 21)]]);
  const [first, second] = await Promise.all([value, 2].map((value) => worker.call({ action: 'echo', value })));
  expect(first.value.value).toEqual(value);
  expect(first.cpuSeconds).toBeGreaterThan(0);
  await expect(worker.call({ action: 'refuse' })).rejects.toStrictEqual(
    new InputError('no good', { file: 'a.mzn', line: 3 }),
  );
  await expect(worker.call({ action: 'overflow' })).rejects.toBeInstanceOf(TooLargeError);
  expect(second.value).toEqual({ value: 2, pid: first.value.pid });
  expect((await worker.call({ action: 'echo' })).value.pid).toBe(first.value.pid);
});

test('a blocked worker delivers large progress, dies at the deadline and is replaced', async () => {
  const worker = newWorker();
  const seen = [];
  const request = { action: 'spin', value: 'x'.repeat(2 ** 20) };
  const outcome = await worker.call(request, { seconds: 1, onProgress: (progress) => seen.push(progress) });
  expect(outcome.kind).toBe('time-limit');
  expect(seen[0].value).toHaveLength(2 ** 20);
  expect(isRunning(seen[0].pid)).toBe(false);
  expect(worker.running).toBe(false);
  expect((await worker.call({ action: 'echo' })).kind).toBe('done');
});

test.runIf(process.platform === 'linux')('a limit on CPU time stops a worker long before its wall time', async () => {
  const outcome = await newWorker().call({ action: 'spin' }, { seconds: 300, cpuSeconds: 0.2 });
  expect(outcome.kind).toBe('time-limit');
  expect(outcome.seconds).toBeLessThan(300);
});

test.runIf(process.platform === 'linux').each([{ seconds: 0.5 }, { cpuSeconds: 0.2 }])(
  'setting up counts against no limit of %o, and a killed worker is not charged for it',
  async (limits) => {
    const outcome = await newWorker().call({ action: 'spin', setUpSeconds: 1 }, limits);
    expect(outcome.kind).toBe('time-limit');
    expect(outcome.cpuSeconds - outcome.limited.cpuSeconds).toBeGreaterThanOrEqual(1);
    expect(outcome.seconds - outcome.limited.wallSeconds).toBeGreaterThan(0.5);
    expect(outcome.limited.wallSeconds).toBeGreaterThan(0.1);
  },
);

test('a worker that dies while setting up has used none of its limits', async () => {
  const outcome = await newWorker().call({ action: 'crash-setting-up' });
  expect(outcome).toMatchObject({ kind: 'crashed', limited: { wallSeconds: 0, cpuSeconds: 0 } });
});

test.runIf(posix).each(['hoard-buffers', 'hoard-objects'])('the memory limit stops %s', async (action) => {
  expect((await newWorker(150 * 2 ** 20).call({ action })).kind).toBe('memory-limit');
});

test('a crash is an outcome that carries the last words', async () => {
  const outcome = await newWorker().call({ action: 'crash' });
  expect(outcome).toMatchObject({ kind: 'crashed', message: 'the worker exited with code 3\nlast words' });
});

test('an abort kills the worker and rejects with its reason', async () => {
  const controller = new AbortController();
  const onProgress = ({ pid }) => controller.abort(pid);
  const pid = await newWorker()
    .call({ action: 'spin' }, { signal: controller.signal, onProgress })
    .catch((reason) => reason);
  expect(pid).toBeTypeOf('number');
  expect(isRunning(pid)).toBe(false);
});

test('an idle worker neither keeps its parent alive nor outlives it', async () => {
  const { stdout, exitCode } = await parentProgram(
    `console.log('%d', (await worker.call({ action: 'echo' })).value.pid)`,
  );
  expect(exitCode).toBe(0);
  await expect.poll(() => isRunning(Number.parseInt(stdout, 10)), { timeout: 30_000 }).toBe(false);
});

test.runIf(posix)("a blocked worker ignores its parent's Ctrl-C and dies of its parent's SIGKILL", async () => {
  const parent = parentProgram(`process.on('SIGINT', () => console.log('interrupted'));
    await worker.call({ action: 'spin' }, { onProgress: ({ pid }) => console.log(String(pid)) });`);
  const pid = Number(String(await once(parent.stdout, 'data')));
  process.kill(-parent.pid, 'SIGINT');
  await once(parent.stdout, 'data');
  expect(isRunning(pid)).toBe(true);
  process.kill(-parent.pid, 'SIGKILL');
  await expect.poll(() => isRunning(pid), { timeout: 30_000 }).toBe(false);
});

test('the listing of ps is read in the formats of macOS and procps', () => {
  expect(parsePs('  12 1 12  2048   1:02.50 S+\n 13 12 12 0 1-01:00:03 Z\n')).toMatchObject([
    { pid: 12, parent: 1, leader: 12, residentBytes: 2 ** 21, cpuSeconds: 62.5, zombie: false },
    { pid: 13, cpuSeconds: 90_003, zombie: true },
  ]);
});
