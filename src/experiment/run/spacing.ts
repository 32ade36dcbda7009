import {
  type Candidate,
  differingValues,
  type Generation,
  type Parent,
  type Profile,
  unpackProfile,
  valueCount,
} from '../../generation/index.js';
import type { Trial } from '../../racing/tuner.js';
import { randomSeed, seededRandom } from '../../support/random.js';

/**
 * A candidate is a near copy of an instance when they differ in less than this share of its values, and of the values in
 * which it differs from an unrelated candidate of its configuration. What all candidates have in common makes none a copy.
 */
const LEAST_DISTANCE = 0.2;

/** The share of a parent's choices that each attempt at a neighbour makes again. Unrelated candidates follow. */
const CHANGES = [0.27, 0.4, 0.6];
const UNRELATED_ATTEMPTS = 2;
/** Of the generator, for one trial. One is for the unrelated candidate that distances are set against. */
export const MOST_CALLS = CHANGES.length + UNRELATED_ATTEMPTS + 1;
/** So many values of each instance stay in memory. */
const SKETCH = 256;
/** Instances whose sketches differ in this share of their values are far enough apart, by seven standard errors. */
const SURELY_APART = 0.4;

export type Spaced = Generation & {
  /** The trial whose candidate it is a neighbour of. */
  readonly parent?: number;
  /** Every attempt gave a near copy, and the last one is of this trial's candidate. */
  readonly copyOf?: number;
};

/** Makes candidates that keep their distance from the accepted instances and from those still being judged. */
export class Spacing {
  private readonly sketches = new Map<number, Profile>();

  constructor(private readonly stored: (id: number) => Pick<Candidate, 'choices' | 'profile'> | undefined) {}

  add(id: number, profile = this.stored(id)?.profile): void {
    if (profile !== undefined) this.sketches.set(id, unpackProfile(profile, SKETCH));
  }

  remove(id: number): void {
    this.sketches.delete(id);
  }

  /** The cost is that of all its calls of `generate`. */
  async candidateFor(trial: Trial, generate: (seed: number, parent?: Parent) => Promise<Generation>): Promise<Spaced> {
    const choices = trial.parent === undefined ? undefined : this.stored(trial.parent)?.choices;
    const parents = choices === undefined ? [] : CHANGES.map((change) => ({ choices, change }));
    const random = seededRandom(trial.seed, 'spacing');
    const cost = { seconds: 0, cpuSeconds: 0 };
    const draw = async (seed: number, parent?: Parent): Promise<Generation> => {
      const generation = await generate(seed, parent);
      cost.seconds += generation.seconds;
      cost.cpuSeconds += generation.cpuSeconds;
      return generation;
    };
    let unrelated: Generation | undefined;
    for (let attempt = 0; ; attempt++) {
      const candidate = await draw(attempt === 0 ? trial.seed : randomSeed(random), parents.at(attempt));
      if (candidate.status !== 'generated' || candidate.profile === undefined) return { ...candidate, ...cost };
      let nearest = this.nearest(candidate.profile);
      if (nearest && !unrelated) {
        unrelated = await draw(randomSeed(random));
        // Other candidates may have come meanwhile.
        nearest = this.nearest(candidate.profile);
      }
      if (!nearest || nearest.differing >= LEAST_DISTANCE * differingFrom(candidate.profile, unrelated)) {
        this.add(trial.id, candidate.profile);
        return { ...candidate, ...cost, ...(attempt < parents.length && { parent: trial.parent }) };
      }
      if (attempt + 1 === parents.length + UNRELATED_ATTEMPTS) return { ...candidate, ...cost, copyOf: nearest.id };
    }
  }

  /** The instance that differs from a candidate in the fewest values. Nothing when all differ in enough of them. */
  private nearest(packed: string): { readonly id: number; readonly differing: number } | undefined {
    const [profile, sketch] = [unpackProfile(packed), unpackProfile(packed, SKETCH)];
    let nearest: { id: number; differing: number } | undefined;
    for (const [id, other] of this.sketches) {
      if (differingValues(sketch, other) > SURELY_APART * valueCount(sketch)) continue;
      const whole = other.hashes.length === SKETCH ? this.stored(id)?.profile : undefined;
      const differing = differingValues(profile, whole === undefined ? other : unpackProfile(whole));
      if (differing < (nearest?.differing ?? LEAST_DISTANCE * valueCount(profile))) nearest = { id, differing };
    }
    return nearest;
  }
}

function differingFrom(profile: string, other?: Generation): number {
  if (other?.status !== 'generated' || other.profile === undefined) return 0;
  return differingValues(unpackProfile(profile), unpackProfile(other.profile));
}
