// The opening of a run whose space has lines: an up-and-down search for the level at which times lie in the band.
import type { Random } from '../../support/random.js';
import { isRejection, isSuccess } from '../ledger.js';
import { type Line, pointOn } from '../lines.js';
import { clamp } from '../scale.js';
import { type Configuration, configurationKey, type ParameterSpace } from '../space.js';
import type { Outcome } from '../tuner.js';
import type { Strata } from './strata.js';

/** In levels. The step up halves with the first timeout, and grows again while results stay trivial. */
const STEP = { first: 0.2, least: 0.04, growth: 1.15 } as const;
/** A timeout costs many times what an easy run does, so the band is approached from below. */
const STEPS_DOWN = 2;
/** A run within this difficulty of the lower limit, on either side, takes half a step. */
const NEAR = 0.3;
/** Each size varies by up to this share of itself, and by half a unit, so that small integers are tried on both sides. */
const JITTER = 0.06;
/** How far one result of the wrong kind moves the looseness, and how much of it one of the right kind leaves. */
const [LOOSENING, FADING] = [0.4, 0.95];
/** What counts against a line. Switching to a new one has a cost too, which is what the line in use starts ahead by. */
const DOUBT = { failure: 1, timeout: 0.5, loss: 0.5, easy: 0.05, success: -1.5, unused: 1.2, hopeless: 8 } as const;
/** The models know enough after this many successes or trials. From the third number on they get every other trial. */
const [SUCCESSES, TRIALS, OWN_TRIALS] = [10, 240, 120];
/** A run with many jobs climbs this many steps at once until its first timeout. */
const MOST_STEPS_AHEAD = 12;

interface Position {
  readonly line: Line;
  level: number;
  step: number;
  looseness: number;
  doubt: number;
  running: number;
  isUsed: boolean;
  hasTimedOut: boolean;
}

/** Where a trial came from. */
export interface Step {
  readonly configuration: Configuration;
  readonly position: Position;
  readonly level: number;
}

export class Staircase {
  private readonly positions: Position[];
  private successes = 0;
  /** The size at which some line last met the band. */
  private bandSize?: number;

  constructor(
    lines: readonly Line[],
    private readonly space: ParameterSpace,
    private readonly strata: Strata,
  ) {
    this.positions = lines.map((line) => ({
      line,
      level: line.start,
      step: STEP.first,
      looseness: 0,
      doubt: DOUBT.unused,
      running: 0,
      isUsed: false,
      hasTimedOut: false,
    }));
  }

  /** Nothing when this trial is not the staircase's. `asked` trials came before it. */
  ask(asked: number, random: Random): Step | undefined {
    if (asked >= TRIALS || (asked >= OWN_TRIALS && asked % 2 === 1)) return undefined;
    // The models know little of a stratum that has had no success, so its line goes on after they have taken over.
    const open = this.positions.filter(
      ({ line: { origin } }) =>
        this.strata.isOpen(origin) && (this.successes < SUCCESSES || this.strata.isEmpty(origin)),
    );
    const position = open.reduce<Position | undefined>(
      (best, one) => (one.doubt < (best?.doubt ?? DOUBT.hopeless) ? one : best),
      undefined,
    );
    if (!position) return undefined;
    const { line } = position;
    if (!position.isUsed) {
      position.isUsed = true;
      position.doubt = 0;
      if (this.bandSize !== undefined) {
        position.level = this.bandSize - line.size - STEP.first;
        position.step /= 2;
      }
    }
    const ahead = position.hasTimedOut ? 0 : Math.min(Math.max(0, position.running - 1), MOST_STEPS_AHEAD);
    const level = position.level + ahead * position.step;
    position.running++;
    const vary = (value: number) => value * (1 + JITTER * (2 * random() - 1)) + (value >= 1 ? random() - 0.5 : 0);
    return { configuration: pointOn(line, this.space, level, position.looseness, vary), position, level };
  }

  tell({ position, level }: Step, outcome: Outcome): void {
    const { difficulty = 0, duplicate, looseness = -1 } = outcome;
    position.running--;
    const isAtEnd = (direction: number): boolean => {
      const [here, beyond] = [level, level + direction].map((at) =>
        configurationKey(pointOn(position.line, this.space, at)),
      );
      return here === beyond;
    };
    const climb = (steps: number): void => {
      // A result from well below the present level is old news.
      if (level >= position.level - 2 * position.step) position.level += steps * position.step;
    };
    switch (resultOf(outcome)) {
      case 'failure':
        position.doubt += DOUBT.failure / (Math.abs(position.looseness) < 1 ? 2 : 1);
        position.looseness = clamp(position.looseness - LOOSENING * looseness, -1, 1);
        // The origin is known to be sound, so what fails moves towards it.
        if (level < 0 || duplicate) climb(1);
        break;
      case 'timeout':
        this.bandSize = level + position.line.size;
        position.doubt += isAtEnd(-1) ? 2 * DOUBT.failure : DOUBT.timeout;
        if (!isAtEnd(-1)) position.level = Math.min(position.level, level - STEPS_DOWN * position.step);
        position.step = Math.max(STEP.least, position.step / (position.hasTimedOut ? STEP.growth : 2));
        position.hasTimedOut = true;
        break;
      case 'easy':
        position.doubt += isAtEnd(1) ? DOUBT.failure : DOUBT.easy;
        if (!isAtEnd(1)) climb(difficulty > -NEAR ? 0.5 : 1);
        if (difficulty <= -NEAR) position.step = Math.min(STEP.first, position.step * STEP.growth);
        break;
      case 'loss':
        position.doubt += DOUBT.loss;
        break;
      case 'band':
        this.bandSize = level + position.line.size;
        position.level = (position.level + level) / 2;
        position.step = Math.max(STEP.least, position.step / 2);
        if (difficulty < NEAR) climb(0.5);
        if (!isSuccess(outcome)) break;
        this.successes++;
        position.doubt += DOUBT.success;
        position.looseness *= FADING;
    }
  }
}

function resultOf(outcome: Outcome): 'failure' | 'timeout' | 'easy' | 'loss' | 'band' {
  const { difficulty, censored, advantage, duplicate, looseness } = outcome;
  if (duplicate || looseness !== undefined || isRejection(outcome)) return 'failure';
  if (censored && advantage === undefined) return 'timeout';
  if (difficulty === undefined) return 'failure';
  if (isSuccess(outcome)) return 'band';
  return difficulty < 0 ? 'easy' : (advantage ?? 1) > 0 ? 'band' : 'loss';
}
