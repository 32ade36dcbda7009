// The kinds of evaluation that gave no instance, and the remedy for each.
import { join } from 'node:path';
import type { Status } from '../../evaluation/index.js';
import { DEFAULTS } from '../../settings/resolve.js';
import { formatMemory } from '../../settings/units.js';
import type { Evaluation, Run } from '../../store/index.js';
import { EXPERIMENT_FILE } from '../../store/run.js';
import { forTooDifficult, forTooEasy, isTooDifficult, isTooEasy, widerBand } from './band.js';
import { type Effect, effectsOn, loosenessEffects, reversed, sizeEffects } from './effects.js';
import { movedRange, widenedRanges } from './ranges.js';
import { LIMIT_FACTOR, newRun, type Remedy, resumedRun, timeFlag } from './remedies.js';
import { baseWinner, forBaseWins } from './rivals.js';

/** The band is missed on both sides when the rarer side has this share of the misses on either. */
const BOTH_SIDES = 1 / 3;

export interface Miss {
  readonly matches: (evaluation: Evaluation) => boolean;
  /** Completes "N% of the evaluations ...". */
  readonly what: string;
  readonly remedy: () => Remedy;
}

/** Every evaluation that was not accepted matches exactly one of them. */
export function missesOf(run: Run): Miss[] {
  const { from, types, maxTime, oracleTime, generatorTime = DEFAULTS.generatorTime } = run.header.experiment;
  const { memory = DEFAULTS.memory } = run.header.experiment;
  const smaller = reversed(sizeEffects(run));
  const looser = loosenessEffects(run);
  const keepLearning = (edit: string) => (): Remedy =>
    resumedRun(run, `${edit} Until then, a longer run learns to avoid them:`);

  /** Moves a range away from such evaluations, by the run's own data or else by `known`. */
  const avoidable = (status: Status, what: string, known: readonly Effect[], otherwise: () => Remedy): Miss => {
    const matches = having(status);
    const away = (): Effect[] => [...reversed(effectsOn(run, (evaluation) => Number(matches(evaluation)))), ...known];
    return { matches, what, remedy: () => movedRange(run, away(), 'get fewer of those', matches) ?? otherwise() };
  };

  return [
    ...bandMisses(run),
    {
      matches: having('abandoned'),
      what: 'were stopped before --max-time to save time, and have no verdict',
      remedy: () => resumedRun(run, 'The tuner does that mostly while it is unsure where the band lies, so go on:'),
    },
    avoidable(
      'too-easy-unsat',
      'were trivially unsatisfiable',
      looser,
      keepLearning(
        from
          ? 'In a new run, name the data that must not change with --keep.'
          : 'Add what a feasible instance needs to the generator, as constraints.',
      ),
    ),
    avoidable(
      'generator-unsat',
      from ? "asked for values that break the samples' rules" : 'had a configuration with no solution',
      looser,
      keepLearning(
        from
          ? 'In a new run, fix the sizes that must go together with --set or --keep.'
          : 'Rule those out with a `where` in the generator, which costs no budget.',
      ),
    ),
    avoidable(
      'generator-error',
      'gave no valid candidate',
      looser,
      keepLearning(
        from ? 'In a new run, name the data that must not change with --keep.' : 'Mend the generator for those values.',
      ),
    ),
    avoidable('generator-timeout', 'ran out of time while their candidate was made', smaller, () =>
      newRun(run, 'Allow more time for that:', '--generator-time', timeFlag(LIMIT_FACTOR * generatorTime)),
    ),
    avoidable('generator-too-large', 'asked for a candidate that was too large to make', smaller, () =>
      newRun(run, 'Allow more memory for that:', '--memory', formatMemory(2 * memory)),
    ),
    { matches: having('generator-exhausted', 'duplicate'), what: 'gave nothing new', remedy: () => forNothingNew(run) },
    types === 'all'
      ? avoidable('unwanted-type', 'may be unbounded', [], keepLearning("Bound the model's objective."))
      : avoidable('unwanted-type', `were not ${types}`, types === 'sat' ? looser : reversed(looser), () =>
          newRun(run, 'Accept both types:', '--types', 'all'),
        ),
    {
      matches: having('oracle-undecided'),
      what: 'were beyond the oracle',
      remedy: () =>
        newRun(run, 'Give it more time:', '--oracle-time', timeFlag(LIMIT_FACTOR * (oracleTime ?? maxTime))),
    },
    {
      matches: ({ status, reason }) => status === 'inconclusive' && reason !== undefined,
      what: 'got no verdict from their Slurm jobs',
      remedy: () =>
        resumedRun(run, `Raise --time or --mem under slurm.options in the run's ${EXPERIMENT_FILE}, then go on:`),
    },
    {
      matches: ({ status, reason }) => status === 'inconclusive' && reason === undefined,
      what: "lay within the machine's noise of a limit",
      remedy: () => widerBand(run, 'Use a quieter machine, or widen the band:'),
    },
    {
      matches: having('unconfirmed'),
      what: run.header.experiment.ladder ? 'lay on steps that were filled already' : 'were wins that are not confirmed',
      remedy: () => resumedRun(run),
    },
    { matches: having('base-wins'), what: `went to ${baseWinner(run)}`, remedy: () => forBaseWins(run) },
    {
      matches: having('solver-error', 'wrong-answer'),
      what: "ended in a solver's error or wrong answer",
      remedy: () => {
        const [fault] = run.evaluations.flatMap(({ faults }) => faults);
        if (!fault) return resumedRun(run);
        return { action: 'See the first one again:', command: ['repeat', join(run.directory, fault.folder)] };
      },
    },
  ];
}

export function forNothingNew(run: Run): Remedy {
  const edit = run.header.experiment.from
    ? 'The samples allow few different instances: add other samples, or keep less of them with --keep.'
    : 'The generator has few different instances: widen the domains of its givens, or leave more to its finds.';
  return widenedRanges(run, 'These ranges hold few different instances, so widen them:') ?? { action: edit };
}

/** Misses on both sides of the band are one kind, since no move towards either side would mend them. */
function bandMisses(run: Run): Miss[] {
  const [fast, slow] = [isTooEasy, isTooDifficult].map((side) => run.evaluations.filter(side).length);
  if (Math.min(fast, slow) < BOTH_SIDES * (fast + slow)) {
    return [
      { matches: isTooEasy, what: 'were too easy', remedy: () => forTooEasy(run) },
      { matches: isTooDifficult, what: 'were too difficult', remedy: () => forTooDifficult(run) },
    ];
  }
  return [
    {
      matches: (evaluation) => isTooEasy(evaluation) || isTooDifficult(evaluation),
      what: `missed the band, ${fast} below it and ${slow} above it`,
      remedy: () => widerBand(run, 'The ranges cover the band, but it is narrow for how widely times vary. Widen it:'),
    },
  ];
}

function having(...statuses: readonly Status[]): Miss['matches'] {
  return ({ status }) => statuses.includes(status);
}
