// Keeps a command from being silent: its current activity is redrawn in a terminal, and is a line now and then in a log.
import { Worker } from 'node:worker_threads';
import { refreshActivity, sendActivityTo } from '../support/activity.js';
import { packagePath } from '../support/package.js';
import { StatusBoard } from './status-board.js';
import type { StatusOptions } from './status-thread.js';

/** With the thread's own tick, a log is never silent for five seconds. */
const SILENCE_MS = { terminal: 750, log: 4000 };

let board: StatusBoard | undefined;
let fallback = '';

/** Sets what is shown while no work describes itself. */
export function setFallbackStatus(text: string): void {
  fallback = text;
  refreshActivity();
}

/** Starts the display with a fallback status, and returns the function that ends it. */
export function showStatus(first: string, silenceMs?: number): () => void {
  const own = new StatusBoard();
  board = own;
  const { stderr, stdout } = process;
  const isTerminal = stderr.isTTY === true;
  const measure = (): void => {
    own.columns = stderr.columns ?? 0;
  };
  measure();
  stderr.on('resize', measure);
  sendActivityTo((lines) => {
    own.status = lines.length > 0 ? lines : [fallback];
  });
  setFallbackStatus(first);
  const restores = (isTerminal && stdout.isTTY ? [stderr, stdout] : [stderr]).map((stream) => {
    const { write } = stream;
    stream.write = (...args: unknown[]) => own.interrupt(() => Reflect.apply(write, stream, args));
    return () => {
      stream.write = write;
    };
  });

  const workerData: StatusOptions = {
    memory: own.memory,
    isTerminal,
    silenceMs: silenceMs ?? (isTerminal ? SILENCE_MS.terminal : SILENCE_MS.log),
  };
  const thread = new Worker(packagePath('dist', 'cli', 'status-thread.js'), { workerData, stdout: true, stderr: true });
  // A command works without its status, for instance where no more threads may be started.
  thread.on('error', () => {}).unref();
  const end = (): void => {
    own.status = [];
    own.interrupt(() => {});
    sendActivityTo(undefined);
    for (const restore of restores) restore();
    stderr.off('resize', measure);
    process.off('exit', end);
    board = undefined;
  };
  process.on('exit', end);
  return end;
}

/** For output that goes round `process.stdout`, straight to its file descriptor. */
export function clearOfStatus(write: () => void): void {
  if (board && process.stdout.isTTY && process.stderr.isTTY) board.interrupt(write);
  else write();
}
