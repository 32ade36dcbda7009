// What a source does when solving for a satisfiable candidate passes a limit. The limits are simulated, and the rest is real.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SourceWorker } from '../../src/generation/client.js';
import { openGenerator } from '../../src/generation/index.js';
import { loadProblem } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { historyOf, LIMITS } from './support.js';

const MODEL = 'given n : int(1..) given x : matrix indexed by [int(1..n)] of int(1..99) find y : bool';
const SAMPLE = 'letting n be 6 letting x be [4, 71, 18, 90, 33, 52]';
const LOST_SECONDS = 1000;

test('a candidate whose solving passes a limit is made again without solving, and costs both attempts', async () => {
  const folder = scratch({ 'p.essence': MODEL, 'a.param': SAMPLE });
  const problem = await loadProblem(join(folder, 'p.essence'));
  const samples = { from: [join(folder, 'a.param')], probes: false };
  const source = await openGenerator({ path: '', problem, samples, format: 'param', limits: LIMITS });
  onTestFinished(() => source.close());
  const request = { configuration: { n: 8, change: 0.5 }, seed: 1, history: historyOf([]) };
  const wanting = { ...request, wantsSolution: true };
  const plain = await source.generate(request);
  expect((await source.generate(wanting)).hasKnownSolution).toBe(true);

  const { call } = SourceWorker.prototype;
  const spy = vi.spyOn(SourceWorker.prototype, 'call');
  onTestFinished(() => spy.mockRestore());
  /** The orders that `isStopped` picks end at a limit, and their worker is killed as it would be. */
  const stopAt = (kind, isStopped) =>
    spy.mockImplementation(async function (name, input, ...rest) {
      if (name !== 'make' || !isStopped(input.order)) return call.call(this, name, input, ...rest);
      await this.close();
      return { kind, seconds: LOST_SECONDS, cpuSeconds: LOST_SECONDS };
    });

  for (const kind of ['time-limit', 'memory-limit']) {
    stopAt(kind, (order) => order.wantsSolution);
    const retried = await source.generate(wanting);
    expect(retried).toMatchObject({ status: 'generated', text: plain.text, hasKnownSolution: false });
    expect(Math.min(retried.seconds, retried.cpuSeconds)).toBeGreaterThanOrEqual(LOST_SECONDS);
  }

  stopAt('time-limit', () => true);
  expect(await source.generate(wanting)).toMatchObject({ status: 'generator-timeout', seconds: 2 * LOST_SECONDS });
  expect(await source.generate(request)).toMatchObject({ status: 'generator-timeout', seconds: LOST_SECONDS });
});
