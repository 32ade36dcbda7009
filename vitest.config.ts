import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

// Tests start real solvers, so the timeouts only guard against hangs.
export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Hides what `autoig install` has set up for whoever runs the tests.
    env: { AUTOIG_HOME: join(tmpdir(), 'autoig-test-no-home') },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          env: { AUTOIG_MINIZINC: 'none' },
          include: ['test/**/*.test.ts'],
          exclude: ['test/system/**'],
        },
      },
      { extends: true, test: { name: 'system', include: ['test/system/**/*.test.ts'], testTimeout: 400_000 } },
    ],
  },
});
