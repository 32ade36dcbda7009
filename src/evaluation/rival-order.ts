// Which of several base solvers should run first. Tests in a row cost least by falling chance of failure per cost.
import { mean, sum } from 'simple-statistics';
import { RESOLUTION_SECONDS } from './band.js';
import type { RunRecord } from './types.js';

/** Only the later half of a rival's trials count, and at most this many, since the tuner moves on to other instances. */
const MOST_TRIALS = 30;

interface Rival {
  readonly label: string;
  /** How often it has run first. */
  count: number;
  latest: readonly { readonly ended: boolean; readonly seconds: number }[];
}

/**
 * A rival is rated only where it ran first. Later it meets just the instances that the others let pass, and would
 * seem useless beside a dearer one that rejects the same ones.
 */
export class RivalOrder {
  private readonly rivals: readonly Rival[];

  constructor(labels: readonly string[]) {
    this.rivals = labels.map((label) => ({ label, count: 0, latest: [] }));
  }

  /** Learns from the runs of one evaluation. */
  observe(runs: readonly RunRecord[]): void {
    const base = runs.filter(({ role, repeat }) => role === 'base' && !repeat);
    const first = this.rivals.find(({ label }) => label === base.at(0)?.solver);
    if (!first) return;
    const own = base.filter(({ solver }) => solver === first.label);
    const trial = { ended: own.length === base.length, seconds: sum(own.map(({ seconds }) => seconds)) };
    first.count++;
    first.latest = [...first.latest, trial].slice(-Math.min(MOST_TRIALS, Math.ceil(first.count / 2)));
  }

  /** One that has run first less often than the square root of the mean leads, so that no rating is final. */
  get labels(): string[] {
    const order = this.rivals.toSorted((a, b) => endingsPerSecond(b) - endingsPerSecond(a));
    const [rarest] = order.toSorted((a, b) => a.count - b.count);
    const isDue = rarest.count < Math.sqrt(mean(order.map(({ count }) => count)));
    return (isDue ? [rarest, ...order.filter((rival) => rival !== rarest)] : order).map(({ label }) => label);
  }
}

function endingsPerSecond({ latest }: Rival): number {
  if (latest.length === 0) return 0;
  const chance = (latest.filter(({ ended }) => ended).length + 1) / (latest.length + 2);
  return chance / Math.max(RESOLUTION_SECONDS, mean(latest.map(({ seconds }) => seconds)));
}
