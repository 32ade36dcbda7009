// Looks for a configuration with a high score by a Metropolis walk at a fixed temperature. A proposed move is accepted
// with probability min(1, exp(INVERSE_TEMPERATURE × the change in score)).
import { type Random, randomInteger } from '../../support/random.js';
import { countValues, valueAt } from '../scale.js';
import type { Configuration } from '../space.js';
import type { Basis, Point } from './basis.js';

/** A walk makes this many proposals. */
const STEPS = 100;
/** In the long run, the walk visits a configuration in proportion to this power of its reward per CPU second. */
const INVERSE_TEMPERATURE = 30;
/** A proposal changes between one and this many parameters. */
const MOST_CHANGED_PARAMETERS = 2;
/** With this probability a changed parameter is drawn from its whole range. Otherwise it takes a local step. */
const REDRAW_CHANCE = 0.5;
/** A local step moves a parameter by at most this share of its range. */
const MOST_STEP_SHARE = 0.25;

export interface SearchSpace {
  readonly basis: Basis;
  /** The log of the expected reward per CPU second. */
  score(point: Point): number;
  allows(configuration: Configuration): boolean;
  /** A walk may pass through a point that is ruled out, but may not end there. */
  isRuledOut(point: Point): boolean;
}

/**
 * Changes a few random parameters. One that is categorical, or has too few values for a local step, is always redrawn.
 */
function proposeMove({ configuration, positions }: Point, { tunable }: Basis, random: Random): Configuration {
  const next = { ...configuration };
  for (let moves = randomInteger(random, 1, MOST_CHANGED_PARAMETERS); moves > 0; moves--) {
    const axis = randomInteger(random, 0, tunable.length - 1);
    const parameter = tunable[axis];
    const isRedrawn =
      random() < REDRAW_CHANCE || parameter.kind === 'categorical' || countValues(parameter) <= 1 / MOST_STEP_SHARE;
    const reflected = (position: number) => 1 - Math.abs(1 - Math.abs(position));
    const position = isRedrawn ? random() : reflected(positions[axis] + MOST_STEP_SHARE * (2 * random() - 1));
    next[parameter.name] = valueAt(parameter, position);
  }
  return next;
}

/** Returns the last point of the walk that is not ruled out. Parameters that do not affect the score end up uniform. */
export function walk(start: Point, space: SearchSpace, random: Random): Point {
  if (space.basis.tunable.length === 0) return start;
  const visited = [start];
  let [current, currentScore] = [start, space.score(start)];
  for (let step = 0; step < STEPS; step++) {
    const next = space.basis.locate(proposeMove(current, space.basis, random));
    const score = space.score(next);
    if (Math.log(random()) < INVERSE_TEMPERATURE * (score - currentScore) && space.allows(next.configuration)) {
      [current, currentScore] = [next, score];
      visited.push(next);
    }
  }
  return visited.findLast((point) => !space.isRuledOut(point)) ?? start;
}
