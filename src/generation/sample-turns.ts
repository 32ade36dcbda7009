/** A sample that has failed this many times in a row loses a turn. It loses four after twice as many, and so on. */
const FAILURES_PER_TURN = 10;

export interface Turn {
  /** Data whose every value is a parameter comes from no sample in particular. */
  readonly sample?: string;
  /** The position of each of its instances among all, from 1. */
  readonly instances: number[];
  /** Since its latest instance. */
  failures: number;
  /** Those of the failures that gave no candidate at all. */
  misses: number;
}

/** Has the samples take turns to give an instance, without waiting long for one that gives none. */
export class SampleTurns {
  readonly all: readonly Turn[];

  constructor(samples: readonly (string | undefined)[]) {
    this.all = samples.map((sample) => ({ sample, instances: [], failures: 0, misses: 0 }));
  }

  next(): Turn {
    const round = ({ instances, failures }: Turn): number =>
      instances.length + Math.floor(failures / FAILURES_PER_TURN) ** 2;
    return this.all.reduce((best, turn) =>
      (round(turn) - round(best) || turn.failures - best.failures) < 0 ? turn : best,
    );
  }

  /** A timeout is so slow that it costs a whole turn. */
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
