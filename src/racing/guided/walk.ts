import { type Random, randomInteger } from '../../support/random.js';
import { countValues, valueAt } from '../scale.js';
import type { Configuration } from '../space.js';
import type { Basis, Point } from './basis.js';

/** Proposals in one walk. */
const STEPS = 100;
/** The walk visits a configuration in proportion to this power of its reward per CPU second. */
const GREED = 30;
/** The widest nudge, as a share of a range. */
const NUDGE = 0.25;

export interface SearchSpace {
  readonly basis: Basis;
  /** The log of the expected reward per CPU second. */
  score(point: Point): number;
  allows(configuration: Configuration): boolean;
  /** A walk may pass through such a point, and may not end there. */
  isRuledOut(point: Point): boolean;
}

/** Redraws or nudges one or two parameters. */
function neighbour({ configuration, positions }: Point, { tunable }: Basis, random: Random): Configuration {
  const next = { ...configuration };
  for (let moves = randomInteger(random, 1, 2); moves > 0; moves--) {
    const axis = randomInteger(random, 0, tunable.length - 1);
    const parameter = tunable[axis];
    const isRedrawn = random() < 0.5 || parameter.kind === 'categorical' || countValues(parameter) <= 1 / NUDGE;
    const reflected = (position: number) => 1 - Math.abs(1 - Math.abs(position));
    const position = isRedrawn ? random() : reflected(positions[axis] + NUDGE * (2 * random() - 1));
    next[parameter.name] = valueAt(parameter, position);
  }
  return next;
}

/** A Metropolis walk over the model's scores. Parameters that make no difference end up uniform. */
export function walk(start: Point, space: SearchSpace, random: Random): Point {
  if (space.basis.tunable.length === 0) return start;
  const visited = [start];
  let [current, currentScore] = [start, space.score(start)];
  for (let step = 0; step < STEPS; step++) {
    const next = space.basis.locate(neighbour(current, space.basis, random));
    const score = space.score(next);
    if (Math.log(random()) < GREED * (score - currentScore) && space.allows(next.configuration)) {
      [current, currentScore] = [next, score];
      visited.push(next);
    }
  }
  return visited.findLast((point) => !space.isRuledOut(point)) ?? start;
}
