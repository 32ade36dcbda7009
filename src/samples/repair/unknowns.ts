// The cells of an instance that a repair may move, each as an integer with a finite domain.

import { ascending, spanOf } from '../../instance/numbers.js';
import { type Field, type Tables, upTo } from '../../instance/structure/fields.js';
import { MAX_VALUE, type Range, rangesOf } from '../../solver/index.js';
import { type Random, randomInteger } from '../../support/random.js';
import { isOrdinary } from '../rules/profile.js';
import type { Evidence } from '../rules/rule.js';

/** If nothing else helps, a value may leave the samples' range by this many times their largest absolute value. */
const RANGE_MARGIN_FACTOR = 4;
/** Each set of a field may gain any member, as long as the field then needs at most this many unknowns. */
const MOST_MEMBERSHIPS = 20_000;
/** In a larger field, each set may gain only some random members: as many as it has, and this many more. */
const SPARE_MEMBERS = 8;
/** A value is on its field's grid if it is less than this share of a step above a grid point. */
const GRID_TOLERANCE = 1e-6;
/**
 * A number of steps is rounded to this many decimal places first, so that floating-point error cannot add or lose a
 * step.
 */
const STEP_DECIMALS = 6;
/** A repaired value is rounded to this many decimal places, so that 3 steps of 0.1 are written as 0.3. */
const VALUE_DECIMALS = 9;

/** A cell whose value is `origin + step * v` for an integer `v`, or whether a set has one member. */
export interface Unknown {
  readonly field: Field;
  /** The position of the cell among those of its field. */
  readonly cell: number;
  /** For a set, `v` is 1 when the set has this member, and 0 when it does not. */
  readonly member?: number;
  readonly origin: number;
  readonly step: number;
  /** The value of `v` in the instance before the repair. `usual` and `domain` are also values of `v`. */
  readonly current: number;
  /** The values that are like the samples'. A repair leaves them only when it must. */
  readonly usual: Range;
  readonly domain: readonly Range[];
}

type Data = Pick<Evidence, 'profile' | 'samples'>;

/**
 * Makes the unknowns of some fields. Lists and text have none, nor has a cell that is blank or holds a marker such as
 * -1.
 */
export function unknownsOf(fields: readonly Field[], instance: Tables, evidence: Data, random: Random): Unknown[] {
  return fields.flatMap((field) => {
    if (field.kind === 'set') return memberships(field, instance, evidence, random);
    if (field.kind !== 'number') return [];
    return field.target ? references(field, instance) : amounts(field, instance, evidence);
  });
}

function references(field: Field, instance: Tables): Unknown[] {
  const { first, size } = instance.targetOf(field);
  const usual: Range = [first, first + size - 1];
  const domain = [usual];
  return instance
    .numbers(field)
    .flatMap((current, cell) =>
      current >= first && current < first + size ? [{ field, cell, origin: 0, step: 1, current, usual, domain }] : [],
    );
}

function amounts(field: Field, instance: Tables, evidence: Data): Unknown[] {
  const [profile, cells, { base, domain: declared }] = [evidence.profile(field), instance.numbers(field), field.shape];
  const isScalar = field.axes.length === 0;
  const isMovable = (value: number) => (isScalar ? Number.isFinite(value) : isOrdinary(profile, value));
  const own = cells.filter(isMovable);
  const isOnGrid = (value: number) => Math.abs((value - profile.min) / profile.step) % 1 < GRID_TOLERANCE;
  const step = base === 'float' || (!isScalar && own.every(isOnGrid)) ? profile.step : 1;
  const origin = base === 'float' || step === 1 ? 0 : profile.min % step;
  const stepsTo = (value: number, round = Math.round) =>
    round(Number(((value - origin) / step).toFixed(STEP_DECIMALS)));
  const [least, most] = spanOf([...spanOf(own), profile.min, profile.max]);
  const margin = RANGE_MARGIN_FACTOR * Math.max(Math.abs(least), Math.abs(most), step);
  // Amounts that are all positive, or never negative, stay so.
  const floor = least > 0 ? Math.min(least, step) : least === 0 ? 0 : least - margin;
  const [low, high] =
    base === 'bool' ? [0, 1] : [declared.low, declared.high].map((end) => instance.value(end ?? Number.NaN));
  const [from, to] = profile.bounds ?? [floor, most + margin];
  const whole: Range = [
    Math.max(-MAX_VALUE, stepsTo(spanOf([low, from])[1], Math.ceil)),
    Math.min(MAX_VALUE, stepsTo(spanOf([high, to])[0], Math.floor)),
  ];
  const levels = !isScalar && profile.levels;
  const domain = levels ? rangesOf(ascending(new Set([...levels, ...own].map((value) => stepsTo(value))))) : [whole];
  const usual: Range = [stepsTo(least), stepsTo(most)];
  if (!(whole[0] <= whole[1]) || usual.some((end) => Math.abs(end) > MAX_VALUE)) return [];
  return cells.flatMap((value, cell) =>
    isMovable(value) ? [{ field, cell, origin, step, current: stepsTo(value), usual, domain }] : [],
  );
}

function memberships(field: Field, instance: Tables, { samples }: Data, random: Random): Unknown[] {
  const { first, size } = instance.targetOf(field);
  const [least, most] = field.target
    ? [first, first + size - 1]
    : spanOf([instance, ...samples].flatMap((one) => spanOf(one.flat(field))));
  if (!(least <= most)) return [];
  const sets = instance.sets(field);
  const isSmall = sets.length * (most - least + 1) <= MOST_MEMBERSHIPS;
  const usual: Range = [0, 1];
  const domain = [usual];
  return sets.flatMap((set, cell) => {
    const others = isSmall
      ? upTo(most - least + 1, least)
      : upTo(set.length + SPARE_MEMBERS).map(() => randomInteger(random, least, most));
    const has = new Set(set);
    return ascending(new Set([...set, ...others])).map(
      (member): Unknown => ({
        field,
        cell,
        member,
        origin: 0,
        step: 1,
        current: Number(has.has(member)),
        usual,
        domain,
      }),
    );
  });
}

/** Writes a solution into the instance. `values[i]` is the value of `v` for `unknowns[i]`. */
export function assign(instance: Tables, unknowns: readonly Unknown[], values: ArrayLike<number>): void {
  const changed = new Map<Field, (number | number[])[]>();
  for (const [at, { field, cell, member, origin, step, current }] of unknowns.entries()) {
    if (values[at] === current) continue;
    const cells = changed.get(field) ?? [...(instance.cells(field) as (number | number[])[])];
    changed.set(field, cells);
    if (member === undefined) cells[cell] = Number((origin + step * values[at]).toFixed(VALUE_DECIMALS));
    else {
      const others = (cells[cell] as number[]).filter((other) => other !== member);
      cells[cell] = values[at] ? ascending([...others, member]) : others;
    }
  }
  for (const [field, cells] of changed) instance.set(field, cells);
}
