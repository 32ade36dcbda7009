import type { TimedSolution } from '../types.js';

/** A trace with more solutions than this is thinned. */
const LONGEST_TRACE = 1000;

/** The first interval of time ends here, and each later one ends 2% after the one before it. */
const FIRST_INTERVAL_SECONDS = 0.01;
const INTERVAL_RATIO = 1.02;
/** This leaves room for the three solutions that are always kept. It is reached after six weeks. */
const LAST_INTERVAL = LONGEST_TRACE - 4;

interface Entry {
  readonly position: number;
  readonly solution: TimedSolution;
}

/**
 * The solutions of one run, each at least as good as the one before, in bounded memory.
 *
 * A thinned trace keeps the last solution of each interval of time. So it shows any objective value as reached at most
 * 2% or 10 ms later than it was, and never earlier. It also keeps the solutions whose exact times decide scores and
 * verdicts: the first, the first that reached the run's target, and the first that had the final objective value.
 */
export class Trace {
  /** How many solutions there were, including those that were dropped. */
  count = 0;
  private entries: Entry[] = [];
  private firstEntry?: Entry;
  private firstAtTarget?: Entry;
  private firstAtBest?: Entry;

  get first(): TimedSolution | undefined {
    return this.firstEntry?.solution;
  }

  get last(): TimedSolution | undefined {
    return this.entries.at(-1)?.solution;
  }

  get isThinned(): boolean {
    return this.count > LONGEST_TRACE;
  }

  add(solution: TimedSolution, reachesTarget: boolean): void {
    const entry = { position: this.count++, solution };
    this.firstEntry ??= entry;
    if (reachesTarget) this.firstAtTarget ??= entry;
    if (solution.objective !== this.last?.objective) this.firstAtBest = entry;
    this.entries.push(entry);
    if (this.entries.length > 2 * LONGEST_TRACE) this.entries = lastOfEachInterval(this.entries);
  }

  solutions(): TimedSolution[] {
    const kept = this.isThinned ? lastOfEachInterval(this.entries) : this.entries;
    return [...new Set([this.firstEntry, this.firstAtTarget, this.firstAtBest, ...kept])]
      .filter((entry) => entry !== undefined)
      .sort((one, other) => one.position - other.position)
      .map(({ solution }) => solution);
  }
}

function lastOfEachInterval(entries: readonly Entry[]): Entry[] {
  const kept: Entry[] = [];
  let latest = -1;
  for (const entry of entries) {
    const interval = intervalOf(entry.solution.seconds);
    if (interval <= latest) kept.pop();
    kept.push(entry);
    latest = Math.max(latest, interval);
  }
  return kept;
}

function intervalOf(seconds: number): number {
  const interval = Math.ceil(Math.log(seconds / FIRST_INTERVAL_SECONDS) / Math.log(INTERVAL_RATIO));
  return interval > 0 ? Math.min(interval, LAST_INTERVAL) : 0;
}
