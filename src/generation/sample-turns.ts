/**
 * A sample loses one turn after this many failures in a row. The penalty is quadratic, so twice as many failures cost
 * four turns, and a sample that never works takes few attempts.
 */
const FAILURES_PER_TURN = 10;

/** The record of one sample. */
export interface Turn {
  /** The sample's name. It is absent if every value of the data is a parameter, so that the sample does not matter. */
  readonly sample?: string;
  /** The positions of this sample's instances among all instances, counting from 1. */
  readonly instances: number[];
  /** The number of failures since this sample's latest instance. */
  failures: number;
  /** The number of those failures that gave no candidate, not counting timeouts. */
  misses: number;
}

/** Lets the samples take turns to give an instance. A sample that keeps failing gets fewer turns. */
export class SampleTurns {
  readonly all: readonly Turn[];

  constructor(samples: readonly (string | undefined)[]) {
    this.all = samples.map((sample) => ({ sample, instances: [], failures: 0, misses: 0 }));
  }

  /** Chooses the sample that has had the fewest turns, lost ones included. Fewer failures break a tie. */
  next(): Turn {
    const round = ({ instances, failures }: Turn): number =>
      instances.length + Math.floor(failures / FAILURES_PER_TURN) ** 2;
    return this.all.reduce((best, turn) =>
      (round(turn) - round(best) || turn.failures - best.failures) < 0 ? turn : best,
    );
  }

  /** Records a failure. A timeout wastes so much time that it costs a whole turn at once. */
  fail(turn: Turn, cause: 'screened-out' | 'no-candidate' | 'timeout'): void {
    turn.failures += cause === 'timeout' ? FAILURES_PER_TURN : 1;
    if (cause === 'no-candidate') turn.misses++;
  }

  succeed(turn: Turn, position: number): void {
    turn.instances.push(position);
    turn.failures = turn.misses = 0;
  }

  /** Whether the latest attempt with every sample failed. */
  get areAllFailing(): boolean {
    return this.all.every(({ failures }) => failures > 0);
  }
}
