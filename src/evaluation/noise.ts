// How much the times of one and the same run differ on a machine, and what that means for a verdict.
import { sum } from 'simple-statistics';
import { logRatio } from './band.js';
import type { RunRecord, Verdict } from './types.js';

/** In multiples of the noise: an acceptance with a smaller margin is timed again. */
const DOUBT = 2;
/** The least margin that each of its timings must have. */
const KEEP = 0.7;

/** Before any evidence, two timings are taken to differ by this much, which counts as this many pairs. */
const PRIOR = { noise: 0.08, pairs: 4 };
/** Timings that follow each other agree better than those of different days. */
const LEAST_NOISE = 0.04;
/** Only the latest pairs count, since a machine's load changes. */
const PAIRS = 40;
/** No single disturbance counts for more than this. */
const LARGEST_DIFFERENCE = 0.5;

export class Noise {
  private squares: number[] = [];

  /** Learns from the runs of one evaluation. */
  observe(runs: readonly RunRecord[]): void {
    for (const again of runs.filter(({ repeat }) => repeat)) {
      const first = runs.find(
        ({ role, solver, seed }) => role === again.role && solver === again.solver && seed === again.seed,
      );
      // A run that we ended at a time of our choosing shows nothing.
      if (first?.stop !== 'exited' || (again.stop !== 'exited' && again.stop !== 'time-limit')) continue;
      const difference = Math.min(LARGEST_DIFFERENCE, Math.abs(logRatio(again.seconds, first.seconds)));
      this.squares = [...this.squares.slice(1 - PAIRS), difference ** 2];
    }
  }

  /** The root mean square of the log ratio of two timings. */
  get level(): number {
    const variance = (sum(this.squares) + PRIOR.pairs * PRIOR.noise ** 2) / (this.squares.length + PRIOR.pairs);
    return Math.max(LEAST_NOISE, Math.sqrt(variance));
  }
}

/**
 * The verdict once noise is allowed for. `timeAgain` repeats the runs, and gives nothing after a fault.
 * A rejection stands: an instance that noise rejected lies too near a limit to be kept anyway.
 */
export async function confirm(
  first: Verdict,
  noise: number,
  timeAgain: () => Promise<Verdict | undefined>,
): Promise<Verdict | undefined> {
  if (!isDoubtful(first, noise)) return first;
  if (isTooNarrow(first, noise)) return inconclusive(first);
  const again = await timeAgain();
  return again && (again.status === first.status && (again.margin ?? 0) >= KEEP * noise ? first : inconclusive(first));
}

export function isDoubtful({ margin = Number.POSITIVE_INFINITY }: Verdict, noise: number): boolean {
  return margin < DOUBT * noise;
}

export function isTooNarrow({ margin = Number.POSITIVE_INFINITY }: Verdict, noise: number): boolean {
  return margin < KEEP * noise;
}

export function inconclusive<Accepted extends Verdict>(verdict: Accepted): Accepted {
  return { ...verdict, status: 'inconclusive', penalty: 0, margin: undefined };
}
