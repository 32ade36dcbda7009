import { type Clock, LONGEST_TIMER_MILLISECONDS, mainThreadWait, nowSeconds } from './clock.js';
import { threadsOf } from './process-table.js';
import type { ProcessTree } from './process-tree.js';

/** Times a process tree from outside, from its start. Between two samples, the pace so far is taken to hold. */
export class TreeTimer {
  readonly clock: Clock;
  private readonly began = nowSeconds();
  private readonly knowsWaits = mainThreadWait() !== undefined;
  private waits = new Map<string, number>();
  private longestWaits = 0;
  private sampled = { wall: 0, net: 0, cpu: 0 };

  constructor(
    private readonly tree: ProcessTree,
    clock: Clock,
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
    // Waiting behind its own threads is the solver's doing, so it is charged at least the CPU time that it had.
    const net = Math.max(this.knowsWaits ? wall - this.longestWaits : 0, Math.min(wall, cpu));
    this.sampled = { wall, net, cpu };
  }

  get wallSeconds(): number {
    return nowSeconds() - this.began;
  }

  get waitSeconds(): number {
    return this.wallSeconds * (1 - this.pace('net'));
  }

  elapsed(): number {
    return this.wallSeconds * this.pace(this.clock);
  }

  /** Calls back once the clock has reached `seconds`. Returns the function that cancels that. */
  at(seconds: number, callback: () => void): () => void {
    let timeout: NodeJS.Timeout | undefined;
    const look = (): void => {
      const left = (seconds - this.elapsed()) / Math.max(1, this.pace(this.clock));
      if (left <= 0) callback();
      else timeout = setTimeout(look, Math.min(1000 * left, LONGEST_TIMER_MILLISECONDS));
    };
    timeout = setTimeout(look);
    return () => clearTimeout(timeout);
  }

  private pace(clock: Clock): number {
    return this.sampled.wall > 0 ? this.sampled[clock] / this.sampled.wall : 1;
  }
}
