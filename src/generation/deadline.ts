/** The clock decides only when to give up, never what to try, so a candidate does not depend on the machine. */
export class Deadline {
  /** On the clock of `performance.now()`. */
  readonly end: number;

  constructor(seconds: number) {
    this.end = performance.now() + 1000 * seconds;
  }

  get secondsLeft(): number {
    return Math.max(0, this.end - performance.now()) / 1000;
  }
}
