// What limits a search for the widest gap. Most of its evaluations are steps of a climb, so their misses mean little.
import { formatDuration } from '../../settings/units.js';
import { summariseGaps } from '../../store/gaps.js';
import { acceptedOf, type Run } from '../../store/index.js';
import { counted } from '../../support/words.js';
import { type Finding, LIMIT_FACTOR, newRun, resumedRun, timeFlag } from './remedies.js';

export function widestAdvice(run: Run): Finding[] {
  const { widest, gap = 'time', maxTime } = run.header.experiment;
  if (!widest) return [];
  const wins = run.evaluations.filter(({ status }) => status === 'unconfirmed');
  const finding = (fact: string, remedy: Finding['remedy']): Finding[] => [{ fact, remedy }];
  if (wins.length === 0) {
    const unfinished = run.evaluations.filter(
      ({ status, instanceType }) => status === 'favoured-too-difficult' && instanceType,
    );
    return gap === 'time' && 2 * unfinished.length > run.evaluations.length
      ? finding('The favoured solver mostly found a solution and no proof, so there was no gap in time.', () =>
          newRun(run, 'Compare the objectives instead:', '--gap', 'objective'),
        )
      : [];
  }
  if (acceptedOf(run).length === 0)
    return finding(
      `The search has had ${counted(wins.length, 'win')}, and fresh seeds have confirmed none so far.`,
      () => resumedRun(run, 'The widest are judged again before a run reaches its limit, so go on:'),
    );
  if (gap === 'time' && summariseGaps(run)?.time?.widest.isLowerBound)
    return finding(
      `The base solver did not finish the widest instance in ${formatDuration(maxTime)}, which hides how wide its gap is.`,
      () =>
        newRun(
          run,
          'Allow it more time:',
          '--max-time',
          timeFlag(LIMIT_FACTOR * maxTime),
          '--seed-from',
          run.directory,
        ),
    );
  const { length } = run.evaluations;
  const [leader] = wins.toSorted((a, b) => (b.closeness ?? 0) - (a.closeness ?? 0));
  return finding(
    `Each instance was confirmed with fresh seeds. The search last widened the gap at evaluation ${leader.number} of ${length}.`,
    () => resumedRun(run, 'Go on for a wider one:'),
  );
}
