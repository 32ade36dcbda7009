import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { race } from '../../src/racing/index.js';
import { integer } from './drive.js';

const options = { space: { parameters: [integer('x', 1, 100)] }, budget: 200, seed: 1, jobs: 4 };

/** An evaluator that takes a moment, and counts its calls. */
function watched(evaluate) {
  const calls = { started: 0, running: 0, most: 0 };
  const wrapped = async (trial, signal) => {
    calls.started++;
    calls.most = Math.max(calls.most, ++calls.running);
    await tick();
    calls.running--;
    return evaluate(trial, signal);
  };
  return { calls, evaluate: wrapped };
}

test('it minimises an asynchronous function with the given number of jobs', async () => {
  const { calls, evaluate } = watched(({ configuration }) => Math.abs(configuration.x - 42));
  const { elites, evaluations } = await race({ ...options, evaluate });
  expect(elites[0]).toEqual({ x: 42 });
  expect([evaluations.length, calls.most]).toEqual([200, 4]);
});

test('guided succeeds three times as often as chance from penalties alone', async () => {
  const evaluate = ({ configuration }) => (configuration.x > 70 && configuration.x <= 85 ? -1 : 0);
  const { evaluations } = await race({ ...options, strategy: 'guided', evaluate });
  expect(evaluations.filter(({ outcome }) => outcome.penalty < 0).length).toBeGreaterThan(3 * 0.15 * options.budget);
});

test('a failure stops new evaluations, and is thrown once the running ones have ended', async () => {
  const signals = [];
  const { calls, evaluate } = watched(({ id }, signal) => {
    signals.push(signal);
    if (id === 10) throw new Error('broken');
    return 0;
  });
  await expect(race({ ...options, evaluate })).rejects.toThrow('broken');
  expect([calls.running, signals.at(-1).aborted]).toEqual([0, true]);
  expect(calls.started).toBeLessThan(14);
});

test('an abort rejects with its reason', async () => {
  const controller = new AbortController();
  const { calls, evaluate } = watched(({ id }) => {
    if (id === 5) controller.abort(new Error('enough'));
    return 0;
  });
  await expect(race({ ...options, signal: controller.signal, evaluate })).rejects.toThrow('enough');
  expect(calls.started).toBeLessThan(9);
});

test('an evaluator that returns no penalty is an error', async () => {
  await expect(race({ ...options, evaluate: () => Number.NaN })).rejects.toThrow('not a number');
});
