import { readFileSync } from 'node:fs';

/** A zombie counts as gone: containers often have nothing that waits for orphans. */
export function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
