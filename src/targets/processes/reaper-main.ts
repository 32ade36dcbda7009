import { rmSync } from 'node:fs';
import { onFrames } from './frames.js';
import { ProcessTree } from './process-tree.js';
import type { Remains } from './reaper.js';

// The system closes our standard input when the parent dies, however it dies.
let remains: readonly Remains[] = [];
onFrames<readonly Remains[]>(process.stdin, (latest) => {
  remains = latest;
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
process.stdin.on('close', () => {
  for (const item of remains) if ('mark' in item) new ProcessTree(item.mark, item.root).kill();
  for (const item of remains) if ('directory' in item) rmSync(item.directory, { recursive: true, force: true });
});
