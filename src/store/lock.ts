import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, utimes, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { startTime } from '../processes/process-table.js';
import { InputError } from '../support/errors.js';

const HEARTBEAT_MS = 10_000;
/** An owner on another machine counts as dead after this long without a heartbeat. */
const SILENCE_MS = 90_000;

export interface Lock {
  /** Throws when another process has taken over, as one may while this one is suspended. */
  assertHeld(): void;
  release(): void;
}

/**
 * Makes this process the only writer of a directory. Each contender adds a claim and then looks for other living ones,
 * so two can both lose but never both win. The file's name holds the claim, so it is never seen half written.
 */
export function lockDirectory(directory: string): Lock {
  const folder = join(directory, 'lock');
  mkdirSync(folder, { recursive: true });
  const host = encodeURIComponent(hostname());
  // The folder's inode tells a claim that was copied along with a live run from one made here.
  const inode = String(statSync(folder, { bigint: true }).ino);
  const name = [host, process.pid, startTime(process.pid), inode, randomUUID()].join('+');
  const claim = join(folder, name);
  writeFileSync(claim, '');
  // The file server's clock, which need not agree with ours.
  const now = statSync(claim).mtimeMs;

  for (const other of readdirSync(folder).filter((entry) => entry !== name)) {
    const [otherHost, pid, started, otherInode] = other.split('+');
    const touched = statSync(join(folder, other), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const living =
      otherHost === host ? otherInode === inode && startTime(Number(pid)) === started : now - touched < SILENCE_MS;
    if (living && pid !== undefined) {
      rmSync(claim);
      const wait = otherHost === host ? '' : ` If it has died, try again in ${SILENCE_MS / 1000} seconds.`;
      throw new InputError(`process ${pid} on ${otherHost} is writing here.${wait}`, { file: directory });
    }
    rmSync(join(folder, other), { force: true });
  }

  const offset = now - Date.now();
  const heartbeat = setInterval(() => {
    const time = new Date(Date.now() + offset);
    // A missed beat is harmless, and `assertHeld` notices a lost claim.
    utimes(claim, time, time, () => {});
  }, HEARTBEAT_MS).unref();
  return {
    assertHeld() {
      if (!existsSync(claim)) throw new Error(`${directory} was moved, or another process has taken it over`);
    },
    release() {
      clearInterval(heartbeat);
      rmSync(claim, { force: true });
    },
  };
}
