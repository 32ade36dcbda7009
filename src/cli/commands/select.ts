import { selectInstances } from '../../selection/select.js';
import { counted } from '../../support/words.js';
import { shownPath } from '../text.js';

export function selectCommand(
  runs: readonly string[],
  { count, out, verified }: { readonly count: number; readonly out: string; readonly verified?: boolean | string },
): void {
  const { directory, selected, available } = selectInstances(runs, count, out, {
    verified,
    onWarning: (message) => console.error(`warning: ${message}`),
  });
  if (selected < count)
    console.error(
      `warning: the runs hold only ${counted(available, `distinct ${verified ? 'verified' : 'accepted'} instance`)}.`,
    );
  console.log(
    `${selected} of ${counted(available, 'instance')}, the model and manifest.json are in ${shownPath(directory)}`,
  );
}
