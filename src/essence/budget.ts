import { InputError, type Place, TooLargeError } from '../support/errors.js';

export interface Limits {
  /** The most work allowed, in the units of `COST`. */
  readonly size?: number;
  /** When to give up, on the clock of `performance.now()`. */
  readonly deadline?: number;
}

/** The deadline passed before the model was built. */
export class DeadlineError extends Error {
  override readonly name = 'DeadlineError';
}

/** One unit is one turn of a loop. What stays in memory costs more, so that one limit bounds both time and memory. */
export const COST = { item: 16, undefined: 20, constraint: 24, variable: 40 } as const;

const DEFAULT_SIZE = 60_000_000;
const CLOCK_INTERVAL = 50_000;

/** Stops an expansion that would not end in reasonable time or memory. */
export class Budget {
  private spent = 0;
  private nextCheck = 0;
  private readonly size: number;
  private readonly deadline: number;

  constructor({ size = DEFAULT_SIZE, deadline = Infinity }: Limits = {}) {
    this.size = size;
    this.deadline = deadline;
  }

  spend(units: number): void {
    this.spent += units;
    if (this.spent < this.nextCheck) return;
    this.expect(0);
    if (performance.now() > this.deadline) throw new DeadlineError('the time ran out while expanding the model');
    this.nextCheck = Math.min(this.spent + CLOCK_INTERVAL, this.size);
  }

  /** Fails now if this much could not be spent later. */
  expect(units: number): void {
    if (!(this.spent + units <= this.size)) {
      throw new TooLargeError(`the model expands beyond the limit of ${this.size.toLocaleString('en')} steps`);
    }
  }
}

/** Refuses a result that a double cannot hold exactly, and turns -0 into 0. */
export function exact(value: number): number {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value + 0;
  throw new TooLargeError('an integer is beyond ±(2^53 - 1) and cannot be held exactly');
}

/** Does the work of one statement, and names that statement if a limit is passed. */
export function atPlace<Result>(place: Place, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof TooLargeError && !error.place ? new TooLargeError(error.reason, place) : error;
  }
}

/** For work that depends on no parameter, where passing a limit is a mistake in the file. */
export function asInput<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof TooLargeError && error.place ? new InputError(error.reason, error.place) : error;
  }
}
