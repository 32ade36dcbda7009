import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { findProgram } from '../src/processes/find-program.js';
import { SLURM_COMMANDS } from './support/no-slurm.js';

test.each(SLURM_COMMANDS)('a test that calls %s gets a stand-in, which fails', async (command) => {
  // The file is read first, so that this test never starts the real command.
  const file = findProgram(command);
  expect(readFileSync(file, 'utf8')).toContain('outside the private test cluster');
  expect(await execa(file, { reject: false })).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(command) });
});
