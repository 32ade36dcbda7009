import { delimiter } from 'node:path';
import { afterAll, vi } from 'vitest';
import { pathWithSlurm } from './no-slurm.js';

// This runs before each file of every suite, so no suite can be added without the stand-ins.
if (pathWithSlurm().split(delimiter)[0] === process.env.PATH.split(delimiter)[0])
  throw new Error("the stand-ins for Slurm's commands are not first on the PATH");

// Files share a process, so what one has changed must not reach the next.
afterAll(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});
