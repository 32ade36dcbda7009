import type { Socket } from 'node:net';
import { execa } from 'execa';
import { packagePath } from '../support/package.js';
import { frame } from './frames.js';
import { MARK_VARIABLE } from './process-tree.js';

/** A process tree or a temporary directory that must not outlast this process. */
export type CleanUp = { readonly mark: string; root?: number } | { readonly directory: string };

const registered = new Set<CleanUp>();
let reaper: Socket | undefined;

/**
 * Has a separate process clear something away if this one dies first, even of SIGKILL. Call again after a change.
 * The reaper runs only while it has something to look after.
 */
export function registerCleanUp(cleanUp: CleanUp): void {
  registered.add(cleanUp);
  reaper ??= startReaper();
  reaper.write(frame([...registered]));
}

export function cancelCleanUp(cleanUp: CleanUp): void {
  if (!registered.delete(cleanUp)) return;
  reaper?.write(frame([...registered]));
  if (registered.size > 0) return;
  reaper?.end();
  reaper = undefined;
}

function startReaper(): Socket {
  const subprocess = execa(process.execPath, [packagePath('dist', 'processes', 'reaper-main.js')], {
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
