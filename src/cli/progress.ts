import { createLogUpdate } from 'log-update';

const FIRST_LOG_MS = 5000;
const LONGEST_LOG_MS = 600_000;

/** A live status on standard error: redrawn in a terminal, and a line now and then in a log. */
export class ProgressDisplay {
  private readonly redraw = process.stderr.isTTY ? createLogUpdate(process.stderr, { showCursor: true }) : undefined;
  private timer: NodeJS.Timeout | undefined;

  start(status: () => readonly string[]): void {
    const startedMs = performance.now();
    const show = (): void => {
      if (this.redraw) this.redraw(status().join('\n'));
      else console.error(status().join(' | '));
      wait();
    };
    const wait = (): void => {
      const logMs = Math.min(LONGEST_LOG_MS, Math.max(FIRST_LOG_MS, (performance.now() - startedMs) / 10));
      this.timer = setTimeout(show, this.redraw ? 500 : logMs).unref();
    };
    wait();
  }

  say(message: string): void {
    this.redraw?.clear();
    console.error(message);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.redraw?.clear();
  }
}
