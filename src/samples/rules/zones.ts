// Describes zones, which are ranges of members that may have rules of their own: the first few, an end, or one that a
// scalar names.

import { apply } from '../../instance/formula.js';
import { clamp, spanOf } from '../../instance/numbers.js';
import { type Field, type Space, soleEntity, type Tables } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import { evaluate } from '../terms/evaluate.js';
import { cell, firstOf, formulaTerm, indexIn, lastOf, shifted, type Term } from '../terms/term.js';
import { specialEnds } from './dependence.js';
import type { Evidence } from './rule.js';

/** Boundaries are looked for among at most this many scalars, to bound the time. */
const MOST_COUNTS = 24;

/** The indices of a space from `low` to `high`. */
export interface Zone {
  /** The words for one of its members, such as "each of the first k nodes". */
  readonly name: string;
  readonly low: Term;
  readonly high: Term;
  /** The scalar that decides where it lies. */
  readonly scalar?: Field;
}

/** A scalar that counts the first or the last members of a space, which differ from the rest. */
export interface Boundary {
  readonly count: Field;
  readonly isFromEnd: boolean;
  /** The counted members, and the others. */
  readonly zones: readonly [Zone, Zone];
}

/** The positions in a space that a zone covers, from `start` up to but not including `end`. */
export function extentOf(zone: Zone | undefined, space: Space, instance: Tables): [start: number, end: number] {
  const [first, size] = [instance.value(space.first), instance.size(space)];
  if (!zone) return [0, size];
  const [start, end] = [evaluate(zone.low, instance) - first, evaluate(zone.high, instance) - first + 1];
  return start < end ? [clamp(start, 0, size), clamp(end, 0, size)] : [0, 0];
}

export function innerZone(space: Space): Zone {
  return {
    name: 'each node but the first and the last',
    low: shifted(firstOf(space), 1),
    high: shifted(lastOf(space), -1),
  };
}

/** The members that scalars name, and the first and the last. `isSpecial` says whether other data sets one apart. */
export function singleMembers(space: Space, evidence: Evidence): { zone: Zone; isSpecial: boolean }[] {
  const named = evidence.free
    .filter(({ axes, kind, target }) => axes.length === 0 && kind === 'number' && target?.key === space.key)
    .map((scalar) => {
      const index = indexIn(space, cell(scalar));
      return { zone: { name: scalar.name, low: index, high: index, scalar }, isSpecial: true };
    })
    .filter(({ zone }) => evidence.samples.every((sample) => extentOf(zone, space, sample)[1] > 0));
  const entity = soleEntity(space);
  const special = entity ? specialEnds(entity, evidence) : [];
  const ends = special.map((isSpecial, end) => {
    const index = end === 0 ? firstOf(space) : lastOf(space);
    return { zone: { name: `the ${end === 0 ? 'first' : 'last'} member`, low: index, high: index }, isSpecial };
  });
  return [...named, ...ends];
}

/** Each way in which a scalar could divide a space in two. */
export function boundariesOf(space: Space, evidence: Evidence): Boundary[] {
  const { scalars, samples, free, entities } = evidence;
  const divides = (count: Field): boolean =>
    (free.includes(count) || entities.some(({ size }) => size === count)) &&
    count.shape.base === 'int' &&
    !count.target &&
    samples.every((sample) => sample.scalar(count) > 0 && sample.scalar(count) < sample.size(space)) &&
    spanOf(samples.map((sample) => sample.scalar(count)))[1] > 1;
  return [...scalars.values()]
    .filter(divides)
    .slice(0, MOST_COUNTS)
    .flatMap((count) =>
      [false, true].map((isFromEnd): Boundary => {
        const label = `the ${isFromEnd ? 'last' : 'first'} ${labelOf(evidence, count)}`;
        const before = isFromEnd ? apply('-', space.size, count.name) : count.name;
        const after = (offset: number) =>
          formulaTerm(
            typeof space.first === 'number'
              ? apply('+', before, space.first + offset)
              : apply('+', apply('+', space.first, before), offset),
          );
        const parts = [
          { low: firstOf(space), high: after(-1), scalar: count },
          { low: after(0), high: lastOf(space), scalar: count },
        ];
        const [own, rest] = isFromEnd ? parts.toReversed() : parts;
        return {
          count,
          isFromEnd,
          zones: [
            { ...own, name: `each of ${label} nodes` },
            { ...rest, name: `each node but ${label}` },
          ],
        };
      }),
    );
}
