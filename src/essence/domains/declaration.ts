import type { Range, Variable } from '../../solver/model.js';
import { COST } from '../budget.js';
import { highest, lowest, type Ranges } from '../ranges.js';
import { BOOLEAN, type Builder } from '../symbolic/builder.js';
import { named } from '../symbolic/collections.js';
import { lexicographic } from '../symbolic/comparison.js';
import { and, type Bool, implies, literal, not, or } from '../symbolic/formula.js';
import { below, equalInts, type Int, inRanges, single } from '../symbolic/linear.js';
import { post } from '../symbolic/posting.js';
import type { Entry } from '../symbolic/values.js';
import type { Value } from '../value.js';
import type { Domain, Read, Representation } from './domain.js';

/** One variable for each possible member propagates best, but is wasteful once they far outnumber the members held. */
export function isDense(possible: number, held: number): boolean {
  return possible <= 8 * held;
}

/** An inactive integer takes its least value. */
export function declareInteger(builder: Builder, ranges: Ranges, active: Bool): { variable: Variable; symbol: Int } {
  const allowed: Ranges = ranges.length > 0 ? ranges : [[0, 0]];
  const variable = builder.variable(allowed);
  builder.declared.push(variable);
  const symbol = lowest(allowed) === highest(allowed) ? lowest(allowed) : single(variable);
  if (ranges.length === 0) post(builder, not(active));
  else if (active !== true) post(builder, or(active, equalInts(builder, symbol, lowest(allowed))));
  return { variable, symbol };
}

/** An inactive flag is false. */
export function declareFlag(builder: Builder, active: Bool): { variable: Variable; symbol: Bool } {
  const { variable } = declareInteger(builder, BOOLEAN, active);
  return { variable, symbol: literal(variable) };
}

export function between(min: number, max: number): Ranges {
  return min <= max ? [[min, max]] : [];
}

export function postWithin(builder: Builder, active: Bool, measured: () => Int, [min, max]: Range): void {
  if (min > 0 || max < Infinity) post(builder, implies(active, inRanges(builder, measured(), between(min, max))));
}

export interface Slots {
  readonly entries: Entry[];
  readonly decode: (read: Read) => Value[];
}

/**
 * A length and a row of slots, of which that many are used. With an `order`, used slots ascend by the variables that
 * `key` declares, so that a collection has one arrangement. `rest` declares what else a slot holds.
 */
export function declareSlots(
  builder: Builder,
  active: Bool,
  [min, max]: Range,
  key: Domain,
  order?: 'strict' | 'weak',
  rest?: (key: Representation, used: Bool) => Representation,
): Slots {
  builder.budget.expect(COST.variable * max);
  const length = declareInteger(builder, between(min, max), active);
  const entries: Entry[] = [];
  const decoders: Representation['decode'][] = [];
  let previous: Int[] | undefined;
  for (let at = 0; at < max; at++) {
    builder.budget.spend(COST.item);
    const when = below(builder, at, length.symbol);
    const used = named(builder, and(active, when));
    const start = builder.declared.length;
    const head = key.declare(builder, used);
    const variables = builder.declared.slice(start).map(single);
    if (order && previous)
      post(builder, implies(used, lexicographic(builder, previous, variables, order === 'strict')));
    previous = variables;
    const { symbol, decode } = rest ? rest(head, used) : head;
    entries.push({ when, item: symbol });
    decoders.push(decode);
  }
  return { entries, decode: (read) => decoders.slice(0, read(length.variable)).map((decode) => decode(read)) };
}
