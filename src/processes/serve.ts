import { writeSync } from 'node:fs';
import { ownCpuSeconds } from './clock.js';
import { frame, onFrames } from './frames.js';
import { packError, REPLY_DESCRIPTOR, type Reply } from './protocol.js';

let serving = false;
let isSettingUp = false;

function send<Response, Progress>(reply: Reply<Response, Progress>): void {
  const bytes = frame(reply);
  for (let sent = 0; sent < bytes.length; ) sent += writeSync(REPLY_DESCRIPTOR, bytes, sent);
}

/** The child's half of `SupervisedWorker`. `handle` may block the event loop; `report` still gets through at once. */
export function serve<Request, Response, Progress = never>(
  handle: (request: Request, report: (progress: Progress) => void) => Response | Promise<Response>,
): void {
  serving = true;
  // On Windows the worker shares the console, and it is for the parent to decide what Ctrl-C means.
  process.on('SIGINT', () => {});
  process.stdin.on('end', () => process.exit());
  onFrames<Request>(process.stdin, async (request) => {
    try {
      const value = await handle(request, (progress) => send({ kind: 'progress', value: progress }));
      send({ kind: 'done', value, cpuSeconds: ownCpuSeconds() });
    } catch (error) {
      send({ kind: 'thrown', error: packError(error), cpuSeconds: ownCpuSeconds() });
    }
  });
  send({ kind: 'ready', cpuSeconds: ownCpuSeconds() });
}

/** Does `work` outside the time limits of the call being served, which start afresh when it is done. */
export async function settingUp<Value>(work: () => Promise<Value>): Promise<Value> {
  if (!serving || isSettingUp) return work();
  isSettingUp = true;
  send({ kind: 'setting-up', cpuSeconds: ownCpuSeconds() });
  try {
    return await work();
  } finally {
    isSettingUp = false;
    send({ kind: 'set-up', cpuSeconds: ownCpuSeconds() });
  }
}
