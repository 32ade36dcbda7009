import { type Clock, LONGEST_TIMER_MILLISECONDS, mainThreadWait, nowSeconds } from './clock.js';
import { SAMPLE_MILLISECONDS, threadsOf } from './process-table.js';
import type { ProcessTree } from './process-tree.js';

/** A pipe is full after this many bytes or this many small writes, at the earliest. */
const PIPE_BYTES = 2 ** 15;
const PIPE_LINES = 100;

/** The wall time for which this thread has not been listening, since it was working or waiting for a core. */
function busySeconds(): number {
  return performance.eventLoopUtilization().active / 1000 + (mainThreadWait() ?? 0);
}

/**
 * Times a process tree from outside, from its start. Between two samples, the pace so far is taken to hold.
 *
 * A process that prints faster than we read is put to sleep until its pipe has room. No clock counts that sleep. It is
 * recognised as time without CPU use, while we were busy, between two samples that have a pipe's worth of output.
 */
export class TreeTimer {
  readonly clock: Clock;
  private readonly began = nowSeconds();
  private readonly knowsWaits = mainThreadWait() !== undefined;
  private waits = new Map<string, number>();
  private longestWaits = 0;
  private held = 0;
  private unsampled = { bytes: 0, lines: 0 };
  private sampled = { wall: 0, asleep: 0, busy: busySeconds() };
  /** The seconds on each clock for one second of wall time, up to the latest sample. */
  private paces: Readonly<Record<Clock, number>> = { wall: 1, net: 1, cpu: 1 };

  constructor(
    private readonly tree: ProcessTree,
    clock: Clock,
    /** The wall time that the tree has so far spent on work that is ours and not its own. */
    private readonly unchargedSeconds: () => number = () => 0,
  ) {
    // Windows tells us nothing about a tree.
    this.clock = process.platform === 'win32' ? 'wall' : clock;
  }

  /** Call this just after the tree has been measured. */
  sample(): void {
    const { running, cpuSeconds: cpu } = this.tree;
    const threads = running.flatMap(threadsOf);
    if ((this.knowsWaits ? threads : running).length === 0) return;
    // Threads that wait at the same time delay the tree only once.
    this.longestWaits += Math.max(0, ...threads.map(({ id, waitSeconds }) => waitSeconds - (this.waits.get(id) ?? 0)));
    this.waits = new Map(threads.map(({ id, waitSeconds }) => [id, waitSeconds]));
    const wall = this.wallSeconds;
    const [asleep, busy] = [wall - this.longestWaits - cpu, busySeconds()];
    // CPU time comes in steps of 10 ms, so one term may be negative. It then corrects the term before it.
    if (this.mayBeHeldUp) this.held += Math.min(asleep - this.sampled.asleep, busy - this.sampled.busy);
    this.held = Math.max(0, this.held);
    this.unsampled = { bytes: 0, lines: 0 };
    this.sampled = { wall, asleep, busy };
    // Waiting behind its own threads is the solver's doing, so it is charged at least the CPU time that it had.
    const least = Math.min(wall, cpu);
    const free = Math.max(wall - this.held, least);
    const net = Math.max(this.knowsWaits ? free - this.longestWaits : 0, least);
    this.paces = { wall: free / wall, net: net / wall, cpu: cpu / wall };
  }

  /** Tells the timer of output that has just been read from the tree, before that output is given its time. */
  noteOutput(bytes: Buffer): void {
    this.unsampled.bytes += bytes.length;
    for (let at = bytes.indexOf('\n'); at >= 0 && !this.mayBeHeldUp; at = bytes.indexOf('\n', at + 1))
      this.unsampled.lines++;
    // Reading a flood keeps the regular samples from being taken on time.
    if (!this.mayBeHeldUp || this.wallSeconds - this.sampled.wall < SAMPLE_MILLISECONDS / 1000) return;
    this.tree.measure();
    this.sample();
  }

  get wallSeconds(): number {
    return nowSeconds() - this.began;
  }

  get waitSeconds(): number {
    return this.wallSeconds * (this.paces.wall - this.paces.net);
  }

  /** How long the tree has slept because we had not read its output. */
  get heldSeconds(): number {
    return this.wallSeconds * (1 - this.paces.wall);
  }

  elapsed(): number {
    return Math.max(0, this.wallSeconds - this.unchargedSeconds()) * this.paces[this.clock];
  }

  /** Calls back once the clock has reached `seconds`. Returns the function that cancels that. */
  at(seconds: number, callback: () => void): () => void {
    let timeout: NodeJS.Timeout | undefined;
    const look = (): void => {
      const left = (seconds - this.elapsed()) / Math.max(1, this.paces[this.clock]);
      if (left <= 0) callback();
      else timeout = setTimeout(look, Math.min(1000 * left, LONGEST_TIMER_MILLISECONDS));
    };
    timeout = setTimeout(look);
    return () => clearTimeout(timeout);
  }

  private get mayBeHeldUp(): boolean {
    return this.unsampled.bytes >= PIPE_BYTES || this.unsampled.lines >= PIPE_LINES;
  }
}
