import { checkCount } from './settings.js';
import type { Configuration } from './space.js';
import type { Outcome, Trial } from './tuner.js';

export function isRejection({ penalty }: Outcome): boolean {
  return !Number.isFinite(penalty);
}

export function isSuccess({ penalty, accepted }: Outcome): boolean {
  return Number.isFinite(penalty) && (accepted ?? penalty < 0);
}

/** Numbers trials, keeps them within the budget, and remembers what each outstanding one is for. */
export class Ledger<Purpose> {
  private issued = 0;
  private readonly outstanding = new Map<number, Purpose>();

  constructor(private budget: number) {
    checkCount('budget', budget, 0);
  }

  get asked(): number {
    return this.issued;
  }

  get remaining(): number {
    return this.budget - this.issued;
  }

  get running(): number {
    return this.outstanding.size;
  }

  open(
    configuration: Configuration,
    seed: number,
    purpose: Purpose,
    more?: Omit<Trial, 'id' | 'configuration' | 'seed'>,
  ): Trial {
    this.outstanding.set(++this.issued, purpose);
    return { id: this.issued, configuration, seed, ...more };
  }

  close(id: number, { penalty }: Outcome): Purpose {
    const purpose = this.outstanding.get(id);
    if (purpose === undefined) throw new RangeError(`Trial ${id} is not outstanding`);
    if (typeof penalty !== 'number' || Number.isNaN(penalty)) {
      throw new RangeError(`The penalty of trial ${id} is not a number`);
    }
    this.outstanding.delete(id);
    return purpose;
  }

  extend(budget: number): void {
    checkCount('budget', budget, 0);
    this.budget = Math.max(this.budget, budget);
  }
}
