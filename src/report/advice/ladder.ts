// What a run says about its ladder: which steps are empty, why, and what would fill them.

import { join } from 'node:path';
import { formatDuration } from '../../settings/units.js';
import { acceptedOf, type Run } from '../../store/index.js';
import { type EmptyStep, type LadderSummary, summariseLadder } from '../../store/ladder.js';
import { LADDER_FOLDER } from '../../store/ladder-folder.js';
import { type Toy, toyOf } from '../../store/toy.js';
import { counted, joined } from '../../support/words.js';
import { isBelowBand, isTooDifficult } from './band.js';
import { difficultyEffects } from './effects.js';
import { forNothingNew } from './misses.js';
import { movedRange } from './ranges.js';
import { type Finding, newRun, resumedRun, timeFlag } from './remedies.js';

/** Until a run has had this many evaluations for each step, an empty step shows only that it needs more time. */
const EVALUATIONS_PER_STEP = 10;
/** The source counts as used up when this many of the latest evaluations gave no new candidate. */
const LATEST_WITHOUT_CANDIDATE = 10;

/** Such as "Steps 3 (0.67s to 0.99s) and 9 to 12 (3.6s to 12s) are empty." */
export function emptyStepsSentence({ empty }: LadderSummary): string {
  const stretches: EmptyStep[][] = [];
  for (const one of empty) {
    const last = stretches.at(-1);
    if (last?.at(-1)?.step === one.step - 1) last.push(one);
    else stretches.push([one]);
  }
  const names = stretches.map((stretch) => {
    const [first, last] = [stretch[0], stretch[stretch.length - 1]];
    const numbers = first === last ? `${first.step}` : `${first.step} to ${last.step}`;
    return `${numbers} (${formatDuration(first.minSeconds)} to ${formatDuration(last.maxSeconds)})`;
  });
  const list = joined(names);
  return empty.length === 1 ? `Step ${list} is empty.` : `Steps ${list} are empty.`;
}

/** What a user should know of a ladder's toy, if anything. */
export function toyCaveats(toy: Pick<Toy, 'isChecked'> | undefined): string[] {
  if (!toy) return ['The ladder has no toy instance, since no easy satisfiable one was found.'];
  return toy.isChecked ? [] : ['The solver found a solution of the toy instance, but that solution was not checked.'];
}

export function ladderNotes(run: Run): string[] {
  const ladder = summariseLadder(run);
  if (!ladder) return [];
  return [...(ladder.empty.length > 0 ? [emptyStepsSentence(ladder)] : []), ...toyCaveats(toyOf([run]))];
}

/** Nothing for a run that has never met its band, since the advice for any graded run explains that. */
export function ladderAdvice(run: Run): Finding[] {
  const ladder = summariseLadder(run);
  if (!ladder || ladder.filled === 0) return [];
  if (ladder.empty.length > 0) return [whyEmpty(run, ladder)];
  const times = acceptedOf(run).map(({ seconds = 0 }) => seconds);
  const [fastest, slowest] = [Math.min(...times), Math.max(...times)].map(formatDuration);
  const command = ['verify', join(run.directory, LADDER_FOLDER)] as const;
  return [
    {
      fact: `All ${ladder.steps} steps are filled, with times from ${fastest} to ${slowest}.`,
      remedy: () => ({ action: 'To time them again, here or on another machine:', command }),
    },
  ];
}

function whyEmpty(run: Run, { steps, filled, empty }: LadderSummary): Finding {
  const { evaluations } = run;
  const latest = evaluations.slice(-LATEST_WITHOUT_CANDIDATE);
  if (latest.every(({ status }) => status === 'generator-exhausted' || status === 'duplicate'))
    return { fact: 'No configuration seems to have a new candidate left.', remedy: () => forNothingNew(run) };
  if (evaluations.length < EVALUATIONS_PER_STEP * steps) {
    const fact = `The run has filled ${filled} of ${steps} steps in only ${counted(evaluations.length, 'evaluation')}.`;
    return { fact, remedy: () => resumedRun(run, 'Go on to fill the others:') };
  }

  const solved = evaluations.filter(({ seconds, censored }) => seconds !== undefined && !censored);
  const times = solved.map(({ seconds = 0 }) => seconds);
  const [fastest, slowest] = [Math.min(...times), Math.max(...times)];
  const timeouts = evaluations.filter(isTooDifficult).length;
  if (timeouts === 0 && empty.some(({ minSeconds }) => minSeconds > slowest)) {
    return {
      fact: `No candidate took longer than ${formatDuration(slowest)}.`,
      remedy: () =>
        movedRange(run, difficultyEffects(run), 'make them harder', isBelowBand) ??
        newRun(run, 'No range can move towards harder ones, so end the ladder there:', '--max-time', timeFlag(slowest)),
    };
  }
  if (empty.some(({ maxSeconds }) => maxSeconds < fastest)) {
    return {
      fact: `No candidate was solved in less than ${formatDuration(fastest)}.`,
      remedy: () => newRun(run, 'Start the ladder there:', '--min-time', timeFlag(fastest)),
    };
  }
  const fact = `Of ${counted(evaluations.length, 'candidate')}, ${times.length} were solved and ${timeouts} timed out, but none had a median time on an empty step.`;
  return {
    fact,
    remedy: () => resumedRun(run, 'Times vary widely here. Ask for fewer steps, each of which is wider, or go on:'),
  };
}
