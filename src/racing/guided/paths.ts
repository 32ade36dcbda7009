// The paths through the parameter space along which the band is looked for. Each goes from easy to hard.
import { pick, type Random } from '../../support/random.js';
import { type Line, pointOn } from '../lines.js';
import { clamp, squareDistance, valueAt } from '../scale.js';
import { type Configuration, nearestConfiguration, type ParameterSpace } from '../space.js';
import type { Basis, Point } from './basis.js';
import type { Order } from './order.js';
import { differInType, type Result } from './results.js';

/**
 * Each size on a line is varied at random by up to this share, and by up to 0.5 more, so that trials at one level
 * differ.
 */
const SIZE_JITTER_SHARE = 0.06;
/**
 * A segment ends at the nearest of this many random results, since a short one crosses fewer sudden jumps in run time.
 */
const END_CANDIDATES = 3;

/**
 * Gives the configuration at a level. `looseness` runs from -1 to 1. Without `random`, the result is always the same.
 */
export type Path = (level: number, looseness?: number, random?: Random) => Configuration;

/** The path that scales the sizes of a line's origin, such as a sample, in proportion. */
export function pathAlong(line: Line, space: ParameterSpace): Path {
  return (level, looseness, random) => {
    const vary = (value: number): number =>
      random ? value * (1 + SIZE_JITTER_SHARE * (2 * random() - 1)) + (value >= 1 ? random() - 0.5 : 0) : value;
    const drawn = Object.entries(line.ranges ?? {}).map(([name, [low, high]]) => [
      name,
      low + (high - low) * (random?.() ?? 0.5),
    ]);
    return pointOn(
      { ...line, origin: { ...line.origin, ...Object.fromEntries(drawn) } },
      space,
      level,
      looseness,
      vary,
    );
  };
}

/** A path whose levels 0 and 1 are two configurations. It goes on beyond both, as far as the ranges allow. */
export interface Segment {
  readonly path: Path;
  /** The results at those levels, where they have been tried. */
  readonly ends: readonly [easy?: Result, hard?: Result];
}

/**
 * Joins an easy result to one on the other side of the band. That is a run that was cut off, or an easy run with the
 * opposite satisfiability. If all results lie on one side, it joins one of them to the corner of the space that the
 * learnt directions put on the other side.
 */
export function segmentFrom(order: Order, basis: Basis, uniform: Point, random: Random): Segment | undefined {
  const easy = order.results.filter(({ side }) => side === 'easy');
  const hard = order.results.filter(({ side }) => side === 'hard' || side === 'abandoned');
  const cornerFor = (wanted: 1 | -1): Configuration =>
    Object.fromEntries(
      basis.tunable.map((parameter, axis) => {
        const direction = wanted * order.directions[axis];
        return [parameter.name, valueAt(parameter, direction === 0 ? uniform.positions[axis] : (1 + direction) / 2)];
      }),
    );
  const between = (from: Configuration, to: Configuration, ends: Segment['ends']): Segment => ({
    path: pathBetween({ ...uniform.configuration, ...from }, { ...uniform.configuration, ...to }, basis, random),
    ends,
  });

  if (easy.length === 0) {
    const to = hard.length > 0 ? pick(random, hard) : undefined;
    return to && between(cornerFor(-1), to.point.configuration, [undefined, to]);
  }
  const from = pick(random, easy);
  const opposite = [...hard, ...easy.filter(({ outcome }) => differInType(outcome, from.outcome))];
  if (opposite.length === 0) return between(from.point.configuration, cornerFor(1), [from]);
  const distanceTo = ({ point }: Result): number => squareDistance(point.positions, from.point.positions);
  const [to] = Array.from({ length: END_CANDIDATES }, () => pick(random, opposite)).sort(
    (a, b) => distanceTo(a) - distanceTo(b),
  );
  return between(from.point.configuration, to.point.configuration, [from, to]);
}

/**
 * Interpolates geometrically between positive numbers, which suits sizes, and linearly between other numbers and
 * ordinal values. A categorical parameter switches at a random level.
 */
function pathBetween(from: Configuration, to: Configuration, { tunable }: Basis, random: Random): Path {
  const switches = tunable.map(() => random());
  return (level) => {
    const values = tunable.map((parameter, axis) => {
      const [start, end] = [from[parameter.name], to[parameter.name]];
      if (parameter.kind === 'categorical') return [parameter.name, level < switches[axis] ? start : end];
      if ('values' in parameter) {
        const [first, last] = [start, end].map((value) => parameter.values.indexOf(value));
        const at = clamp(Math.round(first + level * (last - first)), 0, parameter.values.length - 1);
        return [parameter.name, parameter.values[at]];
      }
      const [first, last] = [Number(start), Number(end)];
      return [parameter.name, first > 0 && last > 0 ? first * (last / first) ** level : first + level * (last - first)];
    });
    return { ...from, ...nearestConfiguration(Object.fromEntries(values), { parameters: tunable }) };
  };
}
