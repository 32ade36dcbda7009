import { rmSync } from 'node:fs';
import { onFrames } from './frames.js';
import { ProcessTree } from './process-tree.js';
import type { CleanUp } from './reaper.js';

// The system closes our standard input when the parent dies, however it dies.
let cleanUp: readonly CleanUp[] = [];
onFrames<readonly CleanUp[]>(process.stdin, (latest) => {
  cleanUp = latest;
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.stdin.on('close', () => {
  for (const item of cleanUp) if ('mark' in item) new ProcessTree(item.mark, item.root).kill();
  for (const item of cleanUp) if ('directory' in item) rmSync(item.directory, { recursive: true, force: true });
});
