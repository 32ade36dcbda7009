// Decides whether a relation that holds in the samples is a rule, a minor rule or a coincidence.

import { evidenceFor, MARGIN, namingBits } from './chance.js';
import type { Observations } from './observations.js';
import { canBeShown, type Plausibility } from './plausibility.js';
import { isHalving, orderIn, quantitiesIn, type Relation } from './relation.js';

/**
 * An order that the model suggests is kept only if its left side reaches this share of the right somewhere. A total
 * must come nearer, and a sum of two or of squares must nearly fill its room. Half of a size is a guess on top of the
 * model's, so it must be reached for the most part too.
 */
const LEAST_REACH = { single: 0.15, total: 0.35, half: 0.6, pair: 0.9 };
/** With fewer bits of evidence than this it is a minor rule. An equality that the model suggests needs them to be kept. */
const SUGGESTED_BITS = 2;
/** A bound on a difference is read off the samples only if chance would break it in this share of the rows. */
const FITTED_FAILURE_RATE = 0.2;
/** An order between two columns is a minor rule, however few rows show it, if chance would break it in this share. */
const PLAIN_FAILURE_RATE = 0.08;

export interface Candidate {
  readonly relation: Relation;
  readonly isSuggested: boolean;
  /** The bits of evidence that make it significant. */
  readonly needed: number;
}

/** The relations that could become rules, in the order in which to judge them. */
export function inOrder(
  relations: readonly Relation[],
  observations: Observations,
  plausibility: Plausibility,
): Candidate[] {
  return relations
    .flatMap((relation) => {
      const isSuggested = plausibility.isSuggested(relation);
      if (!isSuggested && !canBeShown(relation)) return [];
      return {
        relation,
        isSuggested,
        needed: isSuggested ? SUGGESTED_BITS : namingBits(relation, observations) + MARGIN,
      };
    })
    .sort((a, b) => rankOf(a) - rankOf(b) || a.needed - b.needed);
}

/** Nothing for a coincidence. `known` are the relations of the scope that are kept already. */
export function standingOf(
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
  return { minor: !isSignificant || isRising(relation), evidence: reasons.filter(Boolean).join(' ') };
}

/** An equality implies the orders between its sides, and a fitted bound implies the plain one, so they come first. */
function rankOf({ relation, isSuggested }: Candidate): number {
  const { length } = quantitiesIn(relation);
  // Where two scalars are equal, their product reads better than a square.
  const isSquare = relation.right.operands[0] === relation.right.operands[1];
  if (relation.comparison === '=') return (length + Number(isSquare)) / 10;
  return length + (relation.isFitted ? 0 : isSuggested ? 0.3 : 0.6);
}

function leastReach({ left, comparison, right }: Relation): number {
  if (isHalving({ comparison, right })) return LEAST_REACH.half;
  const [{ kind, fields }] = left.operands;
  if (kind === 'constant') return 0;
  if (left.arithmetic === '+' || fields[0] === fields[1]) return LEAST_REACH.pair;
  const isTotal = kind === 'sum' || kind === 'products' || left.arithmetic || right.arithmetic;
  return isTotal ? LEAST_REACH.total : LEAST_REACH.single;
}

/** That a line is in order is a rule of its own, so this only adds that it has no ties. */
function isRising(relation: Relation): boolean {
  const [first, second, third] = quantitiesIn(relation);
  return relation.comparison === '<=' && !third && first.fields[0] === second.fields[0] && !isAlongEdges(relation);
}

/** The relation compares the values of one list at the two ends of a graph's edges. */
function isAlongEdges(relation: Relation): boolean {
  const [first, second, third] = quantitiesIn(relation);
  const kinds = [first.kind, second.kind];
  return !third && first.fields[0] === second.fields[0] && kinds.includes('cell') && kinds.includes('lookup');
}

/** One column never exceeds another, as a window opens before it closes. Or a list rises along the edges of a graph. */
function isPlainOrder(relation: Relation): boolean {
  if (relation.comparison !== '<=' || relation.isFitted || relation.left.arithmetic) return false;
  return orderIn(relation) !== undefined || isAlongEdges(relation);
}
