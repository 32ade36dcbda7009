// Gets a trial its candidate from the source: a neighbour if the tuner wants one, and no near copy of an instance.
import type { Generation, Generator, Parent } from '../../generation/types.js';
import { distanceBetween } from '../../instance/distance.js';
import type { Trial } from '../../racing/tuner.js';
import type { Descent, StoredCandidate } from '../../store/candidates.js';
import { sha256 } from '../../support/files.js';
import { randomSeed, seededRandom } from '../../support/random.js';
import type { Archive } from './archive.js';

/**
 * A candidate is a near copy of an instance when they differ in less than this share of its values, and of the values in
 * which it differs from an unrelated candidate of its configuration. What all candidates have in common makes none a copy.
 */
const LEAST_DISTANCE = 0.2;
/** The share of its parent that each attempt at a neighbour changes. Unrelated candidates follow. */
const CHANGES = [0.27, 0.4, 0.6];
const UNRELATED_ATTEMPTS = 2;
/** Of the source, for one trial. One is for the unrelated candidate that distances are set against. */
export const MOST_CALLS = CHANGES.length + UNRELATED_ATTEMPTS + 1;

/** The candidate is in the archive when this returns. Its cost is that of all the calls of the source. */
export async function candidateFor(
  trial: Trial,
  source: Generator,
  archive: Archive,
  signal: AbortSignal,
  wantsSolution = false,
): Promise<StoredCandidate | Exclude<Generation, { status: 'generated' }>> {
  const stored = archive.storedFor(trial);
  if (stored) return archive.enter(trial, stored);

  const { configuration } = trial;
  const history = archive.historyOf(trial);
  const random = seededRandom(trial.seed, 'spacing');
  const cost = { seconds: 0, cpuSeconds: 0 };
  const draw = async (seed: number, parent?: Parent, isYardstick = false): Promise<Generation> => {
    const made = await source.generate(
      { configuration, seed, history, parent, ...(wantsSolution && !isYardstick && { wantsSolution }) },
      signal,
    );
    cost.seconds += made.seconds;
    cost.cpuSeconds += made.cpuSeconds;
    // A configuration is not exhausted while one of its candidates has no verdict.
    const again = made.status === 'generator-exhausted' && !parent && archive.abandonedOf(configuration);
    return again ? { ...again, ...cost } : made;
  };

  const choices = archive.candidateOf(trial.parent)?.choices;
  const moves = choices === undefined ? [] : CHANGES.map((change) => ({ choices, change }));
  let unrelated: Generation | undefined;
  for (let attempt = 0; ; attempt++) {
    const move = moves.at(attempt);
    const made = await draw(attempt === 0 ? trial.seed : randomSeed(random), move);
    if (made.status !== 'generated') {
      // That an instance has no neighbour says nothing against its configuration.
      if (move && (made.status === 'generator-exhausted' || made.status === 'generator-unsat')) continue;
      return { ...made, ...cost };
    }
    const keep = (descent: Descent) => {
      const wasAbandoned = archive.isAbandoned(sha256(made.text));
      return archive.store(trial, { ...made, ...cost, ...descent, ...(wasAbandoned && { wasAbandoned }) });
    };
    const profile = archive.keepsDistance ? made.profile : undefined;
    const findNearest = () => (profile === undefined ? undefined : archive.nearest(profile, LEAST_DISTANCE));
    let nearest = findNearest();
    if (nearest && !unrelated) {
      unrelated = await draw(randomSeed(random), undefined, true);
      // Other candidates may have come meanwhile.
      nearest = findNearest();
    }
    const usual = nearest && unrelated?.status === 'generated' ? distanceBetween(profile, unrelated.profile) : 0;
    if (!nearest || nearest.differing >= LEAST_DISTANCE * usual) return keep({ parent: move && trial.parent });
    if (attempt + 1 === moves.length + UNRELATED_ATTEMPTS) return keep({ copyOf: nearest.id });
  }
}
