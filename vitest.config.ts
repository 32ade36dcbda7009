import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const onlyNode = { AUTOIG_MINIZINC: 'none' };
const preload = fileURLToPath(new URL('test/support/late-optimising.cjs', import.meta.url));
const shortLived = {
  NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(preload)}`,
  // Many commands read the same samples. As for users, only the first of them has to analyse those.
  AUTOIG_CACHE: 'on',
};

// Tests start real solvers, so the timeouts only guard against hangs.
export default defineConfig({
  test: {
    testTimeout: 400_000,
    hookTimeout: 120_000,
    maxWorkers: Math.min(8, availableParallelism()),
    // Files share their process, and with it their warm solvers.
    isolate: false,
    globalSetup: ['test/support/no-slurm.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Hides what `autoig install` has set up for whoever runs the tests.
    // Only tests of timing need warm solvers, and those ask for them.
    // Extra certificates would cost each of thousands of processes a tenth of a second, and only npm needs them.
    env: {
      AUTOIG_HOME: join(tmpdir(), 'autoig-test-home'),
      AUTOIG_WARM_UP: 'off',
      AUTOIG_CACHE: 'off',
      NODE_EXTRA_CA_CERTS: '',
    },
    provide: { certificates: process.env.NODE_EXTRA_CA_CERTS ?? '' },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          env: onlyNode,
          include: ['test/**/*.test.ts'],
          exclude: ['test/system/**', '**/*.{long,mocked}.test.ts'],
        },
      },
      // A file that replaces a module needs a process of its own.
      { extends: true, test: { name: 'mocked', isolate: true, include: ['test/**/*.mocked.test.ts'] } },
      {
        extends: true,
        test: { name: 'long', env: { ...onlyNode, ...shortLived }, include: ['test/**/*.long.test.ts'] },
      },
      { extends: true, test: { name: 'system', env: shortLived, include: ['test/system/**/*.test.ts'] } },
    ],
  },
});
