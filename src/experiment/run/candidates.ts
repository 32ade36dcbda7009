// Gets a trial its candidate from the source: a neighbour or a step of a climb if the tuner wants one, and no near copy of an instance.

import { liesIn } from '../../comparison/rules.js';
import type { Cost, Generation, Generator, Parent } from '../../generation/types.js';
import { distanceBetween, type Nearest } from '../../instance/distance.js';
import type { Descent, StoredCandidate } from '../../store/candidates.js';
import { sha256 } from '../../support/files.js';
import { randomSeed, seededRandom } from '../../support/random.js';
import type { Archive } from './archive.js';
import { MOVE_ATTEMPTS, mover } from './mover.js';
import type { Trial } from './schedule.js';

/**
 * A candidate is a near copy of an instance when they differ in less than this share of its values, and of the values in
 * which it differs from an unrelated candidate of its configuration. What all candidates have in common makes none a copy.
 */
export const LEAST_DISTANCE = 0.2;
/** The share of its parent that each attempt at a neighbour changes. Unrelated candidates follow. */
const CHANGES = [0.27, 0.4, 0.6];
const UNRELATED_ATTEMPTS = 2;
/** A trial that needs a candidate in some region gives up after this many that lie outside. */
const REGION_ATTEMPTS = 5;
/** Of the source, for one trial. One is for the unrelated candidate that distances are set against. */
export const MOST_CALLS = CHANGES.length + UNRELATED_ATTEMPTS + 1;

/** The candidate is in the archive when this returns. Its cost is that of all the calls of the source. */
export async function candidateFor(
  trial: Trial,
  source: Generator,
  archive: Archive,
  signal: AbortSignal,
  wantsSolution = false,
): Promise<StoredCandidate | (Exclude<Generation, { status: 'generated' }> & Pick<Descent, 'move'>)> {
  const stored = archive.storedFor(trial);
  if (stored) return archive.enter(trial, stored);
  if (trial.purpose === 'retime') return archive.again(trial);

  const { configuration, purpose, region } = trial;
  const history = archive.historyOf(trial);
  const random = seededRandom(trial.seed, 'spacing');
  const cost = { seconds: 0, cpuSeconds: 0 };
  const charged = <Made extends Cost>(made: Made): Made => {
    cost.seconds += made.seconds;
    cost.cpuSeconds += made.cpuSeconds;
    return made;
  };
  const draw = async (seed: number, parent?: Parent, isYardstick = false): Promise<Generation> => {
    const made = charged(
      await source.generate(
        { configuration, seed, history, parent, ...(wantsSolution && !isYardstick && { wantsSolution }) },
        signal,
      ),
    );
    // A configuration is not exhausted while one of its candidates has no verdict.
    const again = made.status === 'generator-exhausted' && !parent && archive.abandonedOf(configuration);
    return again ? { ...again, ...cost } : made;
  };

  const choices = archive.candidateOf(trial.parent)?.choices;
  const neighbours = choices === undefined ? [] : CHANGES.map((change) => ({ choices, change }));
  const moving = choices !== undefined && trial.move && mover(trial, trial.move, choices, source, archive, signal);
  const attempts = moving ? MOVE_ATTEMPTS : region ? REGION_ATTEMPTS : neighbours.length + UNRELATED_ATTEMPTS;
  let unrelated: Generation | undefined;
  for (let attempt = 0; ; attempt++) {
    const neighbour = neighbours.at(attempt);
    const seed = attempt === 0 ? trial.seed : randomSeed(random);
    const { move, ...made } = moving
      ? charged(await moving(attempt, seed))
      : { ...(await draw(seed, neighbour)), move: undefined };
    if (made.status !== 'generated') {
      // That an instance has no neighbour says nothing against its configuration.
      const hasNone = made.status === 'generator-exhausted' || made.status === 'generator-unsat';
      if (hasNone && (moving ? attempt + 1 < attempts : neighbour)) continue;
      return { ...made, ...cost, ...(move && { move }) };
    }
    if (region && !liesIn(region, made.features)) {
      if (attempt + 1 < attempts) continue;
      return { status: 'generator-unsat', reason: 'no candidate lay in the region that was wanted', ...cost };
    }
    const keep = (descent: Descent) => {
      const wasAbandoned = archive.isAbandoned(sha256(made.text));
      return archive.store(trial, {
        ...made,
        ...cost,
        ...descent,
        ...(move && { move }),
        ...(wasAbandoned && { wasAbandoned }),
      });
    };
    // A step towards a wider gap is meant to be near its parent, and tiny instances are all near each other.
    const keepsDistance = archive.keepsDistance && purpose !== 'climb' && purpose !== 'extreme';
    const profile = keepsDistance ? made.profile : undefined;
    const findNearest = () => (profile === undefined ? undefined : archive.nearest(profile, LEAST_DISTANCE));
    let nearest = findNearest();
    if (nearest && !unrelated) {
      unrelated = await draw(randomSeed(random), undefined, true);
      // Other candidates may have come meanwhile.
      nearest = findNearest();
    }
    if (!isNearCopy(profile, nearest, unrelated?.status === 'generated' ? [unrelated.profile] : []))
      return keep({ parent: move || neighbour ? trial.parent : undefined });
    if (attempt + 1 === attempts) return keep({ copyOf: nearest?.id });
  }
}

/** `nearest` differs in less than `LEAST_DISTANCE` of the values. `unrelated` are the profiles of other candidates. */
export function isNearCopy(
  profile: string | undefined,
  nearest: Nearest | undefined,
  unrelated: readonly (string | undefined)[],
): boolean {
  return (
    nearest !== undefined &&
    unrelated.some((other) => nearest.differing < LEAST_DISTANCE * distanceBetween(profile, other))
  );
}
