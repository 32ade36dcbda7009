import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileToFlatZinc } from '../../../src/minizinc/compile.js';
import { scratch } from '../../support/scratch.js';
import { BATCHES, expectSameSolutions } from './batches.js';

test.each(BATCHES)('$title keep their solutions in MiniZinc', async (batch) => {
  const modelPath = join(scratch({ 'batch.mzn': batch.text }), 'batch.mzn');
  const { flatZinc } = await compileToFlatZinc({ modelPath, library: 'std' });
  expect(batch.parts.length).toBeGreaterThan(0);
  expectSameSolutions(batch, flatZinc);
});
