import { TooLargeError } from '../../support/errors.js';
import { greatestCommonDivisor } from '../arithmetic.js';
import type { Engine } from '../core/engine.js';
import { Rule } from '../core/rules.js';
import { type Event, fixEvent, holeEvent, isMirrored, mirror, type View } from '../core/view.js';
import { postAtLeast, postClause, postFalse, postNotValue, postShortSum, postValue } from '../primitives.js';
import { AtLeast } from '../propagators/at-least.js';
import { SumDiffers } from '../propagators/last-variable.js';
import { SumAtMost } from '../propagators/sum.js';

export type Relation = '<=' | '>' | '=' | '!=';

/** Distinct unfixed, unmirrored views with coefficients that are not 0, to be compared with `constant`. */
export interface Sum {
  readonly views: readonly View[];
  readonly coefficients: readonly number[];
  readonly constant: number;
}

/** Counting every change beats watching unless few of many literals are needed. */
const MIN_LITERALS_PER_WATCH = 8;

const fits32Bits = (value: number): boolean => Math.abs(value) < 2 ** 31;

/** Merges repeated variables and moves fixed ones into the constant. */
export function sumOf(engine: Engine, terms: readonly View[], weights: readonly number[], total: number): Sum {
  const { store } = engine;
  const views: View[] = [];
  const coefficients: number[] = [];
  let ascending = true;
  for (let i = 1; i < terms.length && ascending; i++) ascending = terms[i - 1] >> 2 < terms[i] >> 2;
  const places = !ascending && terms.length > 16 ? new Map<View, number>() : undefined;
  let constant = total;
  let reach = 0;
  for (let i = 0; i < terms.length; i++) {
    let x = terms[i];
    let weight = weights[i];
    if (weight === 0) continue;
    if (store.isFixed(x)) {
      constant -= weight * store.min(x);
      reach += Math.abs(weight * store.min(x));
      continue;
    }
    // A slack can reach the sum of the swings, which for a domain around zero is more than any value of the sum.
    reach += Math.abs(weight) * (Math.max(0, store.max(x)) - Math.min(0, store.min(x)) + 1);
    if (isMirrored(x)) {
      constant -= weight;
      x = mirror(x);
      weight = -weight;
    }
    const place = ascending ? -1 : places ? (places.get(x) ?? -1) : views.indexOf(x);
    if (place >= 0) {
      coefficients[place] += weight;
    } else {
      places?.set(x, views.length);
      views.push(x);
      coefficients.push(weight);
    }
  }
  if (!(reach + Math.abs(total) < Number.MAX_SAFE_INTEGER)) {
    throw new TooLargeError('a sum could pass 2^53, beyond which the solver cannot add exactly');
  }
  if (!coefficients.includes(0)) return { views, coefficients, constant };
  return {
    views: views.filter((_, i) => coefficients[i] !== 0),
    coefficients: coefficients.filter((coefficient) => coefficient !== 0),
    constant,
  };
}

/** Posts `guard -> sum relation constant` in the cheapest form that fits. */
export function postLinear(engine: Engine, sum: Sum, relation: Relation, guard: View): void {
  let divisor = 0;
  for (let i = 0; i < sum.views.length && divisor !== 1; i++) {
    divisor = greatestCommonDivisor(sum.coefficients[i], divisor);
  }
  const ordering = relation === '<=' || relation === '>';
  if (!ordering && (divisor === 0 ? sum.constant !== 0 : sum.constant % divisor !== 0)) {
    if (relation === '=') postFalse(engine, guard);
    return;
  }
  const reduced =
    divisor <= 1
      ? sum
      : {
          views: sum.views,
          coefficients: sum.coefficients.map((coefficient) => coefficient / divisor),
          constant: Math.floor(sum.constant / divisor),
        };
  if (relation === '<=') postAtMost(engine, reduced, 1, reduced.constant, guard);
  else if (relation === '>') postAtMost(engine, reduced, -1, -1 - reduced.constant, guard);
  else if (relation === '=') postEquation(engine, reduced, guard);
  else postDisequation(engine, reduced, guard);
}

