import { beginActivity, refreshActivity } from '../support/activity.js';
import { setFallbackStatus } from './status-line.js';

const REFRESH_MS = 500;

/** The progress of work that is saved as it goes: a run, a ranking or a verification. */
export class ProgressDisplay {
  /** Whether this command has begun any such work, which could then be resumed. */
  static hasStarted = false;
  private timer: NodeJS.Timeout | undefined;
  private end: (() => void) | undefined;

  start(status: () => readonly string[]): void {
    ProgressDisplay.hasStarted = true;
    setFallbackStatus('Starting the solvers');
    this.timer = setInterval(() => {
      if (this.end) refreshActivity();
      else this.end = beginActivity(status);
    }, REFRESH_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    if (this.timer) setFallbackStatus('Writing the results and the report');
    this.end?.();
    this.end = undefined;
  }
}
