import type { Socket } from 'node:net';
import { execa } from 'execa';
import { packagePath } from '../../support/package.js';
import { frame } from './frames.js';
import { MARK_VARIABLE } from './process-tree.js';

/** A process tree or a temporary directory that must not outlast this process. */
export type Remains = { readonly mark: string; root?: number } | { readonly directory: string };

const entrusted = new Set<Remains>();
let reaper: Socket | undefined;

/**
 * Has a separate process clear something away if this one dies first, even of SIGKILL. Call again after a change.
 * The reaper runs only while it has something to look after.
 */
export function entrust(remains: Remains): void {
  entrusted.add(remains);
  reaper ??= startReaper();
  reaper.write(frame([...entrusted]));
}

export function release(remains: Remains): void {
  if (!entrusted.delete(remains)) return;
  reaper?.write(frame([...entrusted]));
  if (entrusted.size > 0) return;
  reaper?.end();
  reaper = undefined;
}

function startReaper(): Socket {
  const subprocess = execa(process.execPath, [packagePath('dist', 'targets', 'processes', 'reaper-main.js')], {
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { NODE_OPTIONS: undefined, [MARK_VARIABLE]: undefined },
    detached: true,
    reject: false,
  });
  const input = subprocess.stdin as Socket;
  subprocess.unref();
  input.unref();
  subprocess.once('exit', () => {
    if (reaper === input) reaper = undefined;
  });
  return input;
}
