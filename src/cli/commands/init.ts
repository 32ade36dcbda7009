import { type DraftOptions, draft, isValid, type TrialResult } from '../../drafting/index.js';
import { withProject } from '../../inputs/project.js';
import { shownPath } from '../../support/paths.js';
import { counted, shellWord } from '../../support/words.js';
import { catchInterrupts } from '../interruption.js';

const OUTCOMES: Readonly<Record<TrialResult['outcome'], string>> = {
  satisfiable: 'The problem accepts a generated instance, and Chuffed finds a solution to it.',
  undecided: 'The problem accepts a generated instance, which Chuffed does not solve in a few seconds.',
  unsatisfiable:
    'The problem accepts the generated instances, but those tried are unsatisfiable: the data may have to obey more than the draft knows.',
  'too-large':
    'The draft is unchecked: even a small instance takes too long to flatten. Lower the ranges of its givens.',
  refused: 'The draft needs editing: the problem refuses its instances.',
  'no-instance': 'The draft needs editing: it gives no instance.',
};

export async function initCommand(flags: DraftOptions): Promise<void> {
  console.error('Drafting a generator and trying it on the problem.');
  const { generator, experiment, guesses, doubts, shortfalls, trial } = await draft({
    ...flags,
    signal: catchInterrupts(),
    onNote: (note) => console.error(note),
  });
  console.log(
    `Wrote ${shownPath(generator)}, with ${counted(guesses, 'line')} marked GUESS, and ${shownPath(experiment)}.`,
  );
  if (doubts.length > 0) console.log(`Not inferred:\n${doubts.map((doubt) => `  - ${doubt}`).join('\n')}`);
  if (withProject(flags).from)
    console.log(
      shortfalls.join('\n') || 'The draft sets every name that the samples set, and can produce each of them.',
    );
  console.log(
    trial
      ? [OUTCOMES[trial.outcome], trial.message].filter(Boolean).join('\n')
      : 'Interrupted before the draft was tried on the problem.',
  );
  console.log(
    `${!trial || isValid(trial) ? 'Read the guesses' : 'Edit the generator'}, then: autoig run ${shellWord(shownPath(experiment))}`,
  );
}
