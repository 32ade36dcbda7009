import type { Configuration, ParameterSpace } from './space.js';
import { nearestConfiguration } from './space.js';

/** Configurations that grow and shrink in proportion. Plain data. A level is the logarithm of a scale. */
export interface Line {
  /** At level 0. Its values may lie outside the space. */
  readonly origin: Configuration;
  /** The numeric parameters that follow the scale, each to this power. */
  readonly exponents: Readonly<Record<string, number>>;
  /** Parameters that are drawn from a range for each trial, whatever the scale. */
  readonly ranges?: Readonly<Record<string, readonly [number, number]>>;
  /** The logarithm of the origin's size. It helps to guess where one line is as hard as another. */
  readonly size: number;
  /** The level to begin at. */
  readonly start: number;
  /** The values that parameters move towards when results are too tight, or too loose. */
  readonly loose: Configuration;
  readonly tight: Configuration;
  /**
   * The categorical parameter that tells the lines apart, and among whose values a run's instances should be about even.
   * The lines of earlier releases have none, so their runs replay as they ran.
   */
  readonly evenOver?: string;
}

/** `looseness` goes from -1 to 1. `vary` gets each scaled value. */
export function pointOn(
  { origin, exponents, loose, tight }: Line,
  space: ParameterSpace,
  level: number,
  looseness = 0,
  vary: (value: number) => number = (value) => value,
): Configuration {
  const goals = looseness > 0 ? loose : tight;
  const values = Object.entries(origin).map(([name, value]) => {
    if (typeof value !== 'number') return [name, value];
    if (Object.hasOwn(goals, name)) return [name, value + (Number(goals[name]) - value) * Math.abs(looseness)];
    return [name, Object.hasOwn(exponents, name) ? vary(value * Math.exp(level * exponents[name])) : value];
  });
  return nearestConfiguration(Object.fromEntries(values), space);
}

/** The line through the middle of some ranges, along which the first of them grows and shrinks. */
export function lineThrough(start: Readonly<Record<string, readonly [number, number]>>): Line {
  const [[size], ...others] = Object.entries(start);
  const middles = Object.entries(start).map(([name, [low, high]]) => [name, (low + high) / 2]);
  const origin = Object.fromEntries(middles);
  return {
    origin,
    exponents: { [size]: 1 },
    ranges: Object.fromEntries(others),
    size: 0,
    start: -0.6,
    loose: {},
    tight: {},
  };
}

/** A few points of the first lines, for a strategy that takes only configurations. */
export function pointsOn(lines: readonly Line[], space: ParameterSpace): Configuration[] {
  return [1, 0.5, 0].flatMap((share) => lines.slice(0, 2).map((line) => pointOn(line, space, share * line.start)));
}
