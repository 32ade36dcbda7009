import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openGenerator } from '../../src/generation/index.js';
import { loadProblem } from '../../src/targets/index.js';
import { scratch } from '../support/scratch.js';
import { first, historyOf, LIMITS } from './support.js';

test('a new worker for samples gets the whole history, and reads the copy of the problem that lasts', async () => {
  const model = 'given n : int(1..) given x : matrix indexed by [int(1..n)] of int(1..99) find y : bool';
  const sample = 'letting n be 6 letting x be [4, 71, 18, 90, 33, 52]';
  const folder = scratch({ 'brief/p.essence': model, 'brief/a.param': sample, 'lasting/p.essence': model });
  const problem = await loadProblem(join(folder, 'brief/p.essence'));
  const samples = { from: [join(folder, 'brief/a.param')], probes: false };
  const source = await openGenerator({ path: '', problem, samples, format: 'param', limits: LIMITS });
  onTestFinished(() => source.close());
  const configuration = { n: 8, change: 0.5 };
  const { fingerprint } = await first(source, configuration);
  const request = { configuration, seed: 1, history: historyOf([fingerprint]) };
  const second = await source.generate(request);
  expect(second.fingerprint).not.toBe(fingerprint);

  source.samples.useCopy({ ...problem, path: join(folder, 'lasting/p.essence') });
  rmSync(join(folder, 'brief'), { recursive: true });
  await source.close();
  expect((await source.generate(request)).text).toBe(second.text);
});
