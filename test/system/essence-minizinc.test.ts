import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { scratch } from '../support/scratch.js';
import { BATCHES, expectSameSolutions } from '../targets/essence/batches.js';

test.each(BATCHES)('$title keep their solutions in a native MiniZinc with our library', async (batch) => {
  const solver = {
    id: 'test.library',
    name: 'library',
    version: '1',
    executable: process.execPath,
    mznlib: packagePath('mznlib', 'builtin'),
  };
  const cwd = scratch({ 'batch.mzn': batch.text, 'library.msc': JSON.stringify(solver) });
  const { stdout } = await execa(
    'minizinc',
    ['--solver', join(cwd, 'library.msc'), '-c', '--no-output-ozn', '--output-fzn-to-stdout', 'batch.mzn'],
    { cwd },
  );
  expect(stdout).toContain('array_int_maximum');
  expectSameSolutions(batch, stdout);
});
