// Makes the candidate of a trial that is a step of a climb: its parent's, with the change that the tuner asked for.
import { editFor, itemFor, movableItems } from '../../generation/moves.js';
import { canEdit, type Generation, type Generator } from '../../generation/types.js';
import type { Outline } from '../../instance/moves.js';
import type { Move, Trial } from '../../racing/tuner.js';
import { seededRandom } from '../../support/random.js';
import type { Archive } from './archive.js';

/** A move that the source cannot make is tried this often, each time on half as many cells. */
export const MOVE_ATTEMPTS = 3;
/** Cells are chosen up to this often until their new values differ from the old ones, which costs no call of the source. */
const DRAWS = 8;

const IMPOSSIBLE = { status: 'generator-unsat', reason: 'the instance does not allow that change' } as const;

/** Gives each attempt's candidate, with the move that it was given. `choices` are those of the parent. */
export function mover(
  trial: Trial,
  asked: Move,
  choices: string,
  source: Generator,
  archive: Archive,
  signal: AbortSignal,
): (attempt: number, seed: number) => Promise<Generation & { readonly move: Move }> {
  const { configuration } = trial;
  const history = archive.historyOf(trial);
  let outline: Outline | undefined;

  return async (attempt, seed) => {
    const share = asked.share / 2 ** attempt;
    if (!canEdit(source)) {
      const neighbour = await source.generate(
        { configuration, seed, history, parent: { choices, change: share } },
        signal,
      );
      return { ...neighbour, move: { kind: 'redraw', share } };
    }
    outline ??= await source.outline({ configuration, choices }, signal);
    const items = movableItems(outline, Object.keys(configuration));
    const move = { kind: asked.kind, item: itemFor(asked, items, seededRandom(trial.seed, 'item')), share };
    const random = seededRandom(seed, 'move');
    for (let draw = 0; draw < DRAWS; draw++) {
      const edit = editFor(move, outline, random);
      if (!edit) continue;
      const made = await source.edit({ configuration, choices, edit, seed, history, screenSeconds: 0 }, signal);
      // The ranges of the parameters are binding, so a step stays in its configuration.
      const { seconds, cpuSeconds } = made;
      return made.status === 'generated' && made.movedTo
        ? { ...IMPOSSIBLE, seconds, cpuSeconds, move }
        : { ...made, move };
    }
    return { ...IMPOSSIBLE, seconds: 0, cpuSeconds: 0, move };
  };
}
