// Which of several base solvers stand in the favoured one's way.
import { isDeepStrictEqual } from 'node:util';
import { parseArgsStringToArgv } from 'string-argv';
import { baseKeys, isAccepted, rivalsOf } from '../../evaluation/index.js';
import type { Settings } from '../../settings/schema.js';
import { type Run, startOf } from '../../store/index.js';
import { shellWord } from '../../support/words.js';
import { effectsOn } from './effects.js';
import { movedRange } from './ranges.js';
import { newRun, type Remedy, resumedRun } from './remedies.js';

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

/** Completes "N% of the evaluations went to ...". */
export function baseWinner(run: Run): string {
  const winner = strongestRival(run);
  return winner ? `a base solver, most often ${winner}` : `${run.header.solvers.base?.label}`;
}

/** Looks where the favoured solver does best. Failing that, it leaves out the strongest rival, or swaps a pair. */
export function forBaseWins(run: Run): Remedy {
  const { experiment, solvers } = run.header;
  const favoured = solvers.favoured?.label;
  const effects = effectsOn(run, ({ advantage }) => advantage);
  const moved = movedRange(run, effects, `favour ${favoured}`, ({ status }) => !isAccepted(status));
  if (moved) return moved;
  const winner = strongestRival(run);
  const others = baseKeys(experiment).filter((key) => solvers[key]?.label !== winner);
  const flags = winner
    ? [solverFlags('base', ...others.map((key) => experiment[key]))]
    : [solverFlags('favoured', experiment.base), solverFlags('base', experiment.favoured)];
  const found = `No range clearly favours ${favoured}`;
  if (!flags.every((each) => each !== undefined)) return resumedRun(run, `${found} yet, so search for longer:`);
  const action = winner ? `leave ${winner} out` : 'swap the two solvers to collect those';
  return newRun(run, `${found}, so ${action}:`, ...flags.flat());
}

function strongestRival(run: Run): string | undefined {
  return rivalTallies(run).sort((a, b) => b.won - a.won)[0]?.label;
}

/** The flags that give some solvers a role. Nothing if one of them has a setting that flags cannot express. */
function solverFlags(role: 'favoured' | 'base', ...choices: readonly Settings['base'][]): string[] | undefined {
  const names: string[] = [];
  const texts: string[] = [];
  for (const choice of choices) {
    if (!choice) return undefined;
    const { name, flags = [], ...others } = choice;
    const text = flags.map(shellWord).join(' ');
    const isExact = isDeepStrictEqual(parseArgsStringToArgv(text), flags) && !name.includes(',');
    if (!isExact || Object.values(others).some((value) => value !== undefined)) return undefined;
    names.push(name);
    texts.push(text);
  }
  return [
    `--${role}`,
    names.join(','),
    ...(texts.some(Boolean) ? texts.flatMap((text) => [`--${role}-flags`, text]) : []),
  ];
}
