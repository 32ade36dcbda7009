import type { Outline } from '../../instance/moves.js';
import type { Random } from '../../support/random.js';
import { hasAll } from './traits.js';

/** Some instances still get a known cause's traits, because another cause may need them too. */
const MOST_AVOIDANCE = 0.95;

interface Cause {
  traits: readonly string[];
  /** Since the cause became known: the instances that were made with all its traits, and those that had its fault. */
  made: number;
  met: number;
}

/**
 * Keeps new instances away from the causes of faults that are already known. An instance that has such a fault can
 * show no other, so a cause's traits are avoided as often as they have led to its fault.
 */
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

  /** The lists of traits that the next instance should not have all of. */
  avoided(random: Random): (readonly string[])[] {
    return [...this.causes.values()]
      .filter(({ made, met }) => random() < Math.min(MOST_AVOIDANCE, met / (made + 1)))
      .map(({ traits }) => traits);
  }
}
