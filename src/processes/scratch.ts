import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cancelCleanUp, registerCleanUp } from './reaper.js';

/** Lends a new directory, which is removed afterwards even if this process is killed. */
export async function withScratch<Value>(
  use: (directory: string) => Promise<Value>,
  parent = tmpdir(),
): Promise<Value> {
  const scratch = { directory: mkdtempSync(join(parent, 'autoig-')) };
  registerCleanUp(scratch);
  try {
    return await use(scratch.directory);
  } finally {
    rmSync(scratch.directory, { recursive: true, force: true, maxRetries: 3 });
    cancelCleanUp(scratch);
  }
}
