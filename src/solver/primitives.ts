import type { Engine } from './core/engine.js';
import { Rule } from './core/rules.js';
import { fixEvent, holeEvent, mirror, type View } from './core/view.js';
import { AtLeast } from './propagators/at-least.js';
import { Member } from './propagators/member.js';
import type { Range } from './variables.js';

// Each function posts `guard -> constraint`. Domains are still as declared, and none is narrowed here.

export function postFalse(engine: Engine, guard: View): void {
  engine.rule(engine.truth, Rule.implies, mirror(guard), 1, 1);
}

export function postAtLeast(engine: Engine, x: View, min: number, guard: View): void {
  const { store } = engine;
  if (min > store.max(x)) {
    postFalse(engine, guard);
  } else if (min > store.min(x)) {
    engine.rule(guard, Rule.implies, x, min, 1);
    if (!store.isTrue(guard)) engine.rule(mirror(x), Rule.implies, mirror(guard), 1, 2 - min);
  }
}

export function postValue(engine: Engine, x: View, value: number, guard: View): void {
  const { store } = engine;
  if (!store.has(x, value)) {
    postFalse(engine, guard);
    return;
  }
  postAtLeast(engine, x, value, guard);
  postAtLeast(engine, mirror(x), 1 - value, guard);
  if (store.min(x) < value && value < store.max(x)) engine.rule(holeEvent(x), Rule.onValue, mirror(guard), value);
}

export function postNotValue(engine: Engine, x: View, value: number, guard: View): void {
  const { store } = engine;
  if (value === store.min(x)) {
    postAtLeast(engine, x, value + 1, guard);
  } else if (value === store.max(x)) {
    postAtLeast(engine, mirror(x), 2 - value, guard);
  } else if (store.has(x, value)) {
    engine.rule(guard, Rule.excludes, x, value);
    if (!store.isTrue(guard)) engine.rule(fixEvent(x), Rule.onValue, mirror(guard), value);
  }
}

export function postMember(engine: Engine, x: View, ranges: readonly Range[], guard: View): void {
  const least = engine.store.min(x);
  const greatest = engine.store.max(x);
  const within = ranges
    .map(([min, max]): Range => [Math.max(min, least), Math.min(max, greatest)])
    .filter(([min, max]) => min <= max);
  if (within.length === 0) {
    postFalse(engine, guard);
    return;
  }
  const [[min, max]] = within;
  if (within.length === 1 && min === max) {
    postValue(engine, x, min, guard);
  } else if (within.length === 1 || (within.length === 2 && within[1][0] === max + 2)) {
    postAtLeast(engine, x, min, guard);
    postAtLeast(engine, mirror(x), 1 - within[within.length - 1][1], guard);
    if (within.length === 2) postNotValue(engine, x, max + 1, guard);
  } else {
    new Member(engine, x, within, guard);
  }
}

/** Two or three views sum to at most `limit`, which fits in 32 bits. */
export function postShortSum(engine: Engine, views: readonly View[], limit: number): void {
  const x = views[0];
  const y = views[1];
  if (views.length === 2) {
    engine.rule(x, Rule.pair, y, limit);
    engine.rule(y, Rule.pair, x, limit);
  } else {
    const z = views[2];
    engine.rule(x, Rule.triple, y, z, limit);
    engine.rule(y, Rule.triple, x, z, limit);
    engine.rule(z, Rule.triple, x, y, limit);
  }
}

export function postClause(engine: Engine, literals: readonly View[], guard: View): void {
  const { store } = engine;
  if (store.isFalse(guard)) return;
  const open = store.isTrue(guard) ? [] : [mirror(guard)];
  for (const literal of literals) {
    if (store.isTrue(literal)) return;
    if (!store.isFalse(literal) && (open.length > 8 || !open.includes(literal))) open.push(literal);
  }
  if (open.length === 0) postFalse(engine, engine.truth);
  else if (open.length === 1) postFalse(engine, mirror(open[0]));
  else if (open.length <= 3) postShortSum(engine, open.map(mirror), open.length - 1);
  else new AtLeast(engine, open, 1);
}

/** `literal` is true exactly when one of the parts is. */
export function reifyClause(engine: Engine, parts: readonly View[], literal: View): void {
  postClause(engine, parts, literal);
  for (const part of parts) postClause(engine, [literal], part);
}
