// Remedies for candidates whose times miss the band.
import { quantile } from 'simple-statistics';
import { DEFAULTS } from '../../settings/resolve.js';
import { formatDuration, formatMemory } from '../../settings/units.js';
import type { Evaluation, Run } from '../../store/index.js';
import { difficultyEffects, reversed } from './effects.js';
import { movedRange, widenedRanges } from './ranges.js';
import { LIMIT_FACTOR, newRun, type Remedy, timeFlag } from './remedies.js';

export function isTooEasy({ status }: Evaluation): boolean {
  return status === 'too-easy-sat' || status === 'base-too-easy';
}

/** This includes what was refuted at once. */
export function isBelowBand(evaluation: Evaluation): boolean {
  return isTooEasy(evaluation) || evaluation.status === 'too-easy-unsat';
}

/** An `abandoned` run is not one of these: it was stopped before the band's end, and might have finished within it. */
export function isTooDifficult({ status }: Evaluation): boolean {
  return status === 'too-difficult' || status === 'favoured-too-difficult';
}

/** Harder instances are what the user asked for, so the band moves only when no range can. */
export function forTooEasy(run: Run): Remedy {
  return (
    movedRange(run, difficultyEffects(run), 'make them harder', isTooEasy) ??
    blindlyWidened(run, 'harder') ??
    lowerMinimum(run)
  );
}

export function forTooDifficult(run: Run): Remedy {
  const { maxTime, memory = DEFAULTS.memory } = run.header.experiment;
  const missed = run.evaluations.filter(isTooDifficult);
  const outOfMemory = missed.filter(({ runs }) => runs.some(({ stop }) => stop === 'memory-limit'));
  if (2 * outOfMemory.length > missed.length) {
    const action = `Most of those ran out of memory, so allow more than ${formatMemory(memory)}:`;
    return newRun(run, action, '--memory', formatMemory(2 * memory));
  }
  const longer = `${whyRangesStay(run, 'easier')}, so allow more time than ${formatDuration(maxTime)}:`;
  return (
    movedRange(run, reversed(difficultyEffects(run)), 'make them easier', isTooDifficult) ??
    blindlyWidened(run, 'easier') ??
    newRun(run, longer, '--max-time', timeFlag(LIMIT_FACTOR * maxTime))
  );
}

export function widerBand(run: Run, action: string): Remedy {
  const { minTime, maxTime } = run.header.experiment;
  return newRun(run, action, '--min-time', timeFlag(minTime / 2), '--max-time', timeFlag(2 * maxTime));
}

/** For a run that does not show which parameter matters. */
function blindlyWidened(run: Run, wanted: 'harder' | 'easier'): Remedy | undefined {
  if (difficultyEffects(run).length > 0) return undefined;
  return widenedRanges(run, `No parameter clearly drives difficulty yet, so look for ${wanted} ones in wider ranges:`);
}

function whyRangesStay(run: Run, wanted: 'harder' | 'easier'): string {
  return difficultyEffects(run).length > 0
    ? `No range can move further towards ${wanted} ones`
    : 'No parameter clearly drives difficulty yet';
}

function lowerMinimum(run: Run): Remedy {
  const { minTime, from } = run.header.experiment;
  const easy = run.evaluations.filter(run.evaluations.some(isTooEasy) ? isTooEasy : isBelowBand);
  const times = easy.map(({ seconds = 0 }) => seconds);
  const harder = from ? 'larger or harder samples' : 'a generator that allows larger or tighter instances';
  const action = `${whyRangesStay(run, 'harder')}. You may need ${harder}. To accept candidates like the slowest so far, lower the minimum of ${formatDuration(minTime)}:`;
  return newRun(run, action, '--min-time', timeFlag(Math.min(minTime / 2, quantile(times, 0.75))));
}
