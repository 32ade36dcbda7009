import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A directory holding the given files, removed when the test ends, or when `whenDone` says. */
export function scratch(files: Record<string, string | Uint8Array> = {}, parent = tmpdir(), whenDone = onTestFinished) {
  const directory = mkdtempSync(join(parent, 'autoig-test-'));
  whenDone(() => rmSync(directory, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return directory;
}
