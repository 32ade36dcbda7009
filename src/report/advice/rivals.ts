// Which of several base solvers stand in the favoured one's way.
import { isAccepted, rivalsOf } from '../../evaluation/index.js';
import { type Run, startOf } from '../../store/index.js';

export interface RivalTally {
  readonly label: string;
  /** The candidates on which it got a verdict. */
  readonly met: number;
  readonly rejected: number;
  /** Those of the rejected ones that it won. */
  readonly won: number;
}

/** The one that rejected most comes first. Empty with a single base solver. */
export function rivalTallies(run: Run): RivalTally[] {
  const verdicts = run.evaluations.flatMap(({ rivals = [] }) => rivals);
  return rivalsOf(startOf(run).solvers)
    .map((label) => {
      const statuses = verdicts.filter(({ solver }) => solver === label).map(({ status }) => status);
      return {
        label,
        met: statuses.length,
        rejected: statuses.filter((status) => !isAccepted(status)).length,
        won: statuses.filter((status) => status === 'base-wins').length,
      };
    })
    .sort((a, b) => b.rejected - a.rejected);
}

export function rivalAdvice(run: Run): string[] {
  const [most] = rivalTallies(run);
  if (!most?.rejected) return [];
  return [
    `${most.label} blocks most: it rejected ${most.rejected} of the ${most.met} candidates that it ran on. A run against it alone shows whether it can be beaten often enough.`,
  ];
}

/** Completes "N% of the evaluations ...", for those that a base solver won. */
export function baseWins(run: Run): string {
  const { favoured, base } = run.header.solvers;
  const [winner] = rivalTallies(run).sort((a, b) => b.won - a.won);
  const remedy = `give ${favoured?.label} other ranges or another problem`;
  return winner
    ? `went to a base solver, most often ${winner.label}: leave that one out, or ${remedy}`
    : `went to ${base?.label}: swap the two solvers to collect those, or ${remedy}`;
}
