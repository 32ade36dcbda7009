import { emptyStepsSentence, toyCaveats } from '../../report/advice/ladder.js';
import { type LadderSelection, selectLadder } from '../../selection/ladder.js';
import { selectForSolvers, selectInstances } from '../../selection/select.js';
import { checkLayer } from '../../settings/layer.js';
import { LADDER_TABLE } from '../../store/ladder-folder.js';
import type { SolverFormat } from '../../store/set.js';
import { InputError } from '../../support/errors.js';
import { shownPath } from '../../support/paths.js';
import { counted } from '../../support/words.js';
import { catchInterrupts } from '../interruption.js';

interface SelectFlags {
  readonly count?: number;
  readonly ladder?: number;
  readonly minTime?: string;
  readonly maxTime?: string;
  readonly out: string;
  readonly verified?: boolean | string;
  readonly format?: SolverFormat;
}

export async function selectCommand(
  runs: readonly string[],
  { count, ladder, out, verified, format, ...band }: SelectFlags,
): Promise<void> {
  const options = { verified, onWarning: (message: string) => console.error(`warning: ${message}`) };
  if (ladder !== undefined) {
    if (count !== undefined)
      throw new InputError('--ladder says how many instances are wanted, so it cannot go with --count');
    const { minTime, maxTime } = checkLayer(band, { directory: process.cwd() }).settings;
    const signal = format && catchInterrupts();
    return showLadder(await selectLadder(runs, ladder, out, { ...options, minTime, maxTime, format, signal }));
  }
  if (count === undefined) throw new InputError('say how many instances to select, with --count or --ladder');
  if (band.minTime ?? band.maxTime)
    throw new InputError('--min-time and --max-time are the ends of a ladder, so they need --ladder');
  const { directory, selected, available } = format
    ? await selectForSolvers(runs, count, out, { ...options, format, signal: catchInterrupts() })
    : selectInstances(runs, count, out, options);
  if (selected < count)
    console.error(
      `warning: the runs hold only ${counted(available, `distinct ${verified ? 'verified' : 'accepted'} instance`)}.`,
    );
  console.log(
    `${selected} of ${counted(available, 'instance')}, the model and manifest.json are in ${shownPath(directory)}${format ? `; the files for solvers are in ${format}/` : ''}`,
  );
}

function showLadder(ladder: LadderSelection): void {
  const { directory, steps, filled, timedOnce, toy } = ladder;
  const warnings = [
    ...(filled < steps
      ? [
          `${emptyStepsSentence(ladder)} No accepted instance is left for those times; \`autoig graded --ladder\` aims at them.`,
        ]
      : []),
    ...(timedOnce > 0 ? [`${timedOnce} of the ${filled} times come from a single run, and are no medians.`] : []),
    ...toyCaveats(toy),
  ];
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.log(
    `${filled} of ${steps} steps, ${toy ? 'a toy instance, ' : ''}the model and ${LADDER_TABLE} are in ${shownPath(directory)}`,
  );
}
