import type { Range } from '../../solver/model.js';
import type { Budget } from '../budget.js';
import { quoteValue } from '../printing.js';
import type { Builder } from '../symbolic/builder.js';
import { allDifferent, cardinality, frequency } from '../symbolic/comparison.js';
import { type Bool, implies, not } from '../symbolic/formula.js';
import { atMost, equalInts, single, sum, variableOf } from '../symbolic/linear.js';
import { post } from '../symbolic/posting.js';
import { Bag, type Entry, lift } from '../symbolic/values.js';
import { histogram, type Value } from '../value.js';
import type { Attributes, Domain } from './domain.js';

// The attributes `injective` and `surjective`, which functions and sequences share.

export function jectivityFault(
  images: readonly Value[],
  to: Domain,
  { flags }: Attributes,
  budget: Budget,
): string | undefined {
  if (!flags.has('injective') && !flags.has('surjective')) return undefined;
  const counts = histogram(images);
  const repeated = flags.has('injective') && counts.find(([, count]) => count > 1);
  if (repeated) return `it is not injective: ${quoteValue(repeated[0])} is taken ${repeated[1]} times`;
  const possible = flags.has('surjective') ? to.count(budget) : Infinity;
  return possible < Infinity && counts.length < possible
    ? `it is not surjective: it takes ${counts.length} of ${possible} values`
    : undefined;
}

/** `size` bounds how many images are present. Counting first spares the solver a pigeonhole proof. */
export function postJectivity(
  builder: Builder,
  active: Bool,
  images: readonly Entry[],
  size: Range,
  to: Domain,
  { flags }: Attributes,
): void {
  const { budget } = builder;
  const injective = flags.has('injective');
  const needed = !flags.has('surjective') ? 0 : to.isCounted ? to.bound : to.members(budget).length;
  if (size[1] < needed || (injective && size[0] > to.bound)) {
    post(builder, not(active));
    return;
  }
  if (injective) post(builder, implies(active, allDifferent(builder, images)));
  if (needed === 0 || (injective && size[0] >= needed)) return;
  // The counts must add up, which shows at once when too few images are left for the values still missing.
  const taken = new Bag(images, 'counted');
  const counts = to
    .members(budget)
    .map((member) => single(variableOf(builder, frequency(builder, taken, lift(member, budget)))));
  for (const count of counts) post(builder, implies(active, atMost(builder, 1, count)));
  post(builder, implies(active, equalInts(builder, sum(counts), cardinality(builder, taken))));
}