/** `sign * sum <= bound` */
function postAtMost(engine: Engine, sum: Sum, sign: number, bound: number, guard: View): void {
  const { store } = engine;
  const views = sum.views.slice();
  const factors = sum.coefficients.slice();
  let limit = bound;
  let least = 0;
  let greatest = 0;
  let smallestFactor = Number.POSITIVE_INFINITY;
  let units = true;
  let booleans = true;
  for (let i = 0; i < views.length; i++) {
    const factor = Math.abs(factors[i]);
    if (sign * factors[i] < 0) {
      views[i] = mirror(views[i]);
      limit += factor;
    }
    factors[i] = factor;
    least += factor * store.min(views[i]);
    greatest += factor * store.max(views[i]);
    smallestFactor = Math.min(smallestFactor, factor);
    units &&= factor === 1;
    booleans &&= store.isBoolean(views[i]);
  }
  if (greatest <= limit) return;
  const certain = store.isTrue(guard);
  const excess = greatest - limit;
  if (least > limit) {
    postFalse(engine, guard);
  } else if (views.length === 1) {
    postAtLeast(engine, mirror(views[0]), 1 - limit, guard);
  } else if (booleans && excess <= smallestFactor) {
    postClause(engine, views.map(mirror), guard);
  } else if (limit - least < smallestFactor && views.length <= 8) {
    for (const x of views) postAtLeast(engine, mirror(x), 1 - store.min(x), guard);
  } else if (certain && units && views.length <= 3 && fits32Bits(limit)) {
    postShortSum(engine, views, limit);
  } else if (units && views.length === 2 && fits32Bits(limit)) {
    engine.rule(views[0], Rule.pairIf, views[1], limit, guard);
    engine.rule(views[1], Rule.pairIf, views[0], limit, guard);
    engine.rule(guard, Rule.thenPair, views[0], views[1], limit);
  } else if (certain && units && booleans && (excess + 1) * MIN_LITERALS_PER_WATCH <= views.length) {
    new AtLeast(engine, views.map(mirror), excess);
  } else {
    new SumAtMost(engine, views, factors, limit, guard);
  }
}

/** The offset when the sum reads `views[0] = views[1] + offset`. */
function offsetOf({ views, coefficients, constant }: Sum): number | undefined {
  const isDifference = views.length === 2 && coefficients[0] === -coefficients[1] && fits32Bits(constant);
  return isDifference ? (constant * coefficients[0]) | 0 : undefined;
}

/** Gives each of two views a rule about the other, the second with the opposite offset. */
function addBothWays(
  engine: Engine,
  eventOf: (x: View) => Event,
  rule: Rule,
  views: readonly View[],
  offset: number,
  guard: View,
): void {
  engine.rule(eventOf(views[0]), rule, views[1], offset, guard);
  engine.rule(eventOf(views[1]), rule, views[0], 0 - offset, guard);
}

function postEquation(engine: Engine, sum: Sum, guard: View): void {
  const { store } = engine;
  const { views, coefficients, constant } = sum;
  if (views.length === 1) {
    postValue(engine, views[0], constant * coefficients[0] + 0, guard);
    return;
  }
  const offset = offsetOf(sum);
  if (offset !== undefined && !(store.isBoolean(views[0]) && store.isBoolean(views[1]))) {
    if (store.isTrue(guard)) {
      addBothWays(engine, holeEvent, Rule.removes, views, 0 - offset, guard);
    } else {
      addBothWays(engine, holeEvent, Rule.equalsIf, views, offset, guard);
      addBothWays(engine, fixEvent, Rule.equalsIf, views, offset, guard);
    }
  }
  postAtMost(engine, sum, 1, constant, guard);
  postAtMost(engine, sum, -1, 0 - constant, guard);
}

function postDisequation(engine: Engine, sum: Sum, guard: View): void {
  const { store } = engine;
  const { views, coefficients, constant } = sum;
  let least = 0;
  let greatest = 0;
  for (let i = 0; i < views.length; i++) {
    least += coefficients[i] * (coefficients[i] > 0 ? store.min(views[i]) : store.max(views[i]));
    greatest += coefficients[i] * (coefficients[i] > 0 ? store.max(views[i]) : store.min(views[i]));
  }
  const offset = offsetOf(sum);
  if (constant <= least) {
    if (constant === least) postAtMost(engine, sum, -1, -1 - constant, guard);
  } else if (constant >= greatest) {
    if (constant === greatest) postAtMost(engine, sum, 1, constant - 1, guard);
  } else if (greatest - least === 2 && views.length === 2 && views.every((x) => store.isBoolean(x))) {
    postSameEnd(engine, sum, guard);
  } else if (views.length === 1) {
    postNotValue(engine, views[0], constant * coefficients[0] + 0, guard);
  } else if (offset !== undefined && store.isTrue(guard)) {
    addBothWays(engine, fixEvent, Rule.removes, views, 0 - offset, guard);
  } else if (offset !== undefined) {
    addBothWays(engine, fixEvent, Rule.differsIf, views, offset, guard);
    engine.rule(guard, Rule.thenDiffers, views[0], views[1], offset);
  } else {
    new SumDiffers(engine, views, coefficients, constant, guard);
  }
}

/** Two Boolean terms avoid the middle sum by both being high or both low. */
function postSameEnd(engine: Engine, { views, coefficients }: Sum, guard: View): void {
  const [x, y] = views.map((view, i) => (coefficients[i] > 0 ? view : mirror(view)));
  postClause(engine, [x, mirror(y)], guard);
  postClause(engine, [mirror(x), y], guard);
}
