import { once } from 'node:events';
import { expect, it, vi } from 'vitest';
import { createLocalExecutor } from '../../src/execution/local.js';
import { proves, request, simulatedRunner, solver } from '../evaluation/simulated.js';

const task = request({ kind: 'graded', solver: solver('s', proves(50)) });

it('keeps as many runners as evaluations overlapped, and closes them all', async () => {
  const close = vi.fn();
  const createRunner = vi.fn(() => ({ ...simulatedRunner(), close }));
  const executor = createLocalExecutor(createRunner);
  await Promise.all([executor.evaluate('1', task), executor.evaluate('2', task)]);
  expect((await executor.evaluate('3', task)).status).toBe('graded');
  await executor.close();
  expect([createRunner.mock.calls.length, close.mock.calls.length]).toEqual([2, 2]);
});

it('ends the one evaluation that is aborted, and the rest on closing', async () => {
  const solve = (_, signal) => once(signal, 'abort').then(() => signal.throwIfAborted());
  const executor = createLocalExecutor(() => ({ ...simulatedRunner(), solve }));
  const controller = new AbortController();
  const first = executor.evaluate('1', task, controller.signal);
  const second = executor.evaluate('2', task).catch(({ name }) => name);
  controller.abort(new Error('enough'));
  await expect(first).rejects.toThrow('enough');
  expect(await Promise.race([second, 'running'])).toBe('running');
  await executor.close();
  expect(await second).toBe('AbortError');
  await expect(executor.evaluate('3', task)).rejects.toThrow();
});

it('always checks the solution of a single run', async () => {
  const liar = solver('s', { ...proves(0.1), check: 'invalid' });
  const result = await createLocalExecutor(simulatedRunner).solve('1', { ...task, solver: liar, seconds: 5 });
  expect(result).toMatchObject({ run: { check: 'invalid', limitSeconds: 5 }, faults: [{ kind: 'wrong-answer' }] });
});

it('does work again that a suspension has disturbed', async () => {
  const runner = simulatedRunner();
  const solve = vi.fn(runner.solve).mockImplementationOnce(async (...call) => {
    process.emit('SIGCONT');
    return { ...(await runner.solve(...call)), seconds: 0.001 };
  });
  const executor = createLocalExecutor(() => ({ ...runner, solve }));
  expect(await executor.evaluate('1', task)).toMatchObject({ status: 'graded', seconds: 50 });
  expect(solve).toHaveBeenCalledTimes(2);
  await executor.close();
});
