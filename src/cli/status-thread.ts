// Shows the status whenever the command is silent. As a thread of its own, it does so even while the command blocks.
import { workerData } from 'node:worker_threads';
import { StatusBoard } from './status-board.js';

export interface StatusOptions {
  readonly memory: SharedArrayBuffer;
  readonly isTerminal: boolean;
  /** How long the command may be silent before its status appears. In a log, this is also the time between lines. */
  readonly silenceMs: number;
}

const TICK_MS = 250;

const { memory, isTerminal, silenceMs } = workerData as StatusOptions;
const board = new StatusBoard(memory);
let [writes, silentSinceMs, shown] = [0, 0, ''];

setInterval(() => {
  const nowMs = 1000 * process.uptime();
  if (board.writes !== writes) [writes, silentSinceMs, shown] = [board.writes, nowMs, ''];
  const [first, ...others] = board.status;
  if (first === undefined || nowMs - silentSinceMs < silenceMs) return;
  const lines = [`[${clockTime(nowMs)}] ${first}`, ...others];
  if (!isTerminal) {
    board.log(lines.join(' | '));
    silentSinceMs = nowMs;
  } else if (`${lines}` !== shown) board.draw(lines);
  shown = `${lines}`;
}, TICK_MS);

/** Such as 0:07 or 2:15:00. */
function clockTime(ms: number): string {
  const [hours, minutes, seconds] = [ms / 3_600_000, (ms / 60_000) % 60, (ms / 1000) % 60].map(Math.floor);
  const padded = (part: number) => String(part).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds)}`;
}
