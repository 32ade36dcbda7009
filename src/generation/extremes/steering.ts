// Steers fuzzing away from the causes of faults that are already known, because an instance that has a known fault can
// show no other.
//
// This is our own heuristic. A cause is described by its traits, such as "a zero in duration". Each new instance avoids
// having all of them with probability
//
//   min(MAX_AVOID_PROBABILITY, met / (made + 1))
//
// which estimates how often those traits lead to the fault. `Cause` defines the two counts.

import type { Outline } from '../../instance/moves.js';
import type { Random } from '../../support/random.js';
import { hasAll } from './traits.js';

/** Some instances still get a known cause's traits, because another cause may need them too. */
const MAX_AVOID_PROBABILITY = 0.95;

interface Cause {
  traits: readonly string[];
  /** The number of instances that had all these traits, counted from the one that first showed the fault. */
  made: number;
  /** The number of times that the fault has been met. */
  met: number;
}

export class Steering {
  private readonly causes = new Map<string, Cause>();

  /** Notes that the cause with this name has been met, for the first time or again. */
  met(name: string, traits: readonly string[]): void {
    const { made = 1, met = 0 } = this.causes.get(name) ?? {};
    this.causes.set(name, { traits, made, met: met + 1 });
  }

  made(outline: Outline): void {
    for (const cause of this.causes.values()) cause.made += Number(hasAll(outline, cause.traits));
  }

  /** Chooses the causes that the next instance should avoid, and returns the traits of each. */
  avoided(random: Random): (readonly string[])[] {
    return [...this.causes.values()]
      .filter(({ made, met }) => random() < Math.min(MAX_AVOID_PROBABILITY, met / (made + 1)))
      .map(({ traits }) => traits);
  }
}
