/**
 * The time limit for one candidate. The clock decides only when to give up and never what to try, so a candidate does
 * not depend on the speed of the machine.
 */
export class Deadline {
  /** The time at which the limit ends, in milliseconds on the clock of `performance.now()`. */
  readonly end: number;

  constructor(seconds: number) {
    this.end = performance.now() + 1000 * seconds;
  }

  get secondsLeft(): number {
    return Math.max(0, this.end - performance.now()) / 1000;
  }
}
