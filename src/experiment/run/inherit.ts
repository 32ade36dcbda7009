import { type Configuration, nearestConfiguration, type ParameterSpace } from '../../racing/space.js';
import type { Header } from '../../store/records.js';
import { elitesOf, type Run } from '../../store/run.js';
import { shownPath } from '../../support/paths.js';
import { counted } from '../../support/words.js';
import type { RunOptions } from './types.js';

/** What a new run takes from an earlier one: its elites, moved into the new ranges, and the candidates to skip. */
export function inherit(earlier: Run, space: ParameterSpace, { onEvent }: RunOptions): Header['inherited'] {
  const elites = elitesOf(earlier)
    .flatMap((elite) => fitted(elite, space))
    .filter((elite) => !space.isForbidden?.(elite));
  const penalties = penaltiesByHash(earlier);
  const message = `Starting from ${counted(elites.length, 'elite')} of ${shownPath(earlier.directory)} and skipping its ${counted(Object.keys(penalties).length, 'candidate')}.`;
  onEvent?.({ type: elites.length > 0 ? 'note' : 'warning', message });
  return { elites, penalties };
}

/** Every candidate that a run has judged or inherited. */
function penaltiesByHash(run: Run): Record<string, number> {
  const penalties = { ...run.header.inherited?.penalties };
  for (const { instanceHash, status, penalty } of run.evaluations) {
    if (instanceHash && status !== 'abandoned' && status !== 'duplicate') penalties[instanceHash] ??= penalty;
  }
  return penalties;
}

/** Nothing when the two generators share no parameter. */
function fitted(elite: Configuration, space: ParameterSpace): Configuration[] {
  return space.parameters.some(({ name }) => Object.hasOwn(elite, name)) ? [nearestConfiguration(elite, space)] : [];
}
