// Decides whether a relation that holds in the samples is a rule, a minor rule or a coincidence. A relation is kept if
// it is significant (chance.ts) or if the model suggests it (plausibility.ts). The thresholds here are our own
// heuristic.

import { complexityBits, evidenceFor, SIGNIFICANCE_BITS } from './chance.js';
import type { Observations } from './observations.js';
import { canBeSignificant, type Plausibility } from './plausibility.js';
import { isHalving, orderIn, quantitiesIn, type Relation } from './relation.js';

/**
 * The reach of an order is the largest ratio of its left side to its right in the samples. An order that the model
 * suggests is kept only if its reach shows that it matters. This is the least reach for a single value, as in
 * `size <= capacity`.
 */
const LEAST_REACH_OF_VALUE = 0.15;
/** This is the least reach for a total or for other arithmetic, as in `sum(weight) <= bins * capacity`. */
const LEAST_REACH_OF_TOTAL = 0.35;
/** This is the least reach for `count <= size / 2`. It is high because the model suggests only `count <= size`. */
const LEAST_REACH_OF_HALF = 0.6;
/**
 * This is the least reach for a sum of two quantities or a sum of squares, which must nearly fill the room that it has.
 */
const LEAST_REACH_OF_PAIR = 0.9;
/**
 * A relation that the model suggests is significant with this many bits of evidence. With fewer, an order is a minor
 * rule and an equality is dropped.
 */
const SUGGESTED_BITS = 2;
/**
 * An order with a fitted offset, such as `due <= release + 46`, is significant only if at least this share of shuffled
 * rows break it.
 */
const FITTED_FAILURE_RATE = 0.2;
/**
 * An order between two columns is kept as a minor rule, however few rows show it, if this share of shuffled rows break
 * it.
 */
const PLAIN_FAILURE_RATE = 0.08;
/**
 * The rank of an equality is divided by this, which puts it before every other relation. Only the order of ranks
 * matters.
 */
const EQUALITY_RANK_DIVISOR = 10;
/**
 * This is added to the rank of a relation that the model suggests, which puts it after the fitted ones of its length.
 */
const SUGGESTED_RANK_DELAY = 0.3;
/** This is added to the rank of any other relation. It is below 1, so that shorter relations still come first. */
const UNSUGGESTED_RANK_DELAY = 0.6;

export interface Candidate {
  readonly relation: Relation;
  readonly isSuggested: boolean;
  /** The bits of evidence that make it significant. */
  readonly needed: number;
}

/** The relations that could become rules, in the order in which to judge them. */
export function rankedCandidates(
  relations: readonly Relation[],
  observations: Observations,
  plausibility: Plausibility,
): Candidate[] {
  return relations
    .flatMap((relation) => {
      const isSuggested = plausibility.isSuggested(relation);
      if (!isSuggested && !canBeSignificant(relation)) return [];
      return {
        relation,
        isSuggested,
        needed: isSuggested ? SUGGESTED_BITS : complexityBits(relation, observations) + SIGNIFICANCE_BITS,
      };
    })
    .sort((a, b) => rankOf(a) - rankOf(b) || a.needed - b.needed);
}

/**
 * Says whether a candidate is a minor rule, and gives its evidence in words. Returns undefined for a coincidence.
 * `known` lists the relations of the scope that are kept already.
 */
export function classify(
  { relation, isSuggested, needed }: Candidate,
  known: readonly Relation[],
  observations: Observations,
): { minor: boolean; evidence: string } | undefined {
  const { bits, failureRate, reach, text } = evidenceFor(relation, known, observations, isSuggested);
  const isSignificant =
    bits >= needed && !isHalving(relation) && (!relation.isFitted || failureRate >= FITTED_FAILURE_RATE);
  const isKept =
    isSuggested && relation.comparison === '<='
      ? reach >= leastReach(relation)
      : isSignificant || (isPlainOrder(relation) && failureRate >= PLAIN_FAILURE_RATE);
  if (!isKept) return undefined;
  const reasons = [
    text,
    isSuggested && "The model's constraints suggest it.",
    !isSignificant && 'Chance could explain it.',
  ];
  return { minor: !isSignificant || isStrictlySorted(relation), evidence: reasons.filter(Boolean).join(' ') };
}

/**
 * Candidates with a lower rank are judged first. An equality implies the orders between its sides, and a fitted bound
 * implies the plain one, so the stronger relation gets the lower rank.
 */
function rankOf({ relation, isSuggested }: Candidate): number {
  const { length } = quantitiesIn(relation);
  // Where two scalars are equal, their product reads better than a square.
  const isSquare = relation.right.operands[0] === relation.right.operands[1];
  if (relation.comparison === '=') return (length + Number(isSquare)) / EQUALITY_RANK_DIVISOR;
  return length + (relation.isFitted ? 0 : isSuggested ? SUGGESTED_RANK_DELAY : UNSUGGESTED_RANK_DELAY);
}

function leastReach({ left, comparison, right }: Relation): number {
  if (isHalving({ comparison, right })) return LEAST_REACH_OF_HALF;
  const [{ kind, fields }] = left.operands;
  if (kind === 'constant') return 0;
  if (left.arithmetic === '+' || fields[0] === fields[1]) return LEAST_REACH_OF_PAIR;
  const isTotal = kind === 'sum' || kind === 'products' || left.arithmetic || right.arithmetic;
  return isTotal ? LEAST_REACH_OF_TOTAL : LEAST_REACH_OF_VALUE;
}

/**
 * Whether the relation orders a field against itself, as in `x[i] < x[i + 1]`. Another finder reports sorted lines, so
 * this adds only that there are no ties, and is a minor rule.
 */
function isStrictlySorted(relation: Relation): boolean {
  const [first, second, third] = quantitiesIn(relation);
  return relation.comparison === '<=' && !third && first.fields[0] === second.fields[0] && !isAlongEdges(relation);
}

/** The relation compares the values of one list at the two ends of a graph's edges. */
function isAlongEdges(relation: Relation): boolean {
  const [first, second, third] = quantitiesIn(relation);
  const kinds = [first.kind, second.kind];
  return !third && first.fields[0] === second.fields[0] && kinds.includes('cell') && kinds.includes('lookup');
}

/**
 * Whether the relation says that one column never exceeds another, as in `open <= close`, or that a list rises along
 * the edges of a graph.
 */
function isPlainOrder(relation: Relation): boolean {
  if (relation.comparison !== '<=' || relation.isFitted || relation.left.arithmetic) return false;
  return orderIn(relation) !== undefined || isAlongEdges(relation);
}
