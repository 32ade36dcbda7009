import { defineConfig } from 'vitest/config';

// Tests start real solvers, so the timeouts only guard against hangs.
export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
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
