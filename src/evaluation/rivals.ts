// One verdict from the comparisons with several base solvers, the favoured solver's rivals.
import { confirm, inconclusive, isDoubtful, isTooNarrow } from './noise.js';
import type { RivalVerdict, RunRecord, Verdict } from './types.js';

/** Compares with each rival in turn, until one rejects the instance. `compare` gives nothing after a fault. */
export async function againstEach<Rival extends { readonly label: string }>(
  rivals: readonly Rival[],
  noise: number | undefined,
  compare: (rival: Rival) => Promise<Verdict | undefined>,
): Promise<Verdict | undefined> {
  const verdicts: RivalVerdict[] = [];
  for (const rival of rivals) {
    const verdict = await compare(rival);
    if (!verdict) return undefined;
    const latest = { solver: rival.label, ...verdict };
    verdicts.push(latest);
    if (verdict.status !== 'discriminating' || isTooNarrow(verdict, noise ?? 0)) return decidedBy(latest, verdicts);
  }
  const [closest] = verdicts.toSorted((a, b) => b.penalty - a.penalty || (a.advantage ?? 0) - (b.advantage ?? 0));
  // A rival that is further behind on points may still be nearer to the minimum time.
  return { ...decidedBy(closest, verdicts), margin: Math.min(...verdicts.map(({ margin = 0 }) => margin)) };
}

/** As `confirm`, but of several rivals only those whose defeat is in doubt are timed again. */
export async function confirmRivals(
  first: Verdict,
  noise: number,
  timeAgain: (rivals?: readonly string[]) => Promise<Verdict | undefined>,
): Promise<Verdict | undefined> {
  const { rivals } = first;
  if (!rivals) return confirm(first, noise, timeAgain);
  let deciding = first.rival;
  const confirmed = await confirm(first, noise, async () => {
    const again = await timeAgain(rivals.filter((each) => isDoubtful(each, noise)).map(({ solver }) => solver));
    deciding = again?.rival ?? deciding;
    return again;
  });
  if (confirmed?.status !== 'inconclusive') return confirmed;
  const index = rivals.findIndex(({ solver }) => solver === deciding);
  const undecided = inconclusive(rivals[index]);
  return decidedBy(undecided, rivals.with(index, undecided));
}

/** An evaluation's runs, without those of the rivals that its verdict does not describe. */
export function decidingRuns({ runs, rival }: { runs: readonly RunRecord[]; rival?: string }): RunRecord[] {
  return runs.filter(({ role, solver }) => role !== 'base' || solver === (rival ?? solver));
}

function decidedBy({ solver, ...verdict }: RivalVerdict, rivals: readonly RivalVerdict[]): Verdict {
  return { ...verdict, rival: solver, rivals };
}
