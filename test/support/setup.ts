import { afterAll, vi } from 'vitest';

// Files share a process, so what one has changed must not reach the next.
afterAll(() => {
  vi.unstubAllEnvs();
});
