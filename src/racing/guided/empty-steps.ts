// Turns the empty steps of a ladder into rewards for the parts of the band.
import { sum } from 'simple-statistics';
import { pick, type Random } from '../../support/random.js';
import { liesWithin, type Window, wantedWindows } from '../ladder.js';
import type { TunerOptions } from '../tuner.js';

/**
 * For a ladder, the models forecast the chance of each of this many equal parts of the band. Finer parts would be lost
 * in noise.
 */
export const LADDER_PARTS = 24;
/**
 * A step's reward grows with this power of its run time. Otherwise the slow steps would be left until all others are
 * filled.
 */
const REWARD_TIME_POWER = 0.7;

export class EmptySteps {
  private readonly steps: number;
  private readonly difficulties: number[];
  private wanted: readonly Window[] = [];
  /** The reward for an instance in each part of the band. It is 0 where an instance would fill no step. */
  rewards: readonly number[] = [];

  /** `logWidth` is the logarithm of the band's end over its start. */
  constructor(
    { steps, found = [] }: NonNullable<TunerOptions['ladder']>,
    private readonly logWidth: number,
  ) {
    this.steps = steps;
    this.difficulties = [...found];
    this.update();
  }

  /** The least and the greatest difficulty that would fill a step. */
  get span(): Window {
    return [this.wanted[0][0], this.wanted[this.wanted.length - 1][1]];
  }

  /** Draws one of the parts that would fill a step, and returns the difficulty in its middle. */
  drawAim(random: Random): number {
    const parts = this.rewards.flatMap((reward, part) => (reward > 0 ? [part] : []));
    return (pick(random, parts) + 0.5) / LADDER_PARTS;
  }

  /** Records an accepted instance if it fills one more step, and returns whether it does. */
  add(difficulty: number): boolean {
    if (!liesWithin(this.wanted, difficulty)) return false;
    this.difficulties.push(difficulty);
    this.update();
    return true;
  }

  private update(): void {
    const wanted = wantedWindows(this.difficulties, this.steps);
    // A full ladder still wants any time in the band, because the caller decides when to stop and may have lost an
    // instance.
    this.wanted = wanted.length > 0 ? wanted : [[0, 1]];
    this.rewards = Array.from({ length: LADDER_PARTS }, (_, part) => {
      const [start, end] = [part / LADDER_PARTS, (part + 1) / LADDER_PARTS];
      const overlaps = this.wanted.map(([low, high]) => Math.max(0, Math.min(end, high) - Math.max(start, low)));
      return sum(overlaps) * LADDER_PARTS * Math.exp(REWARD_TIME_POWER * this.logWidth * start);
    });
  }
}
