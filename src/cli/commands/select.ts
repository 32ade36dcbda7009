import { selectForSolvers, selectInstances } from '../../selection/select.js';
import type { SolverFormat } from '../../selection/set.js';
import { shownPath } from '../../support/paths.js';
import { counted } from '../../support/words.js';
import { catchInterrupts } from '../interruption.js';

interface SelectFlags {
  readonly count: number;
  readonly out: string;
  readonly verified?: boolean | string;
  readonly format?: SolverFormat;
}

export async function selectCommand(
  runs: readonly string[],
  { count, out, verified, format }: SelectFlags,
): Promise<void> {
  const options = { verified, onWarning: (message: string) => console.error(`warning: ${message}`) };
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
